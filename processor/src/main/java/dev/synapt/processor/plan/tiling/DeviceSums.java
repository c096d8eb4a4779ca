package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * Cuts long sums into parts. A long sum into few cells would leave most of a device idle, so such a
 * step becomes two: one sums the parts side by side, and the next adds them up in a fixed order.
 */
final class DeviceSums {
  /** The role of the buffers that hold parts, which is no Java identifier and so no plan's. */
  static final String PARTIALS = "$partials";

  private static final int SHORTEST_PART = 256;
  private static final int MOST_PARTIALS = 1 << 22;

  /** The tasks of eight rows that keep each part's operands in a CPU's cache. */
  private static final int CPU_TASKS = 4096;

  private final Step step;
  private final int samples;
  private final boolean gpu;
  private final int array;

  private DeviceSums(Step step, int samples, boolean gpu, int array) {
    this.array = array;
    this.step = step;
    this.samples = samples;
    this.gpu = gpu;
  }

  /**
   * The one or two steps that do a step of a plan on about that many samples.
   *
   * @param array the number of the array for the parts
   */
  static List<DeviceStep> split(Step step, int samples, boolean gpu, int array) {
    DeviceSums sums = new DeviceSums(step, samples, gpu, array);
    return step.kernel() instanceof Contraction product
        ? sums.split(product)
        : sums.split((Sweep) step.kernel());
  }

  private List<DeviceStep> split(Contraction product) {
    List<Range> cells = new ArrayList<>(product.parallel());
    cells.addAll(List.of(product.panel(), product.columns()));
    Range parts = Range.of("$part", (int) Math.max(1, parts(product, Range.volume(cells).most())));
    if (parts.isUnit()) {
      return List.of(DeviceStep.whole(step, samples));
    }
    Expr.Load partial = partial(parts, 1, 0, cells);
    Contraction slice =
        new Contraction(
            product.parallel(),
            product.panel(),
            product.columns(),
            product.sum(),
            product.scalar(),
            product.vector(),
            Expr.ZERO,
            new Stmt.Store(partial, Contraction.SUM));
    Body body = new Body();
    Expr.Var sum = body.variable(Contraction.SUM.name(), product.initial());
    body.loops(List.of(parts), () -> body.increase(sum, partial));
    body.add(product.result());
    return List.of(
        new DeviceStep(inParts(slice), parts, samples), total(Sweep.vector(cells, body)));
  }

  private long parts(Contraction product, long cells) {
    if (product.sum().isEmpty() || !(gpu || product.accumulates())) {
      return 1;
    }
    long most =
        Math.min(
            typical(Range.volume(product.sum())) / SHORTEST_PART,
            MOST_PARTIALS / Math.max(1, cells));
    if (!gpu) {
      long tasks = typical(DeviceTasks.of(DeviceStep.whole(step, samples)).count());
      return Math.min(Math.min(most, typical(product.sum().get(0).count())), CPU_TASKS / tasks);
    }
    long tiles = typical(DeviceTile.of(product, samples, Math.max(1, most)).count());
    return Math.min(most, (DeviceTile.GROUPS + tiles - 1) / tiles);
  }

  /** Splits a sweep whose one long loop does nothing but add to variables. */
  private List<DeviceStep> split(Sweep sweep) {
    List<Stmt> body = sweep.body();
    int at = 0;
    while (at < body.size() && body.get(at).body().isEmpty() && !changes(body.get(at))) {
      at++;
    }
    if (at == body.size() || !(body.get(at) instanceof Stmt.Loop loop)) {
      return List.of(DeviceStep.whole(step, samples));
    }
    List<String> totals = List.copyOf(DeviceLoop.sums(loop));
    Range parts = Range.of("$part", (int) Math.max(1, parts(sweep, loop, totals.size())));
    if (parts.isUnit()) {
      return List.of(DeviceStep.whole(step, samples));
    }
    List<Stmt> ofPart = new ArrayList<>();
    for (Stmt statement : body.subList(0, at)) {
      ofPart.add(
          statement instanceof Stmt.Let let && totals.contains(let.name())
              ? new Stmt.Let(let.name(), Expr.ZERO, true)
              : statement);
    }
    ofPart.add(slice(loop, parts));
    List<Stmt> additions = new ArrayList<>();
    for (int i = 0; i < totals.size(); i++) {
      Expr.Var total = new Expr.Var(totals.get(i));
      Expr.Load partial = partial(parts, totals.size(), i, sweep.parallel());
      ofPart.add(new Stmt.Store(partial, total));
      additions.add(new Stmt.Assign(total.name(), total.plus(partial)));
    }
    List<Stmt> ofTotal = new ArrayList<>(body);
    ofTotal.set(at, new Stmt.Loop(parts, additions));
    List<Range> parallel = new ArrayList<>(sweep.parallel());
    parallel.add(0, parts);
    return List.of(
        DeviceStep.whole(inParts(new Sweep(parallel, sweep.lanes(), ofPart)), samples),
        total(new Sweep(sweep.parallel(), sweep.lanes(), ofTotal)));
  }

  private long parts(Sweep sweep, Stmt.Loop loop, int totals) {
    if (totals == 0) {
      return 1;
    }
    Size cells = Range.volume(sweep.parallel());
    long weight = DeviceTasks.weight(List.of(loop), samples);
    long wanted = (gpu ? DeviceTile.GROUPS * 64 : 2048) / typical(cells);
    long balanced = gpu ? (long) (2 * Math.sqrt((double) weight)) : weight / SHORTEST_PART;
    return weight < 2 * SHORTEST_PART
        ? 1
        : Math.min(
            Math.min(typical(loop.range().count()), Math.min(wanted, balanced)),
            MOST_PARTIALS / totals / Math.max(1, cells.most()));
  }

  /** The rounds of a loop that fall to one part. */
  private static Stmt slice(Stmt.Loop loop, Range parts) {
    Range whole = loop.range();
    Range own = new Range(whole.name(), whole.count().ceilOver(parts.count().literal()));
    Affine round = parts.index().then(own);
    List<Stmt> body = Stmt.rewrite(loop.body(), (buffer, index) -> index.with(own.name(), round));
    boolean even = own.count().times(parts.count()).equals(whole.count());
    return Stmt.nest(List.of(own), List.of(new Stmt.When(round, whole.count(), body))).stream()
        .map(guarded -> even && !own.isUnit() ? new Stmt.Loop(own, body) : guarded)
        .findFirst()
        .orElseThrow();
  }

  private static boolean changes(Stmt statement) {
    return statement instanceof Stmt.Store || statement instanceof Stmt.Assign;
  }

  private DeviceStep total(Sweep sweep) {
    return DeviceStep.whole(
        renamed(step.name() + "Total", "adds up the parts of " + step.formula(), sweep), samples);
  }

  private Step inParts(Kernel kernel) {
    return renamed(step.name(), step.formula() + ", in parts", kernel);
  }

  private Step renamed(String name, String formula, Kernel kernel) {
    return new Step(step.layer(), name, formula, kernel, step.rounds(), step.need());
  }

  /** The cell for one of a point's {@code sums} in one part. */
  private Expr.Load partial(Range parts, int sums, int which, List<Range> cells) {
    Affine index = parts.index().then(sums, Affine.of(which));
    for (Range range : cells) {
      index = index.then(range);
    }
    long each = sums * Range.volume(cells).most();
    String layout = "[" + parts.count() + " parts][" + each + "]";
    return Buffer.shared(
            step.layer(), PARTIALS, Buffer.Use.WORKER, parts.count().times(each), layout)
        .as(PARTIALS, Buffer.Use.WORKER, array)
        .at(index);
  }

  private long typical(Size size) {
    return Math.max(1, DeviceStep.typical(size, samples));
  }
}
