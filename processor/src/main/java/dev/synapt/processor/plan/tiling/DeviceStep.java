package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.Plan.Step;
import java.util.ArrayList;
import java.util.List;

/**
 * One launch on a device. A long sum into few cells would leave most of a GPU idle, so such a step
 * becomes two: one sums parts side by side, and the next adds them up in a fixed order.
 *
 * @param parts for a contraction, the equal slices of its outermost sum, each summed on its own
 */
public record DeviceStep(Step step, Range parts) {
  private static final String PARTIALS = "partials";
  private static final Range WHOLE = Range.of("part", 1);
  private static final int GROUPS_TO_FILL_A_GPU = 512;
  private static final int SHORTEST_PART = 256;
  private static final int MOST_PARTIALS = 1 << 22;

  /** The launches that do a step of a plan with that chunk. */
  public static List<DeviceStep> of(Step step, int chunk) {
    return step.kernel() instanceof Contraction product
        ? split(step, product, chunk)
        : split(step, (Sweep) step.kernel(), chunk);
  }

  /** Whether a buffer holds parts of sums. The plan has no slot for these; they all share one. */
  public static boolean isPartials(Buffer buffer) {
    return buffer.layer().isEmpty() && buffer.role().equals(PARTIALS);
  }

  private static List<DeviceStep> split(Step step, Contraction product, int chunk) {
    Expr.Load cell = product.result().cell();
    int count = product.accumulates() && !product.sum().isEmpty() ? parts(product, chunk) : 1;
    if (count < 2) {
      return List.of(new DeviceStep(step, WHOLE));
    }
    Range parts = Range.of(WHOLE.name(), count);
    Contraction slice =
        new Contraction(
            product.parallel(),
            product.panel(),
            product.columns(),
            product.sum(),
            product.scalar(),
            product.vector(),
            Expr.ZERO,
            new Stmt.Store(partial(cell, parts, count), Contraction.SUM));
    List<Range> cells = new ArrayList<>(product.parallel());
    cells.addAll(List.of(product.panel(), product.columns()));
    return List.of(
        new DeviceStep(inParts(step, slice), parts),
        gather(step, cells, List.of(cell), parts, count));
  }

  private static int parts(Contraction product, int chunk) {
    long groups =
        DeviceTiling.forGpu(new DeviceStep(new Step("", "", "", product, false), WHOLE))
            .groups(chunk);
    long byLength =
        Math.min(
            DeviceTiling.volume(product.sum(), chunk) / SHORTEST_PART,
            DeviceTiling.volume(product.sum().subList(0, 1), chunk));
    long byMemory = MOST_PARTIALS / product.result().cell().buffer().length();
    return (int) Math.min(GROUPS_TO_FILL_A_GPU / groups, Math.min(byLength, byMemory));
  }

  /** Splits by sample a sweep that loads cells, adds to them in nested loops and stores them. */
  private static List<DeviceStep> split(Step step, Sweep sweep, int chunk) {
    List<Stmt> body = sweep.body();
    int sums = body.size() / 2;
    if (!sweep.lanes()
        || body.size() % 2 == 0
        || !(body.get(sums) instanceof Stmt.Loop samples)
        || !samples.range().equals(new Range(samples.range().name(), 1, Range.Per.SAMPLE))
        || samples.body().stream().noneMatch(Stmt.Loop.class::isInstance)) {
      return List.of(new DeviceStep(step, WHOLE));
    }
    List<Expr.Load> cells = new ArrayList<>();
    List<Stmt> ofSample = new ArrayList<>(samples.body());
    for (int i = 0; i < sums; i++) {
      if (!(body.get(i) instanceof Stmt.Let let
          && let.value() instanceof Expr.Load cell
          && cell.buffer().use() == Buffer.Use.GRADIENT
          && (i == 0 || cell.buffer().equals(cells.get(0).buffer()))
          && body.get(sums + 1 + i).equals(new Stmt.Store(cell, new Expr.Var(let.name())))
          && (long) cell.buffer().length() * chunk <= MOST_PARTIALS)) {
        return List.of(new DeviceStep(step, WHOLE));
      }
      cells.add(cell);
      ofSample.add(i, new Stmt.Let(let.name(), Expr.ZERO, true));
      ofSample.add(new Stmt.Store(partial(cell, samples.range(), chunk), new Expr.Var(let.name())));
    }
    if (cells.isEmpty()) {
      return List.of(new DeviceStep(step, WHOLE));
    }
    List<Range> parallel = new ArrayList<>(sweep.parallel());
    parallel.add(0, samples.range());
    return List.of(
        new DeviceStep(inParts(step, new Sweep(parallel, true, ofSample)), WHOLE),
        gather(step, sweep.parallel(), cells, samples.range(), chunk));
  }

  private static DeviceStep gather(
      Step step, List<Range> parallel, List<Expr.Load> cells, Range parts, int mostParts) {
    Body body = new Body();
    for (Expr.Load cell : cells) {
      Expr.Var total = body.variable("total", cell);
      body.loops(List.of(parts), () -> body.increase(total, partial(cell, parts, mostParts)));
      body.store(cell, total);
    }
    return new DeviceStep(
        new Step(
            step.layer(),
            step.name() + "Total",
            cells.get(0).buffer().role() + " += the parts, in order",
            Sweep.vector(parallel, body),
            step.optional()),
        WHOLE);
  }

  private static Step inParts(Step step, Kernel kernel) {
    return new Step(
        step.layer(), step.name(), step.formula() + ", in parts", kernel, step.optional());
  }

  private static Expr.Load partial(Expr.Load cell, Range parts, int mostParts) {
    int length = cell.buffer().length();
    Affine index = parts.index().then(length, cell.index());
    return Buffer.fixed("", PARTIALS, Buffer.Use.WORKER, (long) length * mostParts).at(index);
  }
}
