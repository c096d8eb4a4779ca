package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.choice.Budget;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where the steps for one value go.
 *
 * @param scope the value's; only {@link Value.Scope#SAMPLE} loops over samples
 * @param rounds the loops around its steps
 * @param block the samples that it wants at a time, or 0 for as many as its neighbours
 */
record Site(
    Schedule schedule,
    Pass pass,
    String layer,
    Value.Scope scope,
    List<Plan.Rounds> rounds,
    int block) {
  /** The samples of one call. */
  Range samples() {
    return new Range("s", scope == Value.Scope.SAMPLE ? Kernel.SAMPLES.size() : Size.ONE);
  }

  /** The samples that scratch for one block must have room for. */
  Size capacity() {
    return scope != Value.Scope.SAMPLE || schedule.budget().grows()
        ? samples().count()
        : Size.of(block);
  }

  /** The same layer in a pass without samples. */
  Site in(Pass other) {
    return new Site(
        schedule,
        other,
        layer,
        other == Pass.PREPARE ? Value.Scope.PARAMETERS : Value.Scope.CALL,
        List.of(),
        0);
  }

  /** The same place for work of another scope. */
  Site with(Value.Scope other) {
    return new Site(schedule, pass, layer, other, rounds, block);
  }

  /**
   * The same place for a product with that many floats of weights, and of buffers for each sample.
   */
  Site blocked(long weights, long perSample) {
    Budget budget = schedule.budget();
    return new Site(
        schedule,
        pass,
        layer,
        scope,
        rounds,
        rounds.isEmpty() ? budget.block(weights, perSample) : budget.chunk());
  }

  /** The earliest place in this pass for work that depends on a value alone. */
  Site of(Value value) {
    if (value.scope().compareTo(Value.Scope.PARAMETERS) <= 0) {
      return in(Pass.PREPARE);
    }
    int depth = rounds.stream().map(Plan.Rounds::counter).toList().indexOf(value.loop()) + 1;
    return new Site(schedule, pass, layer, value.scope(), rounds.subList(0, depth), 0);
  }

  /** The place within one more loop. */
  Site within(Plan.Rounds loop) {
    return new Site(
        schedule, pass, layer, scope, Stream.concat(rounds.stream(), Stream.of(loop)).toList(), 0);
  }

  /** The same place for another layer's steps. A value of no layer counts to its reader's. */
  Site named(String other) {
    return other.isEmpty() ? this : new Site(schedule, pass, other, scope, rounds, block);
  }

  void step(String name, String formula, Kernel kernel) {
    schedule.add(this, new Plan.Step(layer, name, formula, kernel, rounds, Plan.Need.ALWAYS));
  }

  /** Floats that live only as long as its steps need them. */
  Buffer scratch(String role, Size... sizes) {
    return buffer(
        role, pass == Pass.PREPARE ? Buffer.Use.DERIVED : Buffer.Use.CHUNK, List.of(sizes));
  }

  Buffer buffer(String role, Buffer.Use use, List<Size> sizes) {
    return schedule.buffers().shared(layer, role, use, sizes);
  }

  /** Records a choice for the generated header. */
  void note(String note) {
    if (pass == Pass.FORWARD) {
      schedule.note(layer, note);
    }
  }
}
