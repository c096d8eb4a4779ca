package dev.synapt.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.synapt.Adam;
import dev.synapt.Optimizer;
import dev.synapt.Sgd;

/** The optimiser, as a parameter that Spark can save. */
final class OptimizerParam extends JsonParam<Optimizer> {
  private static final long serialVersionUID = 1;

  OptimizerParam(String parent) {
    super(parent, "optimizer", "the optimiser, with its rate and decay");
  }

  /** The same optimiser at another rate. */
  Optimizer withRate(Optimizer optimizer, double rate) {
    return decode(encode(optimizer).put("rate", rate));
  }

  @Override
  ObjectNode encode(Optimizer optimizer) {
    ObjectNode json =
        optimizer instanceof Adam adam
            ? object(adam.isDecoupled() ? "adamW" : "adam")
                .put("beta1", adam.beta1())
                .put("beta2", adam.beta2())
                .put("epsilon", adam.epsilon())
            : object(((Sgd) optimizer).isNesterov() ? "nesterov" : "sgd")
                .put("momentum", ((Sgd) optimizer).momentum());
    return json.put("rate", optimizer.rate()).put("decay", optimizer.decay());
  }

  @Override
  Optimizer decode(JsonNode json) {
    double rate = number(json, "rate");
    double decay = number(json, "decay");
    return switch (kind(json)) {
      case "sgd" -> Sgd.rate(rate).momentum(number(json, "momentum")).decay(decay);
      case "nesterov" -> Sgd.rate(rate).nesterov(number(json, "momentum")).decay(decay);
      case "adam" -> adam(rate, json).decay(decay);
      case "adamW" -> adam(rate, json).decoupledDecay(decay);
      default -> throw unreadable(json);
    };
  }

  private Adam adam(double rate, JsonNode json) {
    return Adam.rate(rate)
        .betas(number(json, "beta1"), number(json, "beta2"))
        .epsilon(number(json, "epsilon"));
  }
}
