package dev.synapt.spark;

import dev.synapt.text.Embedder;
import dev.synapt.text.LongTexts;
import dev.synapt.text.Pooling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A Spark ML transformer that gives each text of a column the vector of {@link Embedder#embed}, and
 * a null a null. It takes streaming DataFrames too, and leaves the other columns alone.
 *
 * <pre>{@code
 * SynaptEmbedder stage = SynaptEmbedder.of(MiniLm.embedder()).setInputCol("message");
 * stage.transform(tickets).select("id", "embedding").show();
 * }</pre>
 *
 * <p>The weights and the tokenizer are broadcast once, and the tasks of an executor share them.
 */
public final class SynaptEmbedder extends Transformer implements MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final PackedEmbedder packed;
  private final Param<String> inputCol;
  private final Param<String> outputCol;
  private final Param<String> pooling;
  private final BooleanParam unitLength;
  private final Param<String> prefix;
  private final IntParam maxTokens;
  private final Param<String> longTexts;

  private SynaptEmbedder(String uid, PackedEmbedder packed) {
    this.uid = uid;
    this.packed = packed;
    inputCol = new Param<>(uid, "inputCol", "text column name");
    outputCol = new Param<>(uid, "outputCol", "vector column name");
    pooling = choice("pooling", "how the tokens' states become a vector", Pooling.values());
    unitLength = new BooleanParam(uid, "unitLength", "whether vectors are scaled to length 1");
    prefix = new Param<>(uid, "prefix", "what is put before each text");
    maxTokens =
        new IntParam(uid, "maxTokens", "the most tokens read at once", ParamValidators.gt(0));
    longTexts = choice("longTexts", "what becomes of a text past maxTokens", LongTexts.values());
    setDefault(inputCol, "text");
    setDefault(outputCol, "embedding");
  }

  /**
   * A transformer with a copy of that embedder's present weights. The embedder's settings are the
   * defaults of its parameters. For a column of queries, pass {@link Embedder#forQueries()}.
   */
  public static SynaptEmbedder of(Embedder embedder) {
    SynaptEmbedder stage =
        new SynaptEmbedder(Identifiable.randomUID("synaptEmbedder"), PackedEmbedder.of(embedder));
    stage.setDefault(stage.pooling, SharedParams.word(embedder.pooling()));
    stage.setDefault(stage.unitLength, embedder.unitLength());
    stage.setDefault(stage.prefix, embedder.passagePrefix());
    stage.setDefault(stage.maxTokens, embedder.maxTokens());
    stage.setDefault(stage.longTexts, SharedParams.word(embedder.longTexts()));
    return stage;
  }

  /** The reader that Spark uses to load a saved pipeline. */
  public static MLReader<SynaptEmbedder> read() {
    return Persistence.reader(
        SynaptEmbedder.class,
        (uid, folder) -> new SynaptEmbedder(uid, PackedEmbedder.read(folder)));
  }

  /** Loads a saved transformer. Its model's generated class must be on the class path. */
  public static SynaptEmbedder load(String path) {
    return read().load(path);
  }

  /** An ordinary embedder with this stage's weights and settings, to use without Spark. */
  public Embedder embedder() {
    return settings().applyTo(packed.shared());
  }

  /** The column of texts, "text" by default. */
  public Param<String> inputCol() {
    return inputCol;
  }

  /** Sets {@link #inputCol()}. */
  public SynaptEmbedder setInputCol(String value) {
    set(inputCol, value);
    return this;
  }

  /** The column of vectors, "embedding" by default. */
  public Param<String> outputCol() {
    return outputCol;
  }

  /** Sets {@link #outputCol()}. */
  public SynaptEmbedder setOutputCol(String value) {
    set(outputCol, value);
    return this;
  }

  /** How the tokens' states become one vector: "mean" or "first_token". */
  public Param<String> pooling() {
    return pooling;
  }

  /** Sets {@link #pooling()}. */
  public SynaptEmbedder setPooling(String value) {
    set(pooling, value);
    return this;
  }

  /** Whether vectors are scaled to length 1. */
  public BooleanParam unitLength() {
    return unitLength;
  }

  /** Sets {@link #unitLength()}. */
  public SynaptEmbedder setUnitLength(boolean value) {
    set(unitLength, value);
    return this;
  }

  /** What is put before each text, by default the embedder's prefix for passages. */
  public Param<String> prefix() {
    return prefix;
  }

  /** Sets {@link #prefix()}. */
  public SynaptEmbedder setPrefix(String value) {
    set(prefix, value);
    return this;
  }

  /** The most tokens read at once, the prefix and the special ones included. */
  public IntParam maxTokens() {
    return maxTokens;
  }

  /** Sets {@link #maxTokens()}. */
  public SynaptEmbedder setMaxTokens(int value) {
    set(maxTokens, value);
    return this;
  }

  /** What becomes of a longer text: "cut", "split" or "refuse", which fails the job. */
  public Param<String> longTexts() {
    return longTexts;
  }

  /** Sets {@link #longTexts()}. */
  public SynaptEmbedder setLongTexts(String value) {
    set(longTexts, value);
    return this;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    texts(schema);
    return NewColumn.append(schema, output());
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    Reference texts = texts(data.schema());
    TextScorer scorer =
        new TextScorer(
            packed.broadcast(data.sparkSession().sparkContext()), settings(), texts.name());
    return NewColumn.append(data, texts, List.of(new NewColumn(output(), scorer)));
  }

  @Override
  public SynaptEmbedder copy(ParamMap extra) {
    return copyValues(new SynaptEmbedder(uid, packed), extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this, packed::write);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public String toString() {
    return "SynaptEmbedder: uid=" + uid + ", network=" + packed.className();
  }

  private Reference texts(StructType schema) {
    Reference texts = Reference.find(schema, getOrDefault(inputCol));
    if (!(texts.field().dataType() instanceof StringType)) {
      throw new IllegalArgumentException(
          "Column \""
              + texts.name()
              + "\" must be a string, but its type is "
              + texts.field().dataType().simpleString()
              + ". Cast it, or join an array's texts with concat_ws.");
    }
    return texts;
  }

  /** Settings that the model cannot meet fail here, on the driver. */
  private StructField output() {
    return NewColumn.vectors(getOrDefault(outputCol), embedder().dimension());
  }

  private TextScorer.Settings settings() {
    return new TextScorer.Settings(
        Pooling.valueOf(getOrDefault(pooling).toUpperCase(Locale.ROOT)),
        (Boolean) getOrDefault(unitLength),
        getOrDefault(prefix),
        (Integer) getOrDefault(maxTokens),
        LongTexts.valueOf(getOrDefault(longTexts).toUpperCase(Locale.ROOT)));
  }

  private Param<String> choice(String name, String doc, Enum<?>[] choices) {
    return SharedParams.choice(
        uid, name, doc, Arrays.stream(choices).map(SharedParams::word).toArray(String[]::new));
  }
}
