package dev.synapt.internal;

import dev.synapt.Backend;
import dev.synapt.Gradient;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.engine.Gate;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.engine.SharedEngine;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One model's engine and attachments, and the checks on the arrays that it is given. */
final class State implements ModelState {
  private final Blueprint blueprint;
  private final NetSpec spec;
  private final int inputSize;
  private final int outputSize;
  private final Map<String, Attachment> attachments = new ConcurrentHashMap<>();
  private final Gate gate = new Gate();
  private final SharedEngine engine;
  private final Calls calls;
  private final Ids ids;

  /** Kept between calls of {@link #gradient}, since its arrays are many. The gate guards it. */
  private @Nullable Session differentiation;

  State(Blueprint blueprint) {
    this.blueprint = blueprint;
    spec = blueprint.spec();
    inputSize = spec.ports().predicts() ? spec.inputSize() : 0;
    outputSize = spec.ports().predicts() ? spec.outputSize() : 0;
    engine =
        new SharedEngine(spec, gate, Engines.start(blueprint, Engines.preferred(blueprint), gate));
    ids = new Ids(spec);
    calls = new Calls(spec, engine, ids);
  }

  @Override
  public NetSpec spec() {
    return spec;
  }

  @Override
  public boolean isImported() {
    return blueprint.isImported();
  }

  @Override
  public SharedEngine engine() {
    return engine;
  }

  @Override
  public Map<String, Attachment> attachments() {
    return attachments;
  }

  Blueprint blueprint() {
    return blueprint;
  }

  Calls calls() {
    return calls;
  }

  int outputSize() {
    return outputSize;
  }

  Ids ids() {
    return ids;
  }

  /** The number of samples in an array of inputs, whose ids it checks. */
  int samples(float[] inputs) {
    spec.requirePredicts();
    if (inputs.length % inputSize != 0) {
      throw new IllegalArgumentException(
          spec.name()
              + " takes "
              + inputSize
              + " values for each sample (the shape "
              + spec.inputShape()
              + "), so inputs must have length "
              + inputSize
              + " or a multiple of it, but its length is "
              + inputs.length
              + ".");
    }
    int count = inputs.length / inputSize;
    ids.check(inputs, count);
    return count;
  }

  void checkOutputs(String name, float[] array, int samples) {
    long expected = (long) samples * outputSize;
    if (array.length != expected) {
      throw new IllegalArgumentException(
          name
              + " must have length "
              + expected
              + " ("
              + outputSize
              + " values for each of "
              + samples
              + (samples == 1 ? " sample" : " samples")
              + "), but its length is "
              + array.length
              + ".");
    }
  }

  Gradient gradient(float[] inputs, float[] targets, int count) {
    if (spec.loss() == Loss.NONE || spec.loss() == Loss.CUSTOM) {
      throw new IllegalStateException(
          spec.name()
              + " has loss = Loss."
              + spec.loss()
              + ", so there is no loss to differentiate. Declare Loss.QUADRATIC or Loss.LOG"
              + (spec.loss() == Loss.CUSTOM
                  ? ", or give the output's gradient to Backprop."
                  : "."));
    }
    if (count == 0) {
      throw new IllegalArgumentException(
          "A gradient needs at least one sample of " + inputSize + " values, but inputs is empty.");
    }
    return engine.steadily(() -> Derivatives.of(spec, differentiation(), inputs, targets, count));
  }

  private Session differentiation() {
    if (differentiation == null) {
      differentiation = engine.train(1);
      for (int layer = 0; layer < spec.layers().size(); layer++) {
        differentiation.setTraining(layer, false);
      }
    }
    return differentiation;
  }

  void moveTo(Backend backend) {
    moveTo(Engines.start(blueprint, backend, gate));
  }

  /** Copies the weights to another engine, and frees the one that held them. */
  void moveTo(Engine next) {
    gate.hold();
    try {
      endDifferentiation();
      engine.moveTo(next);
    } finally {
      gate.release();
    }
  }

  void close() {
    engine.atomically(
        () -> {
          endDifferentiation();
          engine.close();
        });
  }

  private void endDifferentiation() {
    if (differentiation != null) {
      differentiation.close();
      differentiation = null;
    }
  }
}
