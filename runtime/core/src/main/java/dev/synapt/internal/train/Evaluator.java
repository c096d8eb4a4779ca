package dev.synapt.internal.train;

import dev.synapt.Dataset;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.Batch;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.spec.NetSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/**
 * Scores a model on a data set. Threads predict a block of samples together, and the caller adds
 * the block up in order, so the sums do not depend on the number of threads.
 */
public final class Evaluator {
  private static final int CHUNK = 64;
  private static final int BLOCK_VALUES = 1 << 20;
  // Beyond these, a float probability has too few digits left for its logarithm.
  private static final float NEAR_ZERO = 1e-30f;
  private static final float NEAR_ONE = 1 - 1e-4f;

  private final ModelState model;
  private final Dataset data;
  private final Targets meaning;
  private final SampleCheck check;
  private final boolean checked;
  private final NetSpec net;
  private final int size;

  /** The samples that a thread predicts at once: fewer where outputs are large. */
  private final int chunk;

  /** Errors call a sample by the noun and its index. */
  public Evaluator(ModelState model, Dataset data, Targets meaning, String noun) {
    this.model = model;
    this.data = data;
    this.meaning = meaning.withIds(data.targetSize() != meaning.size());
    net = model.spec();
    size = net.outputSize();
    chunk = Math.max(1, Math.min(CHUNK, BLOCK_VALUES / size));
    SampleCheck.sizes(net, data);
    check = new SampleCheck(net, noun);
    checked = check.allIfQuick(data);
  }

  /** The data that it scores. */
  public Dataset data() {
    return data;
  }

  /** Scores the present weights, or throws {@link CancellationException} once told to. */
  public Scores run(int threads, BooleanSupplier cancelled) {
    long chunks = Math.max(threads, BLOCK_VALUES / size / chunk);
    int block = (int) Math.min(data.size(), chunks * chunk);
    float[] outputs = new float[Math.multiplyExact(block, size)];
    float[] targets = new float[outputs.length];
    int[] lengths = new int[block];
    Scores scores = new Scores(meaning);
    List<Integer> saturated = new ArrayList<>();
    for (int done = 0; done < data.size(); ) {
      int first = done;
      int count = Math.min(block, data.size() - first);
      Parallel.run(
          threads,
          (count - 1) / chunk + 1,
          () -> new Predictor(first, count, outputs, targets, lengths, cancelled)::predict);
      for (int row = 0; row < count; row++) {
        scores.add(first + row, outputs, targets, row * size, lengths[row]);
        double loss = loss(outputs, targets, row * size);
        if (net.loss() == Loss.LOG && loss == Double.POSITIVE_INFINITY) {
          saturated.add(first + row);
        } else {
          scores.addLoss(loss);
        }
      }
      done += count;
    }
    if (!saturated.isEmpty()) {
      scores.addLoss(model.engine().steadily(() -> exactLoss(saturated)));
    }
    return scores;
  }

  /** One sample's loss, or infinity where the outputs are too saturated to tell a log loss. */
  private double loss(float[] outputs, float[] targets, int offset) {
    if (net.loss() != Loss.LOG && net.loss() != Loss.QUADRATIC) {
      return Double.NaN;
    }
    String activation = net.output().activation();
    boolean sigmoid = activation.equals("SIGMOID");
    boolean logarithms = activation.equals("LOG_SOFTMAX");
    double sum = 0;
    for (int i = offset; i < offset + size; i++) {
      double a = outputs[i];
      double y = targets[i];
      if (net.loss() == Loss.QUADRATIC) {
        sum += (y - a) * (y - a) / 2;
      } else if (logarithms) {
        sum -= y * a;
      } else if ((y > 0 && a < NEAR_ZERO) || (sigmoid && y < 1 && a > NEAR_ONE)) {
        return Double.POSITIVE_INFINITY;
      } else {
        sum -= y > 0 ? y * StrictMath.log(a) : 0;
        sum -= sigmoid && y < 1 ? (1 - y) * StrictMath.log1p(-a) : 0;
      }
    }
    return sum;
  }

  /** The sum of some samples' losses, from the net's own fused loss, which never saturates. */
  private double exactLoss(List<Integer> samples) {
    double sum = 0;
    try (Session session = model.engine().train(1)) {
      for (int layer = 0; layer < net.layers().size(); layer++) {
        session.setTraining(layer, false);
      }
      for (int from = 0; from < samples.size(); from += chunk) {
        List<Integer> some = samples.subList(from, Math.min(from + chunk, samples.size()));
        sum += session.accumulate(new Picked(data, check, some), null);
      }
    }
    return sum;
  }

  /** One thread's share of a block. */
  private final class Predictor {
    private final int first;
    private final int count;
    private final float[] outputs;
    private final float[] targets;
    private final int[] lengths;
    private final BooleanSupplier cancelled;
    private final float[] chunkInputs;
    private final float[] chunkOutputs;

    Predictor(
        int first,
        int count,
        float[] outputs,
        float[] targets,
        int[] lengths,
        BooleanSupplier cancelled) {
      this.first = first;
      this.count = count;
      this.outputs = outputs;
      this.targets = targets;
      this.lengths = lengths;
      this.cancelled = cancelled;
      chunkInputs = new float[Math.multiplyExact(Math.min(chunk, count), data.inputSize())];
      chunkOutputs = new float[Math.min(chunk, count) * size];
    }

    void predict(int index) {
      if (cancelled.getAsBoolean()) {
        throw new CancellationException("The evaluation was interrupted.");
      }
      int from = index * chunk;
      int rows = Math.min(chunk, count - from);
      for (int row = 0; row < rows; row++) {
        int sample = first + from + row;
        lengths[from + row] =
            check.read(
                data,
                sample,
                chunkInputs,
                row * data.inputSize(),
                targets,
                (from + row) * size,
                !checked);
      }
      model.engine().predict(chunkInputs, chunkOutputs, rows);
      System.arraycopy(chunkOutputs, 0, outputs, from * size, rows * size);
    }
  }

  /** Some samples, whose losses are summed. */
  private record Picked(Dataset data, SampleCheck check, List<Integer> samples) implements Batch {
    @Override
    public int size() {
      return samples.size();
    }

    @Override
    public float fill(int row, float[] inputs, int inputOffset, float[] targets, int targetOffset) {
      check.read(data, samples.get(row), inputs, inputOffset, targets, targetOffset, false);
      return 1;
    }

    @Override
    public long key(int row) {
      return 0;
    }
  }
}
