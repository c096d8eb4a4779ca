package dev.synapt.processor.onnx;

import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.Unreadable;
import dev.synapt.processor.onnx.layers.Ending;
import dev.synapt.processor.onnx.layers.Layering;
import dev.synapt.processor.onnx.operator.Rule;
import dev.synapt.processor.onnx.walk.Trace;
import dev.synapt.processor.onnx.walk.Walk;
import dev.synapt.processor.onnx.walk.Wire;
import dev.synapt.processor.read.Annotation;
import dev.synapt.processor.read.DeclaredNetwork;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Turns the file that {@code @FromOnnx} names into a network and its weights. */
public final class Importer {
  private static final int FIRST_OPSET = 1;
  private static final int LAST_OPSET = 28;

  private final Site site;
  private final Annotation source;
  private final String name;

  /**
   * An imported network.
   *
   * @param notes what the compiler should tell its user
   */
  public record Imported(Network network, Weights weights, List<Problem> notes) {}

  private Importer(DeclaredNetwork network) {
    site = network.site();
    source = network.source();
    name = source.value("value", String.class);
  }

  /**
   * Imports a file.
   *
   * @throws Rejection with one error that gives every reason found
   */
  public static Imported read(DeclaredNetwork network, Path file, Arithmetic arithmetic) {
    Importer importer = new Importer(network);
    try {
      return importer.build(OnnxFile.read(file), arithmetic);
    } catch (Unreadable e) {
      throw importer.site.reject(Message.ONNX_UNREADABLE, importer.name, e.getMessage() + "");
    } catch (Misfit e) {
      throw importer.unsupported(List.of(e.getMessage() + ""));
    }
  }

  /** Walks one sample with the file's constants, to find its layers, and then with parameters. */
  private Imported build(OnnxFile file, Arithmetic arithmetic) {
    Misfit.unless(
        (file.opset() >= FIRST_OPSET || file.classical()) && file.opset() <= LAST_OPSET,
        "it uses opset %s. Export it with one from %s to %s",
        file.opset(),
        FIRST_OPSET,
        LAST_OPSET);
    Ports ports = new Ports(site, source, file.graph());
    Division found = Division.of(file, ports);
    Trace plain = found.graph().rehearse(() -> walk(file, ports, found, found.rule()));

    Loss loss = source.constant("loss", Loss.class);
    Ending ending =
        Ending.of(
            source.constant("activation", Activation.class),
            loss,
            plain,
            found.outputAxes().get(0));
    boolean single =
        found.outputAxes().get(0) != 0
            && ports.literalBatch() == 1
            && !ports.fixesBatch()
            && plain.inputs().size() == 1;
    boolean samplesFirst =
        single || (found.inputAxes().equals(List.of(0)) && found.outputAxes().equals(List.of(0)));
    Layering layering = Layering.of(file, plain, ending, samplesFirst);
    // Each call of a file for one sample is a sample, whatever the file does with its first axis.
    boolean freed =
        single
            && plain.outputs().size() == 1
            && plain.outputs().get(0).value().rank() > 0
            && (layering.isSequenceOfLayers() || loss != Loss.NONE);
    Division division = freed ? found.freed() : found;
    Trace trace = walk(file, ports, division, layering.rule(division.rule()));

    Network network =
        Network.of(
            trace.graph(),
            inputs(trace, division),
            outputs(trace, ports, division, ending),
            division.batch(),
            layering.layers(trace),
            loss,
            arithmetic);
    checkLoss(network);
    List<Problem> notes =
        trace.quantised() ? List.of(site.problem(Message.ONNX_QUANTISED, name)) : List.of();
    return new Imported(network, new Weights(layering.weights()), notes);
  }

  private Trace walk(OnnxFile file, Ports ports, Division division, Rule rule) {
    Trace trace = Walk.of(file, division.graph(), division.inputs(), ports.outputs(), rule);
    if (trace.faults().isEmpty()) {
      return trace;
    }
    List<String> reasons = new ArrayList<>(trace.faults());
    List<String> sound =
        ports.outputs().stream()
            .filter(
                output ->
                    ports.outputs().size() > 1
                        && Walk.of(file, division.graph(), division.inputs(), List.of(output), rule)
                            .faults()
                            .isEmpty())
            .map(OnnxFile::quote)
            .toList();
    if (!sound.isEmpty()) {
      reasons.add("For the outputs that compile, set outputs = {" + String.join(", ", sound) + "}");
    }
    throw unsupported(reasons);
  }

  private static List<Network.Port> inputs(Trace trace, Division division) {
    List<Network.Port> ports = new ArrayList<>();
    for (int i = 0; i < trace.inputs().size(); i++) {
      Wire wire = trace.inputs().get(i);
      if (wire.value().op() instanceof Op.Input) {
        ports.add(new Network.Port(wire.name(), wire.value(), division.inputAxes().get(i)));
      }
    }
    return ports;
  }

  private static List<Network.Port> outputs(
      Trace trace, Ports names, Division division, Ending ending) {
    List<Network.Port> ports = new ArrayList<>();
    for (int i = 0; i < trace.outputs().size(); i++) {
      Value value = ending.apply(trace.outputs().get(i).value());
      ports.add(new Network.Port(names.outputs().get(i), value, division.outputAxes().get(i)));
    }
    return ports;
  }

  private void checkLoss(Network network) {
    if (network.loss() != Loss.NONE && !(network.predicts() && network.batch().free())) {
      String reason =
          network.inputs().size() > 1 || network.outputs().size() > 1
              ? "it has several inputs or outputs"
              : network.batch().free()
                  ? "its input or output holds integers, varies in length or lacks a leading batch"
                  : "its samples mix";
      throw site.reject(Message.ONNX_LOSS, name, reason);
    }
    Value output = Ending.unmoved(network.outputs().get(0).value());
    if (network.loss() == Loss.LOG
        && !output.is(Fn.SIGMOID)
        && !(output.op() instanceof Op.Softmax softmax && !softmax.log())) {
      String activation = network.layers().get(network.layers().size() - 1).activation();
      throw site.reject(
          Message.LOSS_MISMATCH,
          activation.equals("NONE") ? "no activation" : activation,
          "Set activation = Activation.SOFTMAX");
    }
  }

  private Rejection unsupported(List<String> reasons) {
    String indent = reasons.size() == 1 ? " " : "\n";
    String list = reasons.stream().map(line -> indent + line + ".").collect(Collectors.joining());
    return site.reject(Message.ONNX_UNSUPPORTED, name, list);
  }
}
