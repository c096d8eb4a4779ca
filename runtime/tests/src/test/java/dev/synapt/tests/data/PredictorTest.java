package dev.synapt.tests.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Dataset;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.data.Forecast;
import dev.synapt.data.Prediction;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.data.Resize;
import dev.synapt.data.Table;
import dev.synapt.data.Windows;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PredictorTest {
  @Network(input = 1, loss = Loss.QUADRATIC)
  interface Line extends Model {
    @Dense(units = 1)
    Layer value();
  }

  @Network(
      input = {3, 1, 1},
      loss = Loss.LOG)
  interface Colour extends Model {
    @Dense(units = 3, activation = Activation.SOFTMAX, bias = false)
    Layer classes();
  }

  @Network(input = 1, loss = Loss.LOG)
  interface YesOrNo extends Model {
    @Dense(units = 1, activation = Activation.SIGMOID, bias = false)
    Layer yes();
  }

  @Network(
      input = {1, 4},
      loss = Loss.QUADRATIC)
  interface Ahead extends Model {
    @Dense(units = 2)
    Layer next();
  }

  @TempDir Path folder;

  private Table table(String text) throws IOException {
    return Table.read(Files.writeString(Files.createTempFile(folder, "table", ".csv"), text));
  }

  private Path saved(Model model) {
    Path file = folder.resolve("model.safetensors");
    model.save(file);
    return file;
  }

  @Test
  void aLoadedRegressionAnswersInTheLabelsUnits() throws IOException {
    Line net = PredictorTest_LineImpl.create(1);
    Dataset data = table("x,y\n10,5000000001\n20,5000000002\n40,5000000004").numbers("y");
    Trainer.of(net).optimizer(Sgd.rate(0.5)).epochs(100).quiet().fit(data);

    Predictor predictor = Predictor.of(PredictorTest_LineImpl.load(saved(net)));
    assertThat(predictor.predict(table("note;X\nfirst;30\nsecond;12,5")))
        .containsExactly(new double[] {5_000_000_003.0, 5_000_000_001.25}, within(1e-4));
    assertThatThrownBy(() -> predictor.classify(table("x\n1")))
        .hasMessageContaining("predicts numbers");
  }

  @Test
  void aLoadedModelForecastsFromTheLastWindow() throws IOException {
    StringBuilder months = new StringBuilder("month;sales\n");
    for (int i = 0; i < 36; i++) {
      months
          .append(YearMonth.of(2020, 1).plusMonths(i))
          .append(";50000000")
          .append(i % 3)
          .append(",5\n");
    }
    Windows.Parts parts = Windows.of(table(months.toString()), "sales", 4, 2).split(0.25);
    Ahead net = PredictorTest_AheadImpl.create(1);
    Trainer.of(net)
        .optimizer(Sgd.rate(0.2))
        .epochs(200)
        .validation(parts.test())
        .quiet()
        .fit(parts.train());

    Predictor predictor = Predictor.of(PredictorTest_AheadImpl.load(saved(net)));
    assertThat(parts.forecast(predictor, 0))
        .containsExactly(new double[] {500_000_000.5, 500_000_001.5}, within(1e-3));
    Forecast forecast = Forecast.of(predictor, table(months.toString()));
    assertThat(forecast.times()).containsExactly("2023-01-01", "2023-02-01");
    assertThat(forecast.values().get(1)).isCloseTo(500_000_001.5, within(1e-3));
    assertThatThrownBy(() -> Forecast.of(predictor, table(months + "2023-02;1")))
        .hasMessageContaining("no row for 2023-01-01");
    assertThatThrownBy(() -> Forecast.of(predictor, table("month;sales\n2023-02;1")))
        .hasMessageContaining("a forecast needs 4");
  }

  @Test
  void aLoadedClassifierReadsATableWithoutLabels() throws IOException {
    Colour net = PredictorTest_ColourImpl.create(1);
    Dataset data = table("c,y\np,=one\nq,two\nr,three\np,=one").classes("y");
    Trainer.of(net).optimizer(Sgd.rate(1)).epochs(100).quiet().fit(data);

    assertThat(
            Predictor.of(PredictorTest_ColourImpl.load(saved(net))).classify(table("C\nr\np\nq")))
        .extracting(row -> row.best().name())
        .containsExactly("three", "=one", "two");
  }

  @Test
  void aLoadedModelResizesAndScalesAnImage() throws IOException {
    Colour net = PredictorTest_ColourImpl.create(1);
    net.setParameter("classes.weight", new float[] {1, 0, 0, 0, 1, 0, 0, 0, 1});
    BufferedImage image = new BufferedImage(2, 1, BufferedImage.TYPE_INT_RGB);
    image.setRGB(0, 0, 2, 1, new int[] {0x00c864, 0x00c864}, 0, 2);
    Path file = folder.resolve("image.png");
    ImageIO.write(image, "png", file.toFile());
    assertThatThrownBy(() -> Predictor.of(net).classify(file))
        .hasMessageContaining("Predictor.attach");

    Preprocessing steps =
        Preprocessing.images(3, 1, 1, Resize.BICUBIC).then(Preprocessing.scale(0.01f));
    Predictor.attach(net, steps, List.of("red", "green", "blue"));
    Prediction prediction = Predictor.of(PredictorTest_ColourImpl.load(saved(net))).classify(file);
    assertThat(prediction.top(5))
        .extracting(Prediction.Guess::name)
        .containsExactly("green", "blue", "red");
    assertThat(prediction.best().probability())
        .isCloseTo((float) (Math.exp(2) / (1 + Math.E + Math.exp(2))), within(1e-6f));
  }

  @Test
  void oneSigmoidIsTwoClasses() {
    YesOrNo net = PredictorTest_YesOrNoImpl.create(1);
    net.setParameter("yes.weight", new float[] {1});
    Predictor.attach(net, Preprocessing.none(), List.of("no", "yes"));
    Predictor predictor = Predictor.of(net);
    assertThat(predictor.classify(new float[] {-2}).best().name()).isEqualTo("no");
    assertThat(predictor.classify(new float[] {2}).best().name()).isEqualTo("yes");
    assertThatThrownBy(() -> predictor.predict(new float[] {0, Float.NaN}))
        .hasMessageContaining("sample 1");
    assertThatThrownBy(() -> Predictor.attach(net, Preprocessing.none(), List.of("a", "b", "c")))
        .hasMessageContaining("3 classes");
  }
}
