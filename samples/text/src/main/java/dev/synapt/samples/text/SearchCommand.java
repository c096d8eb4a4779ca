package dev.synapt.samples.text;

import dev.synapt.minilm.MiniLm;
import dev.synapt.text.Embedder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Finds the passages nearest in meaning to a query. */
@Command(name = "search", description = "Finds the passages nearest in meaning in your text files.")
final class SearchCommand implements Runnable {
  private static final int SKIPS_NAMED = 10;

  @Parameters(index = "0", paramLabel = "FOLDER", description = "Text files, at any depth.")
  private Path folder = Path.of("");

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "QUERY", description = "In English.")
  private List<String> words = new ArrayList<>();

  @Option(names = "--top", paramLabel = "N", description = "How many to show (default: 5).")
  private int top = 5;

  @Override
  public void run() {
    String query = String.join(" ", words);
    if (query.isBlank()) {
      throw new IllegalArgumentException("The query is empty.");
    }
    if (top < 1) {
      throw new IllegalArgumentException("--top must be at least 1, but is " + top + ".");
    }
    TextFiles files = TextFiles.read(folder);
    tell(files.skipped());
    Embedder embedder = MiniLm.embedder();
    int limit = embedder.maxTokens();
    Predicate<String> fits = text -> embedder.tokenizer().encode(text, limit + 1).size() <= limit;
    List<Passage> passages = new ArrayList<>();
    files.texts().forEach((file, text) -> passages.addAll(Passage.in(file, text, fits)));
    if (passages.isEmpty()) {
      throw new IllegalArgumentException(folder + " holds no text to search.");
    }

    float[][] index =
        ProgressBar.embed(embedder, passages.stream().map(Passage::text).toList(), "passages");
    float[] wanted = embedder.embedQuery(query);
    double[] scores = Arrays.stream(index).mapToDouble(vector -> cosine(vector, wanted)).toArray();
    Output.print(
        IntStream.range(0, scores.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -scores[i]))
            .limit(top)
            .flatMap(i -> show(passages.get(i), scores[i]).stream())
            .toList());
  }

  private static void tell(Map<Path, String> skipped) {
    skipped.entrySet().stream()
        .limit(SKIPS_NAMED)
        .map(file -> Output.plain("Skipped " + file.getKey() + ": " + file.getValue() + "."))
        .forEach(System.err::println);
    if (skipped.size() > SKIPS_NAMED) {
      System.err.println("Skipped " + (skipped.size() - SKIPS_NAMED) + " more.");
    }
  }

  /** Both vectors have length 1. */
  private static double cosine(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static List<String> show(Passage passage, double score) {
    return List.of(
        String.format(Locale.ROOT, "%.3f  %s:%d", score, passage.file(), passage.line()),
        "       " + passage.text());
  }
}
