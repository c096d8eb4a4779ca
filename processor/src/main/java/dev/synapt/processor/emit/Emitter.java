package dev.synapt.processor.emit;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.emit.java.BackendWriter;
import dev.synapt.processor.emit.java.Header;
import dev.synapt.processor.emit.java.ModelWriter;
import dev.synapt.processor.emit.opencl.OpenClWriter;
import dev.synapt.processor.layer.Declaration;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.plan.Plan;
import dev.synapt.processor.plan.Planner;
import dev.synapt.processor.plan.Target;
import dev.synapt.processor.plan.Work;
import java.util.ArrayList;
import java.util.List;

/** Plans a network and prints every file that it needs. */
public final class Emitter {
  private Emitter() {}

  /** The files for a network, with vector kernels if the compilation can see the Vector API. */
  public static List<GeneratedFile> emit(Declaration net, boolean vectorApi) {
    Graph graph = net.graph();
    List<GeneratedFile> files =
        new ArrayList<>(
            OpenClWriter.write(
                net,
                Planner.prediction(graph, Target.DEVICE),
                Planner.training(graph, Target.DEVICE)));
    String openCl = OpenClWriter.className(net);
    if (Work.isTiny(graph)) {
      String tables =
          Header.layers(graph)
              + "\n<p>It is small enough to be written out value by value, on the vector and the portable back end alike.\n";
      files.add(
          0,
          new ModelWriter(net, tables)
              .straightLine()
              .write("Passes", vectorApi ? "Passes" : "", openCl));
      return files;
    }
    Plan prediction = Planner.prediction(graph, Target.CPU);
    Plan training = Planner.training(graph, Target.CPU);
    String portable = net.implName() + "Portable";
    String vector = vectorApi ? net.implName() + "Vector" : "";
    files.add(
        BackendWriter.portable(
            net,
            Planner.prediction(graph, Target.PORTABLE),
            Planner.training(graph, Target.PORTABLE)));
    if (vectorApi) {
      files.add(BackendWriter.vector(net, prediction, training));
    }
    String tables =
        Header.layers(graph)
            + "\n<p>The passes and their kernels are in "
            + (vectorApi ? "{@code " + vector + "} and " : "")
            + "{@code "
            + portable
            + "}."
            + "\nThese are the choices for vector code. A tile is given as rows by vectors, for a core"
            + "\nwith 32 vector registers | one with 16.\n"
            + choices("Prediction", graph, prediction)
            + (graph.loss() == Loss.NONE ? "" : choices("Training", graph, training));
    files.add(0, new ModelWriter(net, tables).write(portable, vector, openCl));
    return files;
  }

  private static String choices(String purpose, Graph graph, Plan plan) {
    return "\n<p>"
        + purpose
        + ", up to "
        + plan.chunk()
        + " samples at a time:\n\n"
        + Header.choices(graph, plan);
  }
}
