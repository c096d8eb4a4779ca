package dev.synapt.spark;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A column that a stage reads, which may be a field of a struct.
 *
 * @param name as the user wrote it
 * @param path the column and the fields that lead to it, as the schema spells them
 */
record Reference(String name, List<String> path, StructField field) implements Serializable {
  /**
   * Finds the column with that whole name, or else reads the name as Spark SQL does, with dots
   * between fields and backticks as quotes. Case counts only where it tells columns apart.
   */
  static Reference find(StructType schema, String name) {
    List<String> parts =
        matching(schema, name).isEmpty()
            ? CollectionConverters.asJava(UnresolvedAttribute.parseAttributeName(name))
            : List.of(name);
    StructField field = only(schema, parts.get(0), name, "The columns are ");
    List<String> path = new ArrayList<>(List.of(field.name()));
    for (String part : parts.subList(1, parts.size())) {
      String parent = "\"" + String.join(".", path) + "\"";
      if (!(field.dataType() instanceof StructType struct)) {
        throw missing(name, "The type of " + parent + " is " + field.dataType().simpleString());
      }
      field = only(struct, part, name, "The fields of " + parent + " are ");
      path.add(field.name());
    }
    return new Reference(name, List.copyOf(path), field);
  }

  /** The expression that selects it. */
  org.apache.spark.sql.Column column() {
    org.apache.spark.sql.Column column = col("`" + path.get(0).replace("`", "``") + "`");
    for (String part : path.subList(1, path.size())) {
      column = column.getField(part);
    }
    return column;
  }

  private static StructField only(StructType struct, String part, String name, String choices) {
    List<StructField> found = matching(struct, part);
    if (found.isEmpty()) {
      throw missing(name, choices + Arrays.toString(struct.fieldNames()));
    }
    if (found.size() > 1) {
      throw new IllegalArgumentException("Several columns are named \"" + name + "\".");
    }
    return found.get(0);
  }

  private static List<StructField> matching(StructType struct, String name) {
    boolean exact = Arrays.asList(struct.fieldNames()).contains(name);
    return Arrays.stream(struct.fields())
        .filter(field -> exact ? field.name().equals(name) : field.name().equalsIgnoreCase(name))
        .toList();
  }

  private static IllegalArgumentException missing(String name, String found) {
    return new IllegalArgumentException("There is no column \"" + name + "\". " + found + ".");
  }
}
