package dev.synapt.processor.plan.memory;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Buffer.Use;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Group;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Slot;
import dev.synapt.processor.ir.Plan.Stage;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Rewrite;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gives each buffer an array. A buffer that lives within one group shrinks to one block, and
 * buffers that are never alive together take turns in one array.
 */
public final class Allocator {
  private static final int FOREVER = Integer.MAX_VALUE;
  private static final Set<Use> WITH_SLACK =
      EnumSet.of(Use.DERIVED, Use.BATCH, Use.WORKER, Use.CHUNK);

  /** On a device an array rests for this many steps, so that those can share a launch. */
  private static final int REST = 6;

  private final int chunk;
  private final boolean grows;
  private final boolean device;
  private final Map<Buffer, Life> lives = new LinkedHashMap<>();
  private final List<Slot> slots = new ArrayList<>();
  private final List<Integer> busyUntil = new ArrayList<>();

  /** The times of a first and a last step. */
  private record Span(int start, int end) {}

  /**
   * A step's time, with its stage's start, its group and that group's block, and its outermost loop
   * or else itself.
   */
  private record Moment(
      Pass pass, int stage, Span group, int block, List<Plan.Rounds> rounds, Span loop, int step) {}

  /** A buffer's first and last use. */
  private record Life(Moment first, Moment last) {
    boolean withinGroup() {
      return first.group.equals(last.group);
    }

    /**
     * Groups and loops repeat their steps, so what enters or leaves one must last through all of
     * them.
     */
    Span span() {
      if (!withinGroup()) {
        return new Span(first.group.start, last.group.end);
      }
      return first.rounds.equals(last.rounds)
          ? new Span(first.step, last.step)
          : new Span(first.loop.start, last.loop.end);
    }
  }

  private Allocator(int chunk, boolean grows, boolean device) {
    this.chunk = chunk;
    this.device = device;
    this.grows = grows;
  }

  /**
   * Completes a plan. The buffers of its views are never reused.
   *
   * @param grows whether arrays grow with a call's sizes, rather than having room for their bounds
   * @param device whether samples may be at different steps at once, and steps run side by side
   */
  public static Plan allocate(Plan plan, boolean grows, boolean device) {
    Allocator allocator = new Allocator(plan.chunk(), grows, device);
    allocator.trace(plan.passes());
    Set<Buffer> viewed =
        plan.views().stream()
            .map(Plan.View::buffer)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    Map<Buffer, Integer> slotOf = new LinkedHashMap<>();
    allocator.lives.forEach(
        (buffer, life) ->
            slotOf.put(buffer, allocator.place(buffer, life, viewed.contains(buffer))));
    viewed.forEach(
        buffer ->
            slotOf.computeIfAbsent(
                buffer,
                key ->
                    allocator.add(
                        buffer.use(), allocator.length(buffer, plan.chunk()), buffer, FOREVER)));
    Map<Pass, List<Stage>> passes = new EnumMap<>(Pass.class);
    plan.passes()
        .forEach(
            (pass, stages) ->
                passes.put(
                    pass,
                    stages.stream()
                        .map(
                            stage ->
                                new Stage(stage.groups().stream().map(allocator::narrow).toList()))
                        .toList()));
    return new Plan(
        plan.chunk(), passes, List.copyOf(allocator.slots), slotOf, plan.views(), plan.notes());
  }

  private void trace(Map<Pass, List<Stage>> passes) {
    int time = 0;
    for (Map.Entry<Pass, List<Stage>> pass : passes.entrySet()) {
      for (Stage stage : pass.getValue()) {
        int stageStart = time;
        for (Group group : stage.groups()) {
          List<Step> steps = group.steps();
          for (int i = 0; i < steps.size(); i++) {
            Span loop = new Span(time + edge(steps, i, -1), time + edge(steps, i, 1));
            Moment now =
                new Moment(
                    pass.getKey(),
                    stageStart,
                    new Span(time, time + steps.size() - 1),
                    group.block(),
                    steps.get(i).rounds(),
                    loop,
                    time + i);
            steps
                .get(i)
                .kernel()
                .buffers()
                .forEach(
                    buffer ->
                        lives.merge(
                            buffer, new Life(now, now), (old, next) -> new Life(old.first, now)));
          }
          time += steps.size();
        }
      }
    }
  }

  /** The furthest step in a direction that shares a step's outermost loop. */
  private static int edge(List<Step> steps, int step, int direction) {
    List<Plan.Rounds> rounds = steps.get(step).rounds();
    int edge = step;
    while (!rounds.isEmpty()
        && edge + direction >= 0
        && edge + direction < steps.size()
        && steps.get(edge + direction).rounds().contains(rounds.get(0))) {
      edge += direction;
    }
    return edge;
  }

  private int place(Buffer buffer, Life life, boolean viewed) {
    Size length = length(buffer, isNarrow(buffer) ? life.first.block : chunk);
    // What the forward pass leaves must survive a backward pass, since another may follow.
    boolean saved = life.first.pass == Pass.FORWARD && life.last.pass != Pass.FORWARD;
    if (buffer.use() != Use.CHUNK || viewed || saved) {
      return add(buffer.use(), length, buffer, FOREVER);
    }
    Use use = life.first.stage == life.last.stage ? Use.WORKER : Use.CHUNK;
    int rest = device && life.first.rounds.isEmpty() ? REST : 0;
    int freeBefore = life.span().start - rest;
    for (int i = 0; i < slots.size(); i++) {
      Slot slot = slots.get(i);
      if (busyUntil.get(i) < freeBefore
          && (!device || haveEqualRows(slot.owner(), buffer))
          && slot.use() == use
          && slot.owner().whole() == buffer.whole()
          && slot.owner().pattern().equals(buffer.pattern())) {
        slots.set(i, new Slot(use, longest(slot.lengths(), length), slot.owner()));
        busyUntil.set(i, life.span().end);
        return i;
      }
    }
    return add(use, length, buffer, life.span().end);
  }

  /** Whether a sample has the same cells in both, and so never meets another's. */
  private static boolean haveEqualRows(Buffer one, Buffer other) {
    return one.perSample() == other.perSample()
        && (!one.perSample() || one.length().equals(other.length()));
  }

  private Size length(Buffer buffer, int samples) {
    Size rows =
        buffer.use() == Use.BATCH || !buffer.perSample()
            ? Size.ONE
            : grows && samples > 1 ? Kernel.SAMPLES.size() : Size.of(samples);
    Size length =
        buffer.length().times(rows).plus(WITH_SLACK.contains(buffer.use()) ? Buffer.SLACK : 0);
    if (grows && length.symbols().stream().allMatch(symbol -> symbol.loop() == 0)) {
      return length;
    }
    long most =
        (grows
                ? length.substitute(
                    symbol -> symbol.equals(Kernel.SAMPLES) ? Size.of(chunk) : symbol.size())
                : length)
            .most();
    Misfit.unless(
        most < Integer.MAX_VALUE - Buffer.SLACK,
        "%s needs an array of %d values, which is more than Java's can hold",
        buffer.layer(),
        most);
    return Size.of(most);
  }

  /** Those lengths and one more, without any that another always reaches. */
  private static List<Size> longest(List<Size> lengths, Size length) {
    return lengths.stream().anyMatch(length::atMost)
        ? lengths
        : Stream.concat(lengths.stream().filter(each -> !each.atMost(length)), Stream.of(length))
            .toList();
  }

  private int add(Use use, Size length, Buffer owner, int end) {
    slots.add(new Slot(use, List.of(length), owner));
    busyUntil.add(end);
    return slots.size() - 1;
  }

  private boolean isNarrow(Buffer buffer) {
    return buffer.use() == Use.CHUNK && Objects.requireNonNull(lives.get(buffer)).withinGroup();
  }

  /** Drops the block's offset where it is always 0 or the buffer holds one block. */
  private Group narrow(Group group) {
    Rewrite rewrite =
        (buffer, index) ->
            group.block() == chunk || (buffer != null && isNarrow(buffer))
                ? index.withSizes(
                    size ->
                        size.substitute(
                            symbol -> symbol.equals(Kernel.FROM) ? Size.ZERO : symbol.size()))
                : index;
    return new Group(
        group.block(),
        group.steps().stream().map(step -> step.with(step.kernel().rewrite(rewrite))).toList());
  }
}
