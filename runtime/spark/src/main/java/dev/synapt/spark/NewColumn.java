package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A column that a stage adds, each cell computed from one cell of another column. It is an
 * expression in a projection, as with MLlib's stages. So the other columns keep their identity and
 * never leave Spark's own format, and the optimiser moves filters and prunes columns through it.
 *
 * @param cell a pure function, which Spark may call for a row twice or not at all
 */
record NewColumn(StructField field, UDF1<?, ?> cell) {
  /** The field for vectors of that length. */
  static StructField vectors(String name, int length) {
    return new StructField(
        name, SQLDataTypes.VectorType(), true, new AttributeGroup(name, length).toMetadata());
  }

  /** Whether a new column of that name would clash with one of these. */
  static boolean clashes(String name, String... names) {
    return Arrays.stream(names).anyMatch(name::equalsIgnoreCase);
  }

  /** The schema with a field at its end. */
  static StructType append(StructType schema, StructField field) {
    if (clashes(field.name(), schema.fieldNames())) {
      throw new IllegalArgumentException(
          "Column \""
              + field.name()
              + "\" already exists. Drop it, or give the output another name.");
    }
    return schema.add(field);
  }

  /** The data with these columns at its end, all computed from one input. */
  static Dataset<Row> append(Dataset<?> data, Reference input, List<NewColumn> columns) {
    return data.select(
        Stream.concat(Stream.of(col("*")), columns.stream().map(column -> column.from(input)))
            .toArray(org.apache.spark.sql.Column[]::new));
  }

  private org.apache.spark.sql.Column from(Reference input) {
    UserDefinedFunction function = udf(cell, field.dataType()).withName(field.name());
    return (field.nullable() ? function : function.asNonNullable())
        .apply(input.column())
        .as(field.name(), field.metadata());
  }
}
