package dev.synapt.samples;

import dev.synapt.samples.adversarial.AdversarialCommand;
import dev.synapt.samples.autoencoder.AutoencoderCommand;
import dev.synapt.samples.cifar.CifarCommand;
import dev.synapt.samples.classify.ClassifyCommand;
import dev.synapt.samples.devices.DevicesCommand;
import dev.synapt.samples.fashion.FashionCommand;
import dev.synapt.samples.forecast.ForecastCommand;
import dev.synapt.samples.gan.GanCommand;
import dev.synapt.samples.gpt.GptCommand;
import dev.synapt.samples.onnx.OnnxCommand;
import dev.synapt.samples.own.ImagesCommand;
import dev.synapt.samples.own.PredictCommand;
import dev.synapt.samples.own.TableCommand;
import dev.synapt.samples.resnet.ResNetCommand;
import dev.synapt.samples.toy.ToyCommand;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** What {@code samples/run} starts. */
@Command(
    name = "samples/run",
    description = "Runs one of Synapt's samples. Without a command it runs toy.",
    synopsisSubcommandLabel = "[COMMAND]",
    subcommands = {
      ToyCommand.class,
      CifarCommand.class,
      FashionCommand.class,
      ClassifyCommand.class,
      TableCommand.class,
      ImagesCommand.class,
      PredictCommand.class,
      GptCommand.class,
      ForecastCommand.class,
      ResNetCommand.class,
      AutoencoderCommand.class,
      GanCommand.class,
      AdversarialCommand.class,
      OnnxCommand.class,
      DevicesCommand.class
    },
    footer = {
      "  search       Finds the passages nearest in meaning in your text files.",
      "  text         Learns to classify a column of text.",
      "  spark        Trains and scores a net on Apache Spark.",
      "  bench        Measures Synapt beside its peers.",
      "",
      "'samples/run COMMAND --help' lists a command's options. JAVA_HOME picks the JDK, and"
          + " JAVA_OPTS is passed to java."
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  private boolean help;

  private Main() {}

  /** Runs the sample that the arguments name, and exits with its status. */
  public static void main(String[] args) {
    int status = run(args);
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs the sample that the arguments name, and returns its exit status. */
  public static int run(String... args) {
    return execute(new Main(), withDefaultCommand(args));
  }

  /** Runs a picocli command as every sample is run, and returns its exit status. */
  public static int execute(Object command, String... args) {
    return new CommandLine(command)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(Main::explain)
        .execute(args);
  }

  private static String[] withDefaultCommand(String[] args) {
    if (args.length > 0
        && (!args[0].startsWith("-") || args[0].equals("-h") || args[0].equals("--help"))) {
      return args;
    }
    String[] toy = new String[args.length + 1];
    toy[0] = "toy";
    System.arraycopy(args, 0, toy, 1, args.length);
    return toy;
  }

  /** Bad input gets its message alone. Anything else is a bug, and keeps its stack trace. */
  private static int explain(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof CancellationException) {
      // Ctrl-C. The trainer has said where its checkpoint is.
      return 130;
    }
    if (!(failure instanceof IllegalArgumentException
        || failure instanceof IllegalStateException
        || failure instanceof UncheckedIOException)) {
      throw failure;
    }
    PrintWriter err = command.getErr();
    err.println("error: " + Objects.requireNonNullElse(failure.getMessage(), failure.toString()));
    err.flush();
    return 1;
  }
}
