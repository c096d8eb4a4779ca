package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Adam;
import dev.synapt.Evaluation.Task;
import dev.synapt.Optimizer;
import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What needs no running Spark: schemas, cells and parameters. */
class StagesTest {
  private static final String CLASSES = "probability:vector prediction:double rawPrediction:vector";

  private final NetSpec spec = ModelState.of(Nets_DroppingImpl.create(1)).spec();
  private final SynaptEstimator estimator = SynaptEstimator.of(Nets_DroppingImpl.create(1));
  private final SynaptModel model = SynaptModel.of(Nets_DroppingImpl.create(1));

  @Test
  void addsTheColumnsThatSuitTheNet() {
    assertThat(added(model)).isEqualTo(CLASSES);
    assertThat(added(estimator)).isEqualTo(CLASSES);
    assertThat(added(model.setProbabilityCol("").setRawPredictionCol("")))
        .isEqualTo("prediction:double");
    assertThat(added(model.setTask("numbers"))).isEqualTo("prediction:vector");
    assertThat(added(SynaptModel.of(Nets_LineImpl.create(1)))).isEqualTo("prediction:double");
    assertThat(added(SynaptModel.of(Nets_TagsImpl.create(1))))
        .isEqualTo("probability:vector prediction:vector");
    assertThat(added(SynaptEstimator.of(Nets_TagsImpl.create(1))))
        .as("a numeric label makes them classes")
        .isEqualTo(CLASSES);
  }

  @Test
  void refusesWrongColumnsInTheSchema() {
    assertRefused(model, "features string", "\"features\" must be a vector or an array", "string");
    assertRefused(model, "features array<string>", "its type is array<string>");
    assertRefused(model, "pixels array<float>", "no column \"features\"", "[pixels]");
    assertRefused(model, "features array<int>, features array<int>", "Several columns");
    assertRefused(model, "features array<int>, prediction int", "\"prediction\" already exists");
    assertRefused(estimator, "features array<int>, label string", "\"label\" must be a number");
    StructType five = new StructType().add(new AttributeGroup("features", 5).toStructField());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.transformSchema(five))
        .withMessage("Column \"features\" holds vectors of 5 values, but Dropping takes 8 values.");
  }

  @Test
  void findsFieldsOfStructsAndNamesWithDots() {
    StructType schema = StructType.fromDDL("s struct<x:int, `y.z`:int>, `s.w` int, n int");
    assertThat(Reference.find(schema, "S.X").path()).containsExactly("s", "x");
    assertThat(Reference.find(schema, "s.`y.z`").path()).containsExactly("s", "y.z");
    assertThat(Reference.find(schema, "s.w").path()).containsExactly("s.w");
    assertThat(Reference.find(schema, "`s.w`").path()).containsExactly("s.w");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Reference.find(schema, "s.v"))
        .withMessage("There is no column \"s.v\". The fields of \"s\" are [x, y.z].");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Reference.find(schema, "n.x"))
        .withMessage("There is no column \"n.x\". The type of \"n\" is int.");
  }

  @Test
  void rawPredictionYieldsItsDefaultNameButNotOneThatWasSet() {
    StructType taken = Points.SCHEMA.add("rawPrediction", "int");
    assertThat(model.transformSchema(taken).fieldNames())
        .endsWith("rawPrediction", "probability", "prediction");
    assertThat(added(estimator.setProbabilityCol("rawPrediction")))
        .isEqualTo("rawPrediction:vector prediction:double");
    model.setRawPredictionCol("rawPrediction");
    assertRefused(model, "features array<int>, rawPrediction int", "\"rawPrediction\" already");
  }

  @Test
  void rawPredictionsAreLogarithmsOrLogOdds() {
    double half = Math.log(0.5);
    double odds = Math.log(3);
    assertScores("SOFTMAX", new double[] {0.5, 0.25, 0.25}, half, 2 * half, 2 * half);
    assertScores("SOFTMAX", new double[] {0.25, 0.75}, -odds, odds);
    assertScores("SOFTMAX", new double[] {Math.exp(-40), 1}, -40, 40);
    assertScores("SIGMOID", new double[] {0.75}, -odds, odds);
    assertScores("SIGMOID", new double[] {0}, -149 * half, 149 * half);
    assertScores("LOG_SOFTMAX", new double[] {0, -900, -2000}, 0, -900, -2000);
    assertScores("IDENTITY", new double[] {-2, 5}, -2, 5);
  }

  private static void assertScores(String activation, double[] outputs, double... expected) {
    Outputs columns = new Outputs(Task.CLASSES, outputs.length, activation, "", "", "raw");
    assertThat(columns.scores(Vectors.dense(outputs)).toArray())
        .containsExactly(expected, within(1e-12));
  }

  @Test
  void sparseVectorsAndClassesOverwriteWhatTheBufferHeld() {
    float[] values = new float[12];
    Arrays.fill(values, 9);
    Vector sparse = Vectors.sparse(Nets.INPUTS, new int[] {1}, new double[] {5});
    Column.features(Points.SCHEMA, "features", spec).read(sparse, values, 1);
    Column.label(Points.SCHEMA, "label", spec, true).read(2.0, values, 9);
    assertThat(values).containsExactly(9, 0, 5, 0, 0, 0, 0, 0, 0, 0, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 3, 0.5, Double.NaN})
  void refusesLabelsThatAreNoClass(double label) {
    Column column = Column.label(Points.SCHEMA, "label", spec, true);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> column.read(label, new float[3], 0))
        .withMessage("Column \"label\" holds " + label + ", but Dropping has the classes 0 to 2.");
  }

  @Test
  void refusesValuesThatAreNotFiniteAsFloats() {
    Column column = Column.features(Points.SCHEMA, "features", spec);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> column.read(Vectors.dense(1, 1e300, 0, 0, 0, 0, 0, 0), new float[8], 0))
        .withMessageContainingAll("\"features\"", "Infinity", "index 1");
  }

  @Test
  void shortSequencesOfIdsAreFilledUp() {
    NetSpec tagger = ModelState.of(Nets_TaggerImpl.create(1)).spec();
    Column ids = Column.features(Points.SCHEMA, "features", tagger);
    float[] values = new float[4];
    ids.read(Vectors.dense(4, 0), values, 0);
    assertThat(values).containsExactly(4, 0, -1, -1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ids.read(Vectors.dense(5, 0), values, 0))
        .withMessageStartingWith("A row of column \"features\" has ");

    Vector tags = Vectors.dense(2, 1, 0);
    Column.label(Points.SCHEMA, "features", tagger, false).like(tags).read(tags, values, 0);
    assertThat(values).containsExactly(2, 1, 0, -1);
  }

  @Test
  void optimisersAndSchedulesSurviveJson() {
    for (Optimizer optimizer :
        List.of(
            Sgd.rate(0.1).momentum(0.8).decay(1e-4),
            Sgd.rate(0.2).nesterov(0.7),
            Adam.rate(1e-3).betas(0.8, 0.9).epsilon(1e-6).decay(0.1),
            Adam.rate(1e-2).decoupledDecay(0.01))) {
      String json = estimator.optimizer().jsonEncode(optimizer);
      assertThat(estimator.optimizer().jsonDecode(json))
          .usingRecursiveComparison()
          .isEqualTo(optimizer);
    }
    for (Schedule schedule :
        List.of(
            Schedule.constant(),
            Schedule.steps(0.1, 3, 5),
            Schedule.oneCycle(0.2, false),
            Schedule.cosine(0.1).warmUp(7, 0.25))) {
      String json = estimator.schedule().jsonEncode(schedule);
      assertThat(estimator.schedule().jsonDecode(json)).isEqualTo(schedule);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.optimizer().jsonDecode("{\"kind\":\"adam\"}"))
        .withMessageContaining("saved optimizer is damaged");
    assertThatThrownBy(() -> estimator.setSchedule((step, steps, each) -> 1).write())
        .hasMessageContaining("cannot be saved");
  }

  @Test
  void checksAndCopiesParameters() {
    assertThatIllegalArgumentException().isThrownBy(() -> estimator.setMode("async"));
    assertThatIllegalArgumentException().isThrownBy(() -> estimator.setEpochs(0));
    assertThatIllegalArgumentException().isThrownBy(() -> estimator.setRate(Double.NaN));
    SynaptEstimator copy = estimator.setSeed(7).copy(new ParamMap().put(estimator.epochs(), 3));
    assertThat(copy.getOrDefault(copy.seed())).isEqualTo(7L);
    assertThat(copy.getOrDefault(copy.epochs())).isEqualTo(3);
    assertThat(estimator.getOrDefault(estimator.epochs())).isEqualTo(10);
  }

  @Test
  void namesAClassThatIsMissingOrWrong() {
    assertThatThrownBy(() -> new PackedNet("gone.NetImpl", new byte[0]).unpack())
        .hasMessageContainingAll("gone.NetImpl", "--jars");
    assertThatThrownBy(() -> new PackedNet("java.lang.String", new byte[0]).unpack())
        .hasMessageContaining("not generated by Synapt");
    assertThatThrownBy(() -> model.network(Nets.Line.class)).hasMessageContaining("is Dropping");
  }

  private static String added(PipelineStage stage) {
    return String.join(
        " ",
        Arrays.stream(stage.transformSchema(Points.SCHEMA).fields())
            .skip(Points.SCHEMA.size())
            .map(field -> field.name() + ":" + field.dataType().simpleString())
            .toList());
  }

  private static void assertRefused(PipelineStage stage, String schema, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> stage.transformSchema(StructType.fromDDL(schema)))
        .withMessageContainingAll(words);
  }
}
