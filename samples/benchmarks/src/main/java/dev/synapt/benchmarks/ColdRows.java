package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.benchmarks.Row.Figures;
import dev.synapt.onnx.Onnx;
import dev.synapt.samples.cifar.CifarNet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The rows that time a whole program in a new JVM, beside the same on ONNX Runtime. */
final class ColdRows {
  private static final String EXPORT_MOBILE_NET =
      """
      import sys, torch, torchvision
      torch.manual_seed(0)
      net = torchvision.models.mobilenet_v2().eval()
      for layer in net.modules():
          if isinstance(layer, torch.nn.Conv2d):
              torch.nn.init.kaiming_normal_(layer.weight)  # or the activations fade to nothing
      torch.onnx.export(net, torch.zeros(1, 3, 224, 224), sys.argv[1], opset_version=13)
      """;

  /**
   * A net as each side opens it.
   *
   * @param weights Synapt's model file, or empty if the class has its weights
   */
  private record Subject(String type, String weights, Path onnx, int inputSize) {}

  private interface Source {
    Subject in(Lab lab) throws IOException;
  }

  private ColdRows() {}

  static List<Row> all() {
    return List.of(
        row(
            "cold-mobilenet-first",
            "MobileNetV2's first answer",
            ColdRows::mobileNet,
            1,
            0.5,
            "1×"),
        row(
            "cold-mobilenet-100",
            "MobileNetV2's 100th answer",
            ColdRows::mobileNet,
            100,
            0.4,
            "0.7×"),
        row("cold-cifar-1000", "the CIFAR net's 1,000th answer", ColdRows::cifar, 1000, 0.5, "1×"));
  }

  private static Row row(
      String name, String work, Source source, int count, double least, String goal) {
    return new Row(
        name,
        "New JVM to " + work,
        Unit.number(least) + "×",
        goal,
        lab -> {
          Subject net = source.in(lab);
          double ours =
              median(
                  lab,
                  ColdStart.class,
                  "" + count,
                  "" + net.inputSize,
                  net.type + "Impl",
                  net.weights);
          double other =
              median(
                  lab,
                  ColdStart.OnOnnxRuntime.class,
                  "" + count,
                  "" + net.inputSize,
                  net.onnx.toString());
          return new Figures(
              Unit.number(ours) + " s",
              Library.ONNX_RUNTIME.title() + ", " + Unit.number(other) + " s",
              Unit.number(other / ours) + "×",
              other / ours >= least,
              "");
        });
  }

  private static double median(Lab lab, Class<?> main, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(List.of("-cp", lab.classPath(Library.SYNAPT), main.getName()));
    command.addAll(List.of(arguments));
    double[] seconds = new double[3];
    for (int i = 0; i < seconds.length; i++) {
      seconds[i] = lab.processes().run(Processes.jdk("java", command));
    }
    Arrays.sort(seconds);
    return seconds[1];
  }

  private static Subject cifar(Lab lab) {
    Net net = Net.of(CifarNet.class);
    Path weights = lab.scratch().resolve("cold-cifar.safetensors");
    Path onnx = lab.scratch().resolve("cold-cifar.onnx");
    try (Model model = net.open(ColdRows.class.getClassLoader())) {
      model.save(weights);
      Onnx.export(model, onnx);
    }
    return new Subject(net.type(), weights.toString(), onnx, 3 * 32 * 32);
  }

  private static Subject mobileNet(Lab lab) throws IOException {
    String type = "ColdMobileNet";
    Path folder = Files.createDirectories(lab.scratch().resolve(type));
    Path onnx = folder.resolve("model.onnx");
    if (!Files.exists(onnx)) {
      try {
        lab.processes()
            .run(new ProcessBuilder("/usr/bin/python3", "-c", EXPORT_MOBILE_NET, onnx.toString()));
      } catch (IOException | IllegalStateException e) {
        throw new Unavailable("install Debian's python3-torchvision");
      }
      Javac.importOnnx(lab, folder, type);
    }
    return new Subject(type, "", onnx, 3 * 224 * 224);
  }
}
