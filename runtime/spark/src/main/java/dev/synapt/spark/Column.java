package dev.synapt.spark;

import dev.synapt.internal.train.SampleCheck;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.collection.Seq;

/**
 * A column that feeds a net: it checks the type once, and each cell as it turns it into floats.
 *
 * @param size the number of floats that a cell becomes
 * @param need what the net wants of it, as in "Digits takes 784 values"
 */
record Column(Reference source, Kind kind, int size, String need) implements Serializable {
  /** What a cell holds. */
  enum Kind {
    /** A vector or an array. */
    VALUES,
    /** One number. */
    NUMBER,
    /** The index of a class. It becomes a one-hot target, or the 0 or 1 of a single output. */
    CLASS
  }

  /** The column of a net's inputs. */
  static Column features(StructType schema, String name, String net, int size) {
    Reference source = Reference.find(schema, name);
    Column column = new Column(source, Kind.VALUES, size, net + " takes " + values(size));
    column.requireValues(source.field(), "a vector or an array of numbers");
    return column;
  }

  /** The column of a net's targets, in which a plain number may stand for a class. */
  static Column label(StructType schema, String name, String net, int size, boolean classes) {
    Reference source = Reference.find(schema, name);
    StructField field = source.field();
    String need = net + " needs targets of " + values(size);
    if (isNumber(field.dataType()) && classes) {
      String range = net + " has the classes 0 to " + Math.max(1, size - 1);
      return new Column(source, Kind.CLASS, size, range);
    }
    if (isNumber(field.dataType()) && size == 1) {
      return new Column(source, Kind.NUMBER, size, need);
    }
    Column column = new Column(source, Kind.VALUES, size, need);
    column.requireValues(
        field, (classes || size == 1 ? "a number, " : "") + "a vector or an array of numbers");
    return column;
  }

  static boolean isNumber(DataType type) {
    return type instanceof NumericType;
  }

  String name() {
    return source.name();
  }

  /** Writes the {@link #size} floats of one cell. */
  void read(@Nullable Object cell, float[] into, int offset) {
    if (cell == null) {
      throw refuse("a null");
    } else if (cell instanceof Number number) {
      readNumber(number.doubleValue(), into, offset);
    } else if (cell instanceof Vector vector) {
      readVector(vector, into, offset);
    } else {
      readArray((Seq<?>) cell, into, offset);
    }
    int bad = SampleCheck.firstNonFinite(into, offset, size);
    if (bad >= 0) {
      throw new IllegalArgumentException(
          "Column \""
              + name()
              + "\" holds a value that is "
              + into[bad]
              + " as a float"
              + (kind == Kind.VALUES ? ", at index " + (bad - offset) : "")
              + ". Drop or impute such rows first.");
    }
  }

  /** An error that sets what the column holds against what the net needs. */
  IllegalArgumentException refuse(String found) {
    return new IllegalArgumentException(
        "Column \"" + name() + "\" holds " + found + ", but " + need + ".");
  }

  private void readNumber(double number, float[] into, int offset) {
    if (kind == Kind.CLASS
        && (number != (int) number || number < 0 || number >= Math.max(2, size))) {
      throw refuse(Double.toString(number));
    }
    if (size == 1) {
      into[offset] = (float) number;
    } else {
      Arrays.fill(into, offset, offset + size, 0);
      into[offset + (int) number] = 1;
    }
  }

  private void readVector(Vector vector, float[] into, int offset) {
    if (vector.size() != size) {
      throw refuse("a vector of " + values(vector.size()));
    }
    if (vector instanceof SparseVector sparse) {
      Arrays.fill(into, offset, offset + size, 0);
      int[] indices = sparse.indices();
      double[] values = sparse.values();
      for (int i = 0; i < indices.length; i++) {
        into[offset + indices[i]] = (float) values[i];
      }
    } else {
      double[] values = ((DenseVector) vector).values();
      for (int i = 0; i < values.length; i++) {
        into[offset + i] = (float) values[i];
      }
    }
  }

  private void readArray(Seq<?> array, float[] into, int offset) {
    if (array.length() != size) {
      throw refuse("an array of " + values(array.length()));
    }
    Iterator<?> values = array.iterator();
    for (int i = 0; i < size; i++) {
      if (!(values.next() instanceof Number number)) {
        throw refuse("an array with a null at index " + i);
      }
      into[offset + i] = number.floatValue();
    }
  }

  private void requireValues(StructField field, String wanted) {
    DataType type = field.dataType();
    if (type.equals(SQLDataTypes.VectorType())) {
      int declared = AttributeGroup.fromStructField(field).size();
      if (declared >= 0 && declared != size) {
        throw refuse("vectors of " + values(declared));
      }
    } else if (!(type instanceof ArrayType array && isNumber(array.elementType()))) {
      boolean old = type instanceof org.apache.spark.mllib.linalg.VectorUDT;
      throw new IllegalArgumentException(
          "Column \""
              + name()
              + "\" must be "
              + wanted
              + ", but its type is "
              + (old
                  ? "the old mllib vector, which MLUtils.convertVectorColumnsToML converts"
                  : type.simpleString())
              + ". "
              + need
              + ".");
    }
  }

  private static String values(int count) {
    return count + (count == 1 ? " value" : " values");
  }
}
