package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Group;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Stage;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.choice.Budget;
import dev.synapt.processor.plan.layout.Buffers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Collects steps, and divides them into stages and groups. Neighbours with the same block share a
 * group.
 */
final class Schedule {
  /** A group is printed within one method, which must stay small enough to compile. */
  private static final int LONG_GROUP = 48;

  private static final int FEW_VALUES = 1024;
  private final Budget budget;
  private final Buffers buffers = new Buffers();
  private final Map<Pass, List<List<Entry>>> stages = new EnumMap<>(Pass.class);
  private final Set<Step> closing = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Map<String, Set<String>> notes = new LinkedHashMap<>();
  private final Set<Plan.Rounds> open = new HashSet<>();

  /** A step with its block, which is 0 if any will do. */
  private record Entry(Step step, int block, boolean ofSamples) {}

  Schedule(Budget budget) {
    this.budget = budget;
  }

  Budget budget() {
    return budget;
  }

  Buffers buffers() {
    return buffers;
  }

  /** A step that needs none of the open loops goes before them. */
  void add(Site site, Step step) {
    List<Entry> stage = stage(site.pass());
    int depth = step.rounds().size();
    int place = stage.size();
    while (place > 0
        && stage.get(place - 1).step.rounds().size() > depth
        && open.contains(stage.get(place - 1).step.rounds().get(depth))) {
      place--;
    }
    boolean ofSamples = site.scope() == Value.Scope.SAMPLE;
    stage.add(
        ofSamples || depth > 0 || budget.chunk() == 1 ? place : early(stage, place, step),
        new Entry(step, ofSamples && depth == 0 ? site.block() : budget.chunk(), ofSamples));
  }

  /** A step without samples would cut a group in two, so it goes before all groups if it can. */
  private static int early(List<Entry> stage, int place, Step step) {
    List<Buffer> buffers = step.kernel().buffers();
    Set<Buffer> written = step.kernel().written();
    int first = 0;
    while (first < place
        && !stage.get(first).ofSamples
        && stage.get(first).step.rounds().isEmpty()) {
      first++;
    }
    boolean free =
        stage.subList(first, place).stream()
            .map(entry -> entry.step.kernel())
            .allMatch(
                other ->
                    Collections.disjoint(other.written(), buffers)
                        && Collections.disjoint(other.buffers(), written));
    return free ? first : place;
  }

  /** Has {@code body} add the steps of a loop. */
  void loop(Plan.Rounds rounds, Runnable body) {
    open.add(rounds);
    body.run();
    open.remove(rounds);
  }

  /** Ends the group, so that the next steps do not compete with its buffers for the cache. */
  void endGroup(Pass pass) {
    List<Entry> stage = stage(pass);
    closing.add(stage.get(stage.size() - 1).step);
  }

  /** Makes every chunk wait here for the others. */
  void endStage(Pass pass) {
    Objects.requireNonNull(stages.get(pass)).add(new ArrayList<>());
  }

  void note(String layer, String note) {
    notes.computeIfAbsent(layer, key -> new LinkedHashSet<>()).add(note);
  }

  Map<String, String> notes() {
    Map<String, String> joined = new LinkedHashMap<>();
    notes.forEach((layer, each) -> joined.put(layer, String.join("; ", each)));
    return joined;
  }

  /** The stages of each pass. */
  Map<Pass, List<Stage>> passes() {
    Map<Pass, List<Stage>> passes = new EnumMap<>(Pass.class);
    stages.forEach(
        (pass, each) ->
            passes.put(pass, each.stream().map(stage -> grouped(pass, stage)).toList()));
    return passes;
  }

  private List<Entry> stage(Pass pass) {
    List<List<Entry>> own =
        stages.computeIfAbsent(pass, key -> new ArrayList<>(List.of(new ArrayList<>())));
    return own.get(own.size() - 1);
  }

  private Stage grouped(Pass pass, List<Entry> entries) {
    int[] blocks = blocks(entries, pass == Pass.BACKWARD);
    List<Group> groups = new ArrayList<>();
    for (int i = 0; i < blocks.length; i++) {
      Entry entry = entries.get(i);
      if (i == 0
          || blocks[i] != blocks[i - 1]
          || parts(entries.get(i - 1).step, entry, groups.get(groups.size() - 1))) {
        groups.add(new Group(blocks[i], new ArrayList<>()));
      }
      groups
          .get(groups.size() - 1)
          .steps()
          .add(countedByDepth(entry.step.with(finished(pass, entry.step.kernel(), blocks[i]))));
    }
    return new Stage(groups);
  }

  /** Names each counter after its depth, so that the steps of like loops print the same. */
  private static Step countedByDepth(Step step) {
    if (step.rounds().isEmpty()) {
      return step;
    }
    Map<Size.Symbol, Size> names = new HashMap<>();
    UnaryOperator<Size> rename =
        size -> size.substitute(symbol -> names.getOrDefault(symbol, symbol.size()));
    List<Plan.Rounds> rounds = new ArrayList<>();
    for (Plan.Rounds loop : step.rounds()) {
      Size.Symbol old = loop.counter();
      Size.Symbol counter =
          new Size.Symbol("t" + (rounds.size() + 1), old.least(), old.most(), old.loop());
      rounds.add(new Plan.Rounds(counter, rename.apply(loop.trips()), loop.reverse()));
      names.put(old, counter.size());
    }
    Kernel kernel = step.kernel().rewrite(Rewrite.ofSizes(rename));
    return new Step(step.layer(), step.name(), step.formula(), kernel, rounds, step.need());
  }

  /** A product's steps may share scratch for one block, and a loop is within one group. */
  private boolean parts(Step last, Entry next, Group group) {
    if (!last.rounds().isEmpty() && next.step.rounds().contains(last.rounds().get(0))) {
      return false;
    }
    return closing.contains(last)
        || (group.steps().size() >= LONG_GROUP
            && (next.block == 0
                || !next.step.rounds().isEmpty()
                || !last.layer().equals(next.step.layer())));
  }

  /** A step that takes any block follows the product before it in the network. */
  private int[] blocks(List<Entry> entries, boolean backward) {
    int[] blocks = entries.stream().mapToInt(Entry::block).toArray();
    for (boolean down : List.of(backward, !backward)) {
      int block = 0;
      for (int k = 0; k < blocks.length; k++) {
        int i = down ? blocks.length - 1 - k : k;
        block = blocks[i] > 0 ? blocks[i] : block;
        blocks[i] = block;
      }
    }
    return IntStream.of(blocks).map(block -> block > 0 ? block : budget.chunk()).toArray();
  }

  private static Kernel finished(Pass pass, Kernel kernel, int block) {
    Kernel sized =
        block > 1
            ? kernel
            : kernel.rewrite(
                Rewrite.ofSizes(
                    size ->
                        size.substitute(
                            symbol -> symbol.equals(Kernel.SAMPLES) ? Size.ONE : symbol.size())));
    // Vector code allocates until C2 has compiled it, and a short loop that runs once for each
    // batch would wait thousands of steps for that.
    boolean rare = pass == Pass.PREPARE || pass == Pass.FINISH || pass == Pass.COMMIT;
    return rare
            && sized instanceof Sweep sweep
            && Range.volume(sweep.parallel()).most() <= FEW_VALUES
        ? new Sweep(sweep.parallel(), false, sweep.body()).coalesced()
        : sized.coalesced();
  }
}
