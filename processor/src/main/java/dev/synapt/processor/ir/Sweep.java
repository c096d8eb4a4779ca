package dev.synapt.processor.ir;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A body run for every point of some ranges, in any order or all at once: element-wise work,
 * windows, reductions, gathers, and Winograd's transforms.
 *
 * @param parallel the ranges, outermost first; there may be none
 * @param lanes whether the last range, a multiple of {@link Kernel#ALIGNMENT} long, can be walked a
 *     vector at a time
 */
public record Sweep(List<Range> parallel, boolean lanes, List<Stmt> body) implements Kernel {
  /** A sweep whose last range is walked a vector at a time. */
  public static Sweep vector(List<Range> parallel, Body body) {
    return new Sweep(parallel, true, body.statements());
  }

  /** A sweep that takes one value at a time, and so may index as it likes. */
  public static Sweep scalar(List<Range> parallel, Body body) {
    return new Sweep(parallel, false, body.statements());
  }

  @Override
  public Sweep rewrite(Rewrite rewrite) {
    return new Sweep(Range.rewrite(parallel, rewrite), lanes, Stmt.rewrite(body, rewrite));
  }

  @Override
  public Sweep coalesced() {
    Set<String> gone = new HashSet<>();
    List<Affine> indices = indices();
    return new Sweep(Kernel.coalesce(parallel, indices, gone), lanes, coalesce(body, indices, gone))
        .rewrite((buffer, index) -> index.keep(name -> !gone.contains(name)));
  }

  @Override
  public Set<Buffer> written() {
    return Stmt.all(body)
        .filter(Stmt.Store.class::isInstance)
        .map(store -> ((Stmt.Store) store).cell().buffer())
        .collect(Collectors.toSet());
  }

  /** The range that runs across a vector. */
  public Range lane() {
    return parallel.get(parallel.size() - 1);
  }

  /** Merges loops that hold nothing but another. One of a single round gives way to its body. */
  private static List<Stmt> coalesce(
      List<Stmt> statements, List<Affine> indices, Set<String> gone) {
    List<Stmt> result = new ArrayList<>();
    for (Stmt statement : statements) {
      List<Range> nest = new ArrayList<>();
      List<Stmt> inner = List.of(statement);
      while (inner.size() == 1 && inner.get(0) instanceof Stmt.Loop loop) {
        nest.add(loop.range());
        inner = loop.body();
      }
      result.addAll(
          nest.isEmpty()
              ? inner
              : Stmt.nest(Kernel.coalesce(nest, indices, gone), coalesce(inner, indices, gone)));
    }
    return List.copyOf(result);
  }
}
