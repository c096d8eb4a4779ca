package dev.synapt.samples.text;

import dev.synapt.samples.Main;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** What {@code samples/run} starts for the samples that need MiniLM. */
@Command(
    name = "samples/run",
    subcommands = {SearchCommand.class, TextCommand.class})
public final class TextSamples {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  private boolean help;

  TextSamples() {}

  /** Runs the sample that the arguments name, and exits with its status. */
  public static void main(String[] args) {
    System.exit(Main.execute(new TextSamples(), args));
  }
}
