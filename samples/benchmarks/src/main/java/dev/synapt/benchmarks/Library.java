package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Contender;
import dev.synapt.benchmarks.contenders.Deeplearning4j;
import dev.synapt.benchmarks.contenders.HandWritten;
import dev.synapt.benchmarks.contenders.OnnxRuntime;
import dev.synapt.benchmarks.contenders.PyTorch;
import dev.synapt.benchmarks.contenders.Python;
import dev.synapt.benchmarks.contenders.SynaptOnePoint;
import dev.synapt.benchmarks.contenders.SynaptPrediction;
import dev.synapt.benchmarks.contenders.SynaptTraining;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.internal.ModelState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Who does a trial's work, and the process in which each does it best. */
enum Library {
  SYNAPT("Synapt"),
  HAND_WRITTEN("Hand-written Java"),
  PYTORCH("PyTorch's jar"),
  CONDA_PYTORCH("PyTorch in Python"),
  JAX("JAX"),
  ONNX_RUNTIME("ONNX Runtime"),
  DEEPLEARNING4J("Deeplearning4j");

  private final String title;

  Library(String title) {
    this.title = title;
  }

  String title() {
    return title;
  }

  /** Maven fetches all but those that run in Python. */
  boolean installed() throws IOException {
    return switch (this) {
      case CONDA_PYTORCH -> Python.Peer.PYTORCH.installed();
      case JAX -> Python.Peer.JAX.installed();
      default -> true;
    };
  }

  /** Sets this library up with the model's net and weights, which {@code onnxFile} also holds. */
  Contender enter(Model model, Task task, Path onnxFile) {
    return switch (this) {
      case SYNAPT -> {
        if (!task.trains()) {
          yield new SynaptPrediction(model, task);
        }
        yield task.batch() == 1 ? new SynaptOnePoint(model, task) : new SynaptTraining(model, task);
      }
      case HAND_WRITTEN -> new HandWritten(model, task);
      case PYTORCH -> new PyTorch(model, task);
      case CONDA_PYTORCH -> new Python(Python.Peer.PYTORCH, model, task);
      case JAX -> new Python(Python.Peer.JAX, model, task);
      case ONNX_RUNTIME -> new OnnxRuntime(onnxFile, ModelState.of(model).spec(), task);
      case DEEPLEARNING4J -> new Deeplearning4j(model, task);
    };
  }

  /** Without these, JavaCPP asks the system for the process's size whenever it allocates. */
  List<String> jvmOptions() {
    return usesJavaCpp()
        ? List.of("-Dorg.bytedeco.javacpp.maxBytes=0", "-Dorg.bytedeco.javacpp.maxPhysicalBytes=0")
        : List.of();
  }

  /** Changes the environment of this library's JVM, and of no other. */
  void tune(Map<String, String> environment, int threads) {
    if (this == SYNAPT || this == HAND_WRITTEN) {
      return;
    }
    // glibc would hand each large tensor back to the system, and fault it in again a step later.
    environment.put("MALLOC_TRIM_THRESHOLD_", "4000000000");
    environment.put("MALLOC_MMAP_THRESHOLD_", "4000000000");
    environment.put("MALLOC_TOP_PAD_", "268435456");
    if (usesJavaCpp()) {
      // OpenBLAS finds its best kernels unaided, and its threads would fight OpenMP's.
      environment.remove("OPENBLAS_CORETYPE");
      environment.remove("OPENBLAS_L2_SIZE");
      environment.put("OPENBLAS_NUM_THREADS", "1");
      environment.put("OMP_NUM_THREADS", Integer.toString(threads));
    }
  }

  private boolean usesJavaCpp() {
    return this == PYTORCH || this == DEEPLEARNING4J;
  }
}
