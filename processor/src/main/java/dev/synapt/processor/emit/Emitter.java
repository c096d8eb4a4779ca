package dev.synapt.processor.emit;

import dev.synapt.processor.emit.java.BackendWriter;
import dev.synapt.processor.emit.java.Header;
import dev.synapt.processor.emit.java.ModelWriter;
import dev.synapt.processor.emit.java.StraightLineWriter;
import dev.synapt.processor.emit.opencl.OpenClWriter;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.plan.Planner;
import dev.synapt.processor.plan.choice.Target;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans a network and prints every file that it needs. */
public final class Emitter {
  private Emitter() {}

  /** A network's files, the class that users name first, and its constants if it has any. */
  public record Emitted(List<GeneratedFile> files, @Nullable ConstantsFile constants) {}

  /** The files for a network, with vector kernels if the compilation can see the Vector API. */
  public static Emitted emit(Declaration declared, boolean vectorApi) {
    Planner planner = new Planner(declared.network());
    Declaration net = declared.with(planner.network());
    Network network = net.network();
    List<GeneratedFile> files = new ArrayList<>(OpenClWriter.write(net, planner));
    ModelWriter model = new ModelWriter(net, planner::packing).comment(Header.layers(network));
    Graph layers = net.layers();
    if (layers != null && StraightLineWriter.suits(layers)) {
      model.straightLine(layers, vectorApi);
    } else {
      Plan prediction = planner.prediction(Target.CPU);
      Plan training = planner.training(Target.CPU);
      String portable = net.implName() + "Portable";
      String vector = net.implName() + "Vector";
      files.add(
          BackendWriter.portable(
              portable,
              net,
              planner.prediction(Target.PORTABLE),
              planner.training(Target.PORTABLE)));
      model.backend("portable", portable);
      if (vectorApi) {
        files.add(BackendWriter.vector(vector, net, prediction, training));
        model.backend("vector", vector);
      }
      model.comment(
          Header.choices(
              network,
              vectorApi ? List.of(vector, portable) : List.of(portable),
              prediction,
              training));
    }
    model.backend("openCl", OpenClWriter.className(net));
    ConstantsFile constants = null;
    if (!planner.constants().isEmpty()) {
      constants =
          new ConstantsFile(net.implName() + ".constants", net.fingerprint(), planner.constants());
      model.constants(constants.name());
    }
    files.add(0, model.write());
    return new Emitted(files, constants);
  }
}
