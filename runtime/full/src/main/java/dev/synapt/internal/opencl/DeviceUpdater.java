package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Update;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.List;

/** The gradients and the optimiser's state on a device, and the launches of {@code descent.cl}. */
final class DeviceUpdater {
  /** The gradient's squares are summed in this many parts, whatever the device. */
  private static final int SQUARE_SUMS = 1024;

  private static final int LARGEST_GROUP = 256;

  /** The tensors in a launch. Their arrays stay within the 31 that Apple's drivers bind. */
  private static final int TOGETHER = 6;

  private final List<TensorSpec> tensors;
  private final List<DeviceArray> parameters;
  private final Queue queue;
  private final Memory memory;
  private final List<DeviceArray> gradients;
  private final List<List<DeviceArray>> moments = new ArrayList<>();
  private final DeviceArray clip;
  private final DeviceArray squares;
  private boolean clipIsOne;

  DeviceUpdater(
      List<TensorSpec> tensors, List<DeviceArray> parameters, Queue queue, Memory memory) {
    this.tensors = tensors;
    this.parameters = parameters;
    this.queue = queue;
    this.memory = memory;
    gradients = likeParameters("keeping the gradients");
    List<DeviceArray> small = memory.allocate("clipping the gradients", 1, SQUARE_SUMS);
    clip = small.get(0);
    squares = small.get(1);
  }

  /** The gradients, by the tensor's index. */
  List<DeviceArray> gradients() {
    return gradients;
  }

  /** One of the optimiser's sets of arrays, made when first asked for. */
  List<DeviceArray> moments(int which) {
    while (moments.size() <= which) {
      moments.add(likeParameters("keeping the optimiser's state"));
    }
    return moments.get(which);
  }

  /** Builds and allocates what a rule needs, so that a failure comes before any tensor changes. */
  void prepare(Update update) {
    queue.context().descent();
    if (update.moments() > 0) {
      moments(update.moments() - 1);
    }
  }

  void clearGradients() {
    gradients.forEach(gradient -> queue.fill(gradient, 0));
  }

  /** Enqueues the update, which leaves the gradients zero. */
  void apply(Update update) {
    if (update.clipNorm > 0) {
      chooseClip(update);
    } else if (!clipIsOne) {
      queue.fill(clip, 1);
    }
    clipIsOne = !(update.clipNorm > 0);
    List<TensorSpec> moving = new ArrayList<>();
    for (TensorSpec tensor : tensors) {
      if (moves(tensor, update)) {
        moving.add(tensor);
      } else if (tensor.trainable()) {
        queue.fill(gradients.get(tensor.index()), 0);
      }
    }
    for (int i = 0; i < moving.size(); i += TOGETHER) {
      descend(moving.subList(i, Math.min(moving.size(), i + TOGETHER)), update);
    }
  }

  private void chooseClip(Update update) {
    for (TensorSpec tensor : tensors) {
      if (moves(tensor, update)) {
        DeviceArray gradient = gradients.get(tensor.index());
        launch(
            kernel("add_squares").with(squares).with(gradient).with(tensor.packing().length()),
            SQUARE_SUMS);
      }
    }
    kernel("choose_clip")
        .with(clip)
        .with(squares)
        .with(SQUARE_SUMS)
        .with(update.clipNorm)
        .launch(1, 1);
  }

  private void descend(List<TensorSpec> some, Update update) {
    DeviceKernel kernel = kernel(List.of("plain", "momentum", "adam").get(update.moments()));
    int group = group(kernel);
    int groups = 0;
    kernel.with(clip);
    for (int k = 0; k < TOGETHER; k++) {
      TensorSpec tensor = some.get(Math.min(k, some.size() - 1));
      int t = tensor.index();
      int length = k < some.size() ? tensor.packing().length() : 0;
      kernel.with(parameters.get(t)).with(gradients.get(t));
      for (int which = 0; which < 2; which++) {
        kernel.with(which < update.moments() ? moments(which).get(t) : gradients.get(t));
      }
      kernel.with(groups).with(length);
      rates(kernel, tensor, update);
      groups += (length + group - 1) / group;
    }
    if (update.moments() == 1) {
      kernel.with((float) update.momentum).with(update.rule == Update.Rule.NESTEROV ? 1 : 0);
    } else if (update.moments() == 2) {
      adam(kernel, update);
    }
    kernel.launch((long) Math.max(1, groups) * group, group);
  }

  /** Gives the decay that joins the gradient, the rate, and the share of a weight that is kept. */
  private static void rates(DeviceKernel kernel, TensorSpec tensor, Update update) {
    float rate = update.rate * update.factors[tensor.index()];
    float decay = update.decayOf(tensor);
    boolean decoupled = update.rule == Update.Rule.ADAMW;
    double bias = update.moments() == 2 ? 1 - Math.pow(update.momentum, (double) update.step) : 1;
    kernel.with(decoupled ? 0f : decay).with((float) (rate / bias));
    kernel.with(decoupled ? 1 - rate * decay : 1f);
  }

  private static void adam(DeviceKernel kernel, Update update) {
    kernel
        .with((float) update.momentum)
        .with((float) (1 - update.momentum))
        .with((float) update.beta2)
        .with((float) (1 - update.beta2))
        .with((float) (1 / Math.sqrt(1 - Math.pow(update.beta2, (double) update.step))))
        // Padded cells have no gradient, and must not become 0 / 0 when epsilon is 0.
        .with(Math.max(update.epsilon, Float.MIN_NORMAL));
  }

  private static boolean moves(TensorSpec tensor, Update update) {
    return tensor.trainable() && update.factors[tensor.index()] != 0;
  }

  private DeviceKernel kernel(String name) {
    return queue.kernel(queue.context().descent(), name);
  }

  /** A power of two divides {@link #SQUARE_SUMS}, so that launch gets no extra work-items. */
  private static void launch(DeviceKernel kernel, int items) {
    kernel.launch(items, group(kernel));
  }

  private static int group(DeviceKernel kernel) {
    return Integer.highestOneBit(Math.min(LARGEST_GROUP, kernel.largestGroup()));
  }

  private List<DeviceArray> likeParameters(String purpose) {
    return memory.allocate(
        purpose,
        tensors.stream()
            .mapToLong(tensor -> tensor.trainable() ? tensor.packing().length() : 0)
            .toArray());
  }
}
