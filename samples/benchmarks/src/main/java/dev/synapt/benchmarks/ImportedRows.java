package dev.synapt.benchmarks;

import static dev.synapt.benchmarks.Library.ONNX_RUNTIME;

import dev.synapt.benchmarks.contenders.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The rows for warm predictions of other people's models, which are compiled during the run. */
final class ImportedRows {
  static final Measure<Net> RESNET = torchvision("resnet18");
  static final Measure<Net> MOBILENET = torchvision("mobilenet_v2");
  private static final Measure<Net> SHUFFLENET = torchvision("shufflenet_v2_x1_0");

  private static final List<String> RECORDED =
      List.of(
          "yunet",
          "magika",
          "silero",
          "ppocr-cls",
          "ppocr-rec",
          "tinybert",
          "hand-lstm",
          "basic-pitch");

  private ImportedRows() {}

  static List<Row> all() {
    List<Row> rows = new ArrayList<>();
    rows.add(image("resnet18", "ResNet-18, one 224×224 image", RESNET, Unit.MILLISECONDS));
    rows.add(image("mobilenet", "MobileNetV2, one 224×224 image", MOBILENET, Unit.MILLISECONDS));
    rows.add(image("shufflenet", "ShuffleNetV2, one 224×224 image", SHUFFLENET, Unit.MILLISECONDS));
    rows.add(
        new Row(
            "onnx-resnet18-two", "ResNet-18, one image, two threads", ImportedRows::twoThreads));
    for (String origin : List.of("zoo", "tribuo", "burn")) {
      String model = origin + "-mnist";
      Measure<Net> net = lab -> Javac.importOnnx(lab, shared("models", model), model, "");
      rows.add(image(origin, "Imported " + model + ", one image", net, Unit.MICROSECONDS));
    }
    for (String model : RECORDED) {
      rows.add(
          new Row(
              "real-" + model, "Imported " + model + ", one call", lab -> recorded(lab, model)));
    }
    return rows;
  }

  private static Measure<Net> torchvision(String name) {
    return lab -> Javac.importOnnx(lab, Elsewhere.MODELS.file(name + ".onnx"), name, "");
  }

  private static Path shared(String folder, String model) {
    return Elsewhere.SHARED.file("onnx", folder, model, "model.onnx");
  }

  private static Row image(String name, String work, Measure<Net> net, Unit unit) {
    return new Row(
        "onnx-" + name,
        work,
        lab -> Race.against(ONNX_RUNTIME, Trial.of(net.in(lab), Task.predict(1)), unit).in(lab));
  }

  private static Figures twoThreads(Lab lab) throws IOException {
    Trial one = Trial.of(RESNET.in(lab), Task.predict(1));
    Trial two = Trial.of(one.net(), one.task().withThreads(2));
    Figures peer = Race.against(ONNX_RUNTIME, two, Unit.MILLISECONDS).in(lab);
    return Race.between(two, one, "One thread", Unit.MILLISECONDS)
        .in(lab)
        .noting(List.of(peer.other() + ": " + peer.ratio()));
  }

  private static Figures recorded(Lab lab, String model) throws IOException {
    Path file = shared("real", model);
    Net net = Javac.importOnnx(lab, file, model, Recording.beside(file).attributes());
    return Figures.of(
        Unit.MICROSECONDS,
        lab.time(new Inference(Library.SYNAPT, net)),
        lab.width().label(ONNX_RUNTIME),
        lab.time(new Inference(ONNX_RUNTIME, net)));
  }
}
