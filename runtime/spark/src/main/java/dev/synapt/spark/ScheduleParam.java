package dev.synapt.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.synapt.Schedule;
import dev.synapt.internal.train.Schedules;
import java.util.stream.StreamSupport;

/** The schedule, as a parameter that Spark can save. */
final class ScheduleParam extends JsonParam<Schedule> {
  private static final long serialVersionUID = 1;

  ScheduleParam(String parent) {
    super(parent, "schedule", "how the rate changes during the run");
  }

  @Override
  ObjectNode encode(Schedule schedule) {
    if (schedule instanceof Schedules.Constant) {
      return object("constant");
    }
    if (schedule instanceof Schedules.Steps steps) {
      ObjectNode json = object("steps").put("factor", steps.gamma());
      steps.afterEpochs().forEach(json.putArray("afterEpochs")::add);
      return json;
    }
    if (schedule instanceof Schedules.Cosine cosine) {
      return object("cosine").put("finalFactor", cosine.finalFactor());
    }
    if (schedule instanceof Schedules.OneCycle cycle) {
      return object("oneCycle").put("rise", cycle.rise()).put("momentum", cycle.cycleMomentum());
    }
    if (schedule instanceof Schedules.WarmUp warmUp) {
      return object("warmUp")
          .put("steps", warmUp.length())
          .put("startFactor", warmUp.startFactor())
          .set("then", encode(warmUp.then()));
    }
    throw new IllegalStateException(
        "A schedule of your own is code, and cannot be saved with the estimator. Use one of"
            + " Schedule's factories, or set yours after loading.");
  }

  @Override
  Schedule decode(JsonNode json) {
    return switch (kind(json)) {
      case "constant" -> Schedule.constant();
      case "steps" ->
          Schedule.steps(
              number(json, "factor"),
              StreamSupport.stream(json.required("afterEpochs").spliterator(), false)
                  .mapToInt(JsonNode::intValue)
                  .toArray());
      case "cosine" -> Schedule.cosine(number(json, "finalFactor"));
      case "oneCycle" ->
          Schedule.oneCycle(number(json, "rise"), json.required("momentum").booleanValue());
      case "warmUp" ->
          decode(json.path("then"))
              .warmUp((long) number(json, "steps"), number(json, "startFactor"));
      default -> throw unreadable(json);
    };
  }
}
