package dev.synapt.processor.ir;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A matrix product under any strides. It serves dense layers, attention, convolutions, the products
 * between Winograd's transforms, and both gradients of each.
 *
 * <p>For every point of {@code parallel}, {@code panel} and {@code columns}, in any order or all at
 * once: {@link #SUM} = {@code initial} + Σ {@code scalar · vector} over the ranges {@code sum}, and
 * then {@code result} is stored.
 *
 * @param parallel the outer ranges; those that {@code vector} does not depend on are the rows
 * @param panel the sets of columns; {@code scalar} does not depend on it
 * @param columns 16 or 32 neighbouring cells of {@code vector} and of the result
 */
public record Contraction(
    List<Range> parallel,
    Range panel,
    Range columns,
    List<Range> sum,
    Expr.Load scalar,
    Expr.Load vector,
    Expr initial,
    Stmt.Store result)
    implements Kernel {
  /** Stands for the finished sum in {@code result}. */
  public static final Expr.Var SUM = new Expr.Var("sum");

  @Override
  public Contraction coalesced() {
    Set<String> gone = new HashSet<>();
    List<Affine> indices = indices();
    List<Range> outer = Kernel.coalesce(parallel, indices, gone);
    List<Range> inner = Kernel.coalesce(sum, indices, gone);
    return new Contraction(outer, panel, columns, inner, scalar, vector, initial, result)
        .rewrite((buffer, index) -> index.keep(name -> !gone.contains(name)));
  }

  /** The parallel ranges along which {@code vector} stays the same. */
  public List<Range> rows() {
    return parallel.stream().filter(range -> !vector.index().moves(range.name())).toList();
  }

  /** The number of columns in a panel. */
  public int width() {
    return columns.count().literal();
  }

  /** Whether it only adds to its result, so that parts of the sum can be added one by one. */
  public boolean accumulates() {
    return initial.equals(result.cell()) && result.value().equals(SUM);
  }

  @Override
  public Contraction rewrite(Rewrite rewrite) {
    return new Contraction(
        Range.rewrite(parallel, rewrite),
        panel.rewrite(rewrite),
        columns,
        Range.rewrite(sum, rewrite),
        scalar.rewrite(rewrite),
        vector.rewrite(rewrite),
        initial.rewrite(rewrite),
        result.rewrite(rewrite));
  }

  @Override
  public Set<Buffer> written() {
    return Set.of(result.cell().buffer());
  }
}
