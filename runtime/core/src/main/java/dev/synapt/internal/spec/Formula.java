package dev.synapt.internal.spec;

import java.util.List;

/**
 * A size that may vary from call to call, such as {@code n * tokensSize * 384 + 32}. It is read
 * from sums and products of numbers, names, and calls of {@code floorDiv}, {@code min} and {@code
 * max}. Evaluating it allocates nothing.
 */
public final class Formula {
  private static final Formula[] NONE = {};

  private enum Kind {
    NUMBER,
    NAME,
    SUM,
    PRODUCT,
    QUOTIENT,
    MIN,
    MAX
  }

  private final Kind kind;
  private final long number;
  private final Formula[] operands;

  private Formula(Kind kind, long number, Formula... operands) {
    this.kind = kind;
    this.number = number;
    this.operands = operands;
  }

  /** A literal. */
  public static Formula of(long number) {
    return new Formula(Kind.NUMBER, number, NONE);
  }

  /** Reads a formula. The values that it is later given are those of {@code names}, in order. */
  public static Formula parse(String text, List<String> names) {
    Reader reader = new Reader(text.replace(" ", ""), names);
    Formula formula = reader.sum();
    reader.expect(reader.at == reader.text.length());
    return formula;
  }

  /** Reads several formulas. */
  public static List<Formula> parse(String[] texts, List<String> names) {
    Formula[] formulas = new Formula[texts.length];
    for (int i = 0; i < texts.length; i++) {
      formulas[i] = parse(texts[i], names);
    }
    return List.of(formulas);
  }

  /** The product of some formulas. */
  public static long product(List<Formula> formulas, int[] values) {
    long product = 1;
    for (int i = 0; i < formulas.size(); i++) {
      product *= formulas.get(i).evaluate(values);
    }
    return product;
  }

  /** Whether it is a number and nothing more. */
  public boolean isLiteral() {
    return kind == Kind.NUMBER;
  }

  /** If it is a name and nothing more, that name's place; else −1. */
  public int name() {
    return kind == Kind.NAME ? (int) number : -1;
  }

  /** Whether the name at that place is in it. */
  public boolean reads(int name) {
    return name() == name
        || (operands.length > 0 && (operands[0].reads(name) || operands[1].reads(name)));
  }

  /** Its value. */
  public long evaluate(int[] values) {
    if (operands.length == 0) {
      return kind == Kind.NUMBER ? number : values[(int) number];
    }
    long left = operands[0].evaluate(values);
    long right = operands[1].evaluate(values);
    if (kind == Kind.SUM || kind == Kind.PRODUCT) {
      return kind == Kind.SUM ? left + right : left * right;
    }
    return kind == Kind.QUOTIENT
        ? Math.floorDiv(left, right)
        : kind == Kind.MIN ? Math.min(left, right) : Math.max(left, right);
  }

  private static final class Reader {
    private final String text;
    private final List<String> names;
    private int at;

    Reader(String text, List<String> names) {
      this.text = text;
      this.names = names;
    }

    Formula sum() {
      Formula sum = product();
      while (take('+') || text.startsWith("-", at)) {
        sum = new Formula(Kind.SUM, 0, sum, product());
      }
      return sum;
    }

    private Formula product() {
      Formula product = factor();
      while (take('*')) {
        product = new Formula(Kind.PRODUCT, 0, product, factor());
      }
      return product;
    }

    private Formula factor() {
      if (take('-')) {
        Formula operand = factor();
        return operand.isLiteral()
            ? of(-operand.number)
            : new Formula(Kind.PRODUCT, 0, of(-1), operand);
      }
      int start = at;
      while (at < text.length() && Character.isJavaIdentifierPart(text.charAt(at))) {
        at++;
      }
      String word = text.substring(start, at);
      if (take('(')) {
        Formula formula = sum();
        if (!word.isEmpty()) {
          expect(take(','));
          formula = new Formula(function(word), 0, formula, sum());
        }
        expect(take(')'));
        return formula;
      }
      if (names.contains(word)) {
        return new Formula(Kind.NAME, names.indexOf(word), NONE);
      }
      expect(!word.isEmpty() && Character.isDigit(word.charAt(0)));
      return of(Long.parseLong(word));
    }

    private Kind function(String word) {
      expect(word.equals("floorDiv") || word.equals("min") || word.equals("max"));
      return word.equals("min") ? Kind.MIN : word.equals("max") ? Kind.MAX : Kind.QUOTIENT;
    }

    private boolean take(char next) {
      boolean there = at < text.length() && text.charAt(at) == next;
      at += there ? 1 : 0;
      return there;
    }

    void expect(boolean holds) {
      if (!holds) {
        throw new IllegalArgumentException(text + " is no formula in " + names + ".");
      }
    }
  }
}
