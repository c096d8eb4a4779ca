package dev.synapt.benchmarks;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** Runs the comparison and prints its table. {@code samples/run bench} starts it. */
@Command(
    name = "samples/run bench",
    description = {
      "Measures Synapt beside its peers, and prints a Markdown table.",
      "Progress goes to standard error. The status is 1 if a row could not be measured for any"
          + " reason but a missing device, file or peer, and 0 otherwise."
    })
public final class Compare implements Callable<Integer> {
  @Parameters(
      paramLabel = "ROW-PATTERN",
      description = "Runs the rows whose names contain one of these regular expressions, else all.")
  private List<Pattern> patterns = new ArrayList<>();

  @Option(names = "--list", description = "Names the rows, and runs nothing.")
  private boolean list;

  @Option(
      names = "-J",
      paramLabel = "OPTION",
      description = "An option for the JVMs that time Synapt, such as -J-XX:+UseParallelGC.")
  private List<String> options = new ArrayList<>();

  @Option(
      names = "--width",
      paramLabel = "WIDTH",
      description =
          "Prints a table for vectors of this width: widest or avx2. The default is both where the processor has AVX-512.")
  private List<Width> widths = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  private boolean help;

  private final CommandLine commandLine = new CommandLine(this);

  Compare() {}

  /** Takes the row patterns and options that {@code --help} describes. */
  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    System.exit(new Compare().execute(out, err, args));
  }

  int execute(PrintWriter out, PrintWriter err, String... args) {
    return commandLine
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOut(out)
        .setErr(err)
        .execute(args);
  }

  @Override
  public Integer call() throws IOException {
    List<Row> rows = chosen();
    if (list) {
      rows.forEach(
          row -> commandLine.getOut().printf(Locale.ROOT, "%-26s%s%n", row.name(), row.work()));
      return 0;
    }
    if (!widths.stream().allMatch(Width::possible)) {
      throw new ParameterException(commandLine, "This JVM does not use AVX2.");
    }
    Path home = Path.of(System.getProperty("synapt.samples.home", "."));
    Path scratch = Files.createTempDirectory("synapt-bench");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(scratch)));
    int status = 0;
    for (Width width : widths.isEmpty() ? Width.distinct() : widths) {
      Path folder = Files.createTempDirectory(scratch, width.name());
      status |= print(rows, new Lab(home, folder, options, width, commandLine.getErr()));
    }
    return status;
  }

  /** Measures one table, and returns the exit status. */
  private int print(List<Row> rows, Lab lab) {
    PrintWriter out = commandLine.getOut();
    PrintWriter err = commandLine.getErr();
    String machine = machine(lab);
    err.println(machine);

    int status = 0;
    List<String> lines = new ArrayList<>();
    for (Row row : rows) {
      err.printf(Locale.ROOT, "[%d/%d] %s%n", lines.size() + 1, rows.size(), row.name());
      try {
        lines.add(Table.measured(row, row.measure().in(lab)));
      } catch (Unavailable e) {
        err.println("  Unavailable: " + e.getMessage());
        lines.add(Table.unmeasured(row, "Unavailable: " + e.getMessage()));
      } catch (IOException | RuntimeException e) {
        err.println("  Failed: " + e);
        lines.add(Table.unmeasured(row, "Failed: " + e.getMessage()));
        status = 1;
      }
    }
    out.printf(Locale.ROOT, "%n%s%n%n%s%n", machine, Table.header());
    lines.forEach(out::println);
    return status;
  }

  private List<Row> chosen() {
    List<Row> all = Rows.all();
    for (Pattern pattern : patterns) {
      if (all.stream().map(Row::name).noneMatch(pattern.asPredicate())) {
        throw new ParameterException(
            commandLine, "No row's name contains \"" + pattern + "\". --list names the rows.");
      }
    }
    return patterns.isEmpty()
        ? all
        : all.stream()
            .filter(row -> patterns.stream().anyMatch(each -> each.matcher(row.name()).find()))
            .toList();
  }

  private String machine(Lab lab) {
    return String.format(
        Locale.ROOT,
        "%s %s on %s %s, %d cores, %d-bit vectors. One core peaks at %.0f GFLOP/s.%s",
        System.getProperty("java.vm.name"),
        System.getProperty("java.version"),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        Runtime.getRuntime().availableProcessors(),
        lab.width().bits(),
        lab.peak() / 1e9,
        options.isEmpty() ? "" : " Synapt ran with `" + String.join(" ", options) + "`.");
  }

  /** Also on Ctrl-C, or when only this process is told to end. */
  private static void cleanUp(Path scratch) {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    FileUtils.deleteQuietly(scratch.toFile());
  }
}
