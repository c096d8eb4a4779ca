package dev.synapt.processor.plan.memory;

import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Group;
import dev.synapt.processor.ir.Plan.Need;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Stage;
import dev.synapt.processor.ir.Plan.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Finds what each step serves, so that frozen tensors cost nothing. Steps that serve nothing go.
 */
public final class Needs {
  private final Map<Buffer, Need> buffers = new HashMap<>();
  private final Map<Step, Need> steps = new IdentityHashMap<>();

  private Needs() {}

  /**
   * The plan with each step's need, and with as many independent stages of preparation as there can
   * be.
   */
  public static Plan settle(Plan plan) {
    Needs needs = new Needs();
    plan.views().forEach(view -> needs.buffers.put(view.buffer(), Need.ALWAYS));
    List<Map.Entry<Pass, Step>> backward = new ArrayList<>();
    plan.passes()
        .forEach(
            (pass, stages) ->
                stages.forEach(
                    stage -> stage.steps().forEach(step -> backward.add(Map.entry(pass, step)))));
    Collections.reverse(backward);
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Map.Entry<Pass, Step> each : backward) {
        changed |= needs.pass(each.getKey(), each.getValue());
      }
    }
    Map<Pass, List<Stage>> passes = new EnumMap<>(Pass.class);
    plan.passes()
        .forEach(
            (pass, stages) -> {
              List<Stage> kept =
                  stages.stream()
                      .map(needs::kept)
                      .filter(stage -> !stage.groups().isEmpty())
                      .toList();
              if (!kept.isEmpty()) {
                passes.put(
                    pass,
                    pass == Pass.PREPARE ? independent(kept.get(0).steps(), plan.chunk()) : kept);
              }
            });
    return new Plan(plan.chunk(), passes, plan.slots(), plan.slotOf(), plan.views(), plan.notes());
  }

  /**
   * Passes the need for what a step writes on to what it reads, and returns whether that was news.
   */
  private boolean pass(Pass pass, Step step) {
    Need served =
        step.kernel().written().stream()
            .map(this::of)
            .flatMap(Optional::stream)
            .reduce(Need::or)
            .orElse(null);
    if (served == null) {
      return false;
    }
    Need need =
        pass == Pass.PREPARE
            ? new Need(served.tensor(), false)
            : pass == Pass.BACKWARD || pass == Pass.FINISH ? served : Need.ALWAYS;
    if (need.equals(steps.put(step, need))) {
      return false;
    }
    step.kernel().buffers().forEach(buffer -> buffers.merge(buffer, need, Need::or));
    return true;
  }

  private Optional<Need> of(Buffer buffer) {
    return switch (buffer.use()) {
      case OUTPUT, COST, PARAMETER -> Optional.of(Need.ALWAYS);
      case GRADIENT -> Optional.of(new Need(buffer.number(), true));
      case INPUT_GRADIENT -> Optional.of(new Need(-1, true));
      default -> Optional.ofNullable(buffers.get(buffer));
    };
  }

  private Stage kept(Stage stage) {
    return new Stage(
        stage.groups().stream()
            .map(
                group ->
                    new Group(
                        group.block(),
                        group.steps().stream()
                            .filter(steps::containsKey)
                            .map(
                                step ->
                                    new Step(
                                        step.layer(),
                                        step.name(),
                                        step.formula(),
                                        step.kernel(),
                                        step.rounds(),
                                        steps.getOrDefault(step, Need.ALWAYS)))
                            .toList()))
            .filter(group -> !group.steps().isEmpty())
            .toList());
  }

  /** Steps that share a derived buffer share a stage. */
  private static List<Stage> independent(List<Step> steps, int chunk) {
    int[] leader = IntStream.range(0, steps.size()).toArray();
    IntUnaryOperator first =
        step -> {
          int found = step;
          while (leader[found] != found) {
            found = leader[found];
          }
          return found;
        };
    Map<Buffer, Integer> users = new HashMap<>();
    for (int i = 0; i < steps.size(); i++) {
      for (Buffer buffer : steps.get(i).kernel().buffers()) {
        Integer earlier = buffer.use() == Buffer.Use.DERIVED ? users.put(buffer, i) : null;
        if (earlier != null) {
          leader[first.applyAsInt(i)] = first.applyAsInt(earlier);
        }
      }
    }
    Map<Integer, List<Step>> stages = new LinkedHashMap<>();
    IntStream.range(0, steps.size())
        .forEach(
            i ->
                stages
                    .computeIfAbsent(first.applyAsInt(i), key -> new ArrayList<>())
                    .add(steps.get(i)));
    return stages.values().stream()
        .map(own -> new Stage(List.of(new Group(chunk, List.copyOf(own)))))
        .toList();
  }
}
