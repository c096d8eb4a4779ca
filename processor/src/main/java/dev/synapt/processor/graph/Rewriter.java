package dev.synapt.processor.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes values anew, from the leaves up, with other sizes or by a rule. Each keeps its layer. */
public final class Rewriter {
  private final Function<Size.Symbol, Size> symbols;
  private final Rule rule;
  private final Map<Value, Value> done = new HashMap<>();

  /** What to make of one value. */
  @FunctionalInterface
  public interface Rule {
    /**
     * The replacement for {@code old}, whose operands have become these; null to keep its
     * operation.
     */
    @Nullable Value apply(Value old, List<Value> operands);
  }

  /** Replaces symbols and values. */
  public Rewriter(Function<Size.Symbol, Size> symbols, Rule rule) {
    this.symbols = symbols;
    this.rule = rule;
  }

  /** Replaces values alone. */
  public static Rewriter by(Rule rule) {
    return new Rewriter(Size.Symbol::size, rule);
  }

  /** Replaces one symbol. */
  public static Rewriter setting(Size.Symbol symbol, Size size) {
    return new Rewriter(each -> each.equals(symbol) ? size : each.size(), (old, operands) -> null);
  }

  /** Settles a value's replacement, so that its operands are not looked at. */
  public Rewriter with(Value old, Value replacement) {
    done.put(old, replacement);
    return this;
  }

  /** The replacements for some values. */
  public List<Value> rewrite(List<Value> roots) {
    for (Value old : Graph.order(roots, value -> !done.containsKey(value))) {
      if (!done.containsKey(old)) {
        Graph graph = old.graph();
        String outer = graph.layer();
        graph.enter(old.layer());
        List<Value> operands = old.inputs().stream().map(this::of).toList();
        Value made = rule.apply(old, operands);
        Value next = made != null ? made : graph.apply(old.op().withSizes(this::of), operands);
        done.put(old, next.called(old.name()));
        graph.enter(outer);
      }
    }
    return roots.stream().map(this::of).toList();
  }

  /** The replacement for a value. */
  public Value of(Value old) {
    Value known = done.get(old);
    return known != null ? known : rewrite(List.of(old)).get(0);
  }

  /** The replacement for a size. */
  public Size of(Size old) {
    return old.substitute(symbols);
  }
}
