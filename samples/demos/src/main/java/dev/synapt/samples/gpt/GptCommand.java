package dev.synapt.samples.gpt;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.data.Predictor;
import dev.synapt.data.Sequences;
import dev.synapt.report.Report;
import dev.synapt.samples.own.CompiledNet;
import dev.synapt.samples.shared.TrainingOptions;
import dev.synapt.text.Sampler;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Trains a GPT on the characters of a text by nanoGPT's recipe for a CPU. */
@Command(
    name = "gpt",
    sortOptions = false,
    description = "Trains a character-level GPT on your text file, and writes more like it.")
public final class GptCommand implements Runnable {
  private static final int SHORTEST_TEXT = 20;
  private static final int EPOCHS = 8;

  /** The held-out windows that the report's curves use. The last line uses them all. */
  private static final int WATCHED = 240;

  @Parameters(
      paramLabel = "FILE",
      description =
          "The text. Or the --out folder of an earlier run, to generate without training.")
  private Path file = Path.of("");

  @Option(names = "--encoding", paramLabel = "NAME", description = "The text's (default: UTF-8).")
  private @Nullable Charset encoding;

  @Option(
      names = "--prompt",
      paramLabel = "TEXT",
      description = "What to continue (default: a line break).")
  private String prompt = "";

  @Option(names = "--length", paramLabel = "N", description = "Characters to write (default: 500).")
  private int length = 500;

  @Option(
      names = "--temperature",
      paramLabel = "T",
      description = "Lower is more predictable (default: 0.8).")
  private double temperature = 0.8;

  @Option(names = "--steps", paramLabel = "N", description = "Default: 2000.")
  private int steps = 2000;

  @Option(names = "--batch", paramLabel = "N", description = "Windows in a step (default: 12).")
  private int batch = 12;

  @Option(names = "--context", paramLabel = "N", description = "Characters seen (default: 64).")
  private int context = 64;

  @Option(names = "--width", paramLabel = "N", description = "Default: 128.")
  private int width = 128;

  @Option(names = "--heads", paramLabel = "N", description = "Default: 4.")
  private int heads = 4;

  @Option(names = "--blocks", paramLabel = "N", description = "Default: 4.")
  private int blocks = 4;

  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public void run() {
    require(length >= 0, "--length cannot be negative.");
    require(temperature >= 0 && Double.isFinite(temperature), "--temperature must be 0 or more.");
    PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    if (Files.isDirectory(file) || file.toString().endsWith(".safetensors")) {
      Path model = Files.isDirectory(file) ? file.resolve("model.safetensors") : file;
      require(
          Files.isRegularFile(model),
          model + " is missing. Name a text file, or the --out folder of an earlier run.");
      String text =
          CompiledNet.withSaved(model, GptSource.NAME, net -> generate(options.onBackend(net)));
      out.println(text);
    } else {
      train(Alphabet.read(file, encoding), out);
    }
  }

  private void train(String text, PrintStream out) {
    require(
        IntStream.of(steps, batch, context, width, heads, blocks).allMatch(size -> size > 0),
        "--steps, --batch, --context, --width, --heads and --blocks must be at least 1.");
    require(width % heads == 0, "--heads " + heads + " must divide --width " + width + ".");
    Alphabet alphabet = new Alphabet(text);
    List<String> names = alphabet.names();
    int[] ids = alphabet.encode(text);
    require(
        ids.length >= SHORTEST_TEXT && names.size() > 1,
        file
            + " has "
            + ids.length
            + " characters of "
            + names.size()
            + " kinds. It needs "
            + SHORTEST_TEXT
            + " of at least 2.");
    // A prompt that cannot be read is refused before the training.
    alphabet.encode(prompt);
    int cut = (int) (ids.length * 0.9);
    Dataset train = Sequences.nextToken(Arrays.copyOf(ids, cut), context, 1, names);
    Dataset heldOut =
        Sequences.nextToken(Arrays.copyOfRange(ids, cut, ids.length), context, context, names);
    int count = Math.min(WATCHED, heldOut.size());
    Dataset watched =
        heldOut.select(
            IntStream.range(0, count)
                .map(i -> (int) ((long) i * heldOut.size() / count))
                .toArray());

    Path folder = options.out("gpt");
    System.err.printf(
        Locale.ROOT,
        "%,d characters of %d kinds. Compiling %s%n",
        ids.length,
        names.size(),
        folder.resolve(GptSource.NAME + ".java"));
    String source =
        GptSource.with(
            Map.of(
                "TOKENS",
                names.size(),
                "CONTEXT",
                context,
                "WIDTH",
                width,
                "HEADS",
                heads,
                "BLOCKS",
                blocks));
    try (Model net =
        options.onBackend(
            CompiledNet.compile(folder, GptSource.NAME, source).create(options.seed()))) {
      History history =
          options
              .trainer(net, folder)
              .optimizer(Adam.rate(1e-3).betas(0.9, 0.99).decoupledDecay(0.1))
              .schedule(Schedule.cosine(0.1).warmUp(100))
              // The recipe's norm of 1 is for the mean over positions, and this loss is their sum.
              .clipNorm(context)
              .batchSize(batch)
              .steps(steps)
              .stepsPerEpoch(Math.max(1, steps / EPOCHS))
              .validation(watched)
              .listener(Report.of(net, watched, folder).title(String.valueOf(file.getFileName())))
              .fit(train);
      TrainingOptions.save(net, folder, System.err);
      System.err.printf(Locale.ROOT, "Trained in %.1f s.%n%n", history.seconds());
      out.println(generate(net));
      out.printf(
          Locale.ROOT,
          "%nvalidation loss: %.4f%n",
          Evaluation.of(net, heldOut, options.threads()).lossPerCase());
    }
  }

  /** The prompt and what follows. The model keeps its characters as the names of its classes. */
  private String generate(Model net) {
    List<String> names = Predictor.of(net).classNames();
    Alphabet alphabet = new Alphabet(String.join("", names));
    String start = !prompt.isEmpty() ? prompt : names.contains("\n") ? "\n" : names.get(0);
    Sampler sampler = Sampler.of(net).temperature(temperature).seed(options.seed());
    String text = prompt + alphabet.decode(sampler.generate(alphabet.encode(start), length));
    // A terminal would obey the text's control characters.
    return text.replace("\r\n", "\n").replaceAll("[\\p{Cc}&&[^\\n\\t]]", "\uFFFD");
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
