package dev.synapt.spark;

import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.train.ClassIds;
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
 * @param tokens the number of different ids, in a column of {@link Kind#IDS}
 * @param classIds the other form that a softmax's targets may have
 */
record Column(
    Reference source, Kind kind, int size, String need, int tokens, @Nullable ClassIds classIds)
    implements Serializable {
  /** What a cell holds. */
  enum Kind {
    /** A vector or an array. */
    VALUES,
    /** A vector or an array of ids, which is filled up with −1 if it is short. */
    IDS,
    /** The same with a class id for each position. */
    CLASS_IDS,
    /** One number. */
    NUMBER,
    /** The index of a class. It becomes a one-hot target, or the 0 or 1 of a single output. */
    CLASS
  }

  Column(Reference source, Kind kind, int size, String need) {
    this(source, kind, size, need, 0, null);
  }

  /** The column of a net's inputs. */
  static Column features(StructType schema, String name, NetSpec net) {
    Reference source = Reference.find(schema, name);
    int tokens = Ids.tokens(net);
    String need = net.name() + " takes " + (tokens > 0 ? "up to " : "") + values(net.inputSize());
    Column column =
        new Column(
            source, tokens > 0 ? Kind.IDS : Kind.VALUES, net.inputSize(), need, tokens, null);
    column.requireValues(source.field(), "a vector or an array of numbers");
    return column;
  }

  /** The column of a net's targets, in which a plain number may stand for a class. */
  static Column label(StructType schema, String name, NetSpec spec, boolean classes) {
    String net = spec.name();
    int size = spec.outputSize();
    ClassIds ids = ClassIds.of(spec);
    Reference source = Reference.find(schema, name);
    StructField field = source.field();
    String need =
        net
            + " needs targets of "
            + values(size)
            + (ids == null ? "" : ", or of up to " + ids.positions() + " class ids");
    if (isNumber(field.dataType()) && classes) {
      String range = net + " has the classes 0 to " + Math.max(1, size - 1);
      return new Column(source, Kind.CLASS, size, range);
    }
    if (isNumber(field.dataType()) && size == 1) {
      return new Column(source, Kind.NUMBER, size, need);
    }
    Column column = new Column(source, Kind.VALUES, size, need, 0, ids);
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

  /** This column of targets, or one of class ids if that is what a cell holds. */
  Column like(@Nullable Object cell) {
    int length =
        cell instanceof Vector vector
            ? vector.size()
            : cell instanceof Seq<?> array ? array.length() : size;
    return classIds == null || length == size
        ? this
        : new Column(source, Kind.CLASS_IDS, classIds.positions(), need, 0, classIds);
  }

  /** Turns a cell that was read into a value for each of the net's outputs. */
  void expand(float[] targets, int offset) {
    if (kind == Kind.CLASS_IDS && classIds != null) {
      classIds.expand(targets, offset);
    }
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
    String fault =
        kind == Kind.IDS
            ? Ids.fault(tokens, into, offset, size)
            : kind == Kind.CLASS_IDS && classIds != null ? classIds.fault(into, offset) : null;
    if (fault != null) {
      throw new IllegalArgumentException("A row of column \"" + name() + "\" has " + fault + ".");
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
    if (!fits(vector.size())) {
      throw refuse("a vector of " + values(vector.size()));
    }
    Arrays.fill(into, offset + vector.size(), offset + size, -1);
    if (vector instanceof SparseVector sparse) {
      Arrays.fill(into, offset, offset + sparse.size(), 0);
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
    int length = array.length();
    if (!fits(length)) {
      throw refuse("an array of " + values(length));
    }
    Arrays.fill(into, offset + length, offset + size, -1);
    Iterator<?> values = array.iterator();
    for (int i = 0; i < length; i++) {
      if (!(values.next() instanceof Number number)) {
        throw refuse("an array with a null at index " + i);
      }
      into[offset + i] = number.floatValue();
    }
  }

  private boolean fits(int length) {
    return kind == Kind.IDS || kind == Kind.CLASS_IDS ? length <= size : length == size;
  }

  private void requireValues(StructField field, String wanted) {
    DataType type = field.dataType();
    if (type.equals(SQLDataTypes.VectorType())) {
      int declared = AttributeGroup.fromStructField(field).size();
      if (declared >= 0
          && !fits(declared)
          && (classIds == null || declared > classIds.positions())) {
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
