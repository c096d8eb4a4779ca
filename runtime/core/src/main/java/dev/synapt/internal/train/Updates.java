package dev.synapt.internal.train;

import dev.synapt.Adam;
import dev.synapt.Optimizer;
import dev.synapt.Sgd;
import dev.synapt.internal.engine.Session;
import dev.synapt.internal.engine.Update;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;

/** Turns a recipe's optimiser, schedule and factors into each step's {@link Update}. */
public final class Updates {
  private final NetSpec net;
  private final Recipe recipe;
  private final int stepsPerEpoch;
  private final long steps;
  private final Update update;
  private final double momentum;
  private final boolean scheduled;

  /** The updates of a run whose epochs have that many steps. */
  public Updates(NetSpec net, Recipe recipe, int stepsPerEpoch) {
    this.net = net;
    this.recipe = recipe;
    this.stepsPerEpoch = stepsPerEpoch;
    steps = recipe.totalSteps(stepsPerEpoch);
    scheduled = !(recipe.schedule instanceof Schedules.Constant);
    update = new Update(net.tensors().size());
    configure(update, recipe.optimizer);
    momentum = update.momentum;
    update.decayAll = recipe.decayAll;
    update.clipNorm = (float) recipe.clipNorm;
    for (TensorSpec tensor : net.tensors()) {
      Recipe.Factors factors = recipe.layerFactors.getOrDefault(tensor.layer(), recipe.factors);
      double factor = tensor.role() == TensorSpec.Role.BIAS ? factors.biases() : factors.weights();
      update.factors[tensor.index()] = recipe.frozen.contains(tensor.layer()) ? 0 : (float) factor;
    }
  }

  /** Copies an optimiser's settings. */
  public static void configure(Update update, Optimizer optimizer) {
    update.rate = (float) optimizer.rate();
    update.decay = (float) optimizer.decay();
    if (optimizer instanceof Adam adam) {
      update.rule = adam.isDecoupled() ? Update.Rule.ADAMW : Update.Rule.ADAM;
      update.momentum = adam.beta1();
      update.beta2 = adam.beta2();
      update.epsilon = (float) adam.epsilon();
    } else {
      Sgd sgd = (Sgd) optimizer;
      update.rule = sgd.isNesterov() ? Update.Rule.NESTEROV : Update.Rule.SGD;
      update.momentum = sgd.momentum();
    }
  }

  /** Whether a layer has anything to freeze. Dropout has not, so it goes on dropping. */
  public static boolean learns(LayerSpec layer) {
    return !layer.tensors().isEmpty();
  }

  /** Puts the frozen layers in prediction mode. */
  public void freeze(Session session) {
    for (int i = 0; i < net.layers().size(); i++) {
      LayerSpec layer = net.layers().get(i);
      if (recipe.frozen.contains(layer.name()) && learns(layer)) {
        session.setTraining(i, false);
      }
    }
  }

  /** The update that follows {@code step} earlier ones. It is the same object each time. */
  public Update after(long step) {
    update.step = step + 1;
    if (scheduled) {
      update.rate = (float) recipe.rate(step, steps, stepsPerEpoch);
      update.momentum = recipe.schedule.momentum(step, steps, momentum);
    }
    return update;
  }

  /** How many arrays of state the latest update keeps for each tensor. */
  public int moments() {
    return update.moments();
  }
}
