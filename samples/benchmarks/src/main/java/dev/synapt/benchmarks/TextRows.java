package dev.synapt.benchmarks;

import dev.synapt.data.Table;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The rows on MiniLM: warm against ONNX Runtime, and whole JVMs against LangChain4j. */
final class TextRows {
  private record Launch(double seconds, long residentBytes, float[] vector) {}

  private record Launches(List<Launch> ours, List<Launch> peers) {
    Figures figures(Lab lab) {
      return Figures.of(
          Unit.SECONDS, timing(ours), lab.width().unheld(EmbedAndExit.PEER), timing(peers));
    }

    private static Timing timing(List<Launch> launches) {
      return Timing.ofAttempts(launches.stream().map(Launch::seconds).toList());
    }
  }

  private TextRows() {}

  static List<Row> all() {
    return List.of(
        warm(16, false),
        warm(128, false),
        warm(16, true),
        warm(128, true),
        new Row(
            "minilm-first",
            "New JVM to MiniLM's first vector",
            lab -> race(lab, List.of("I am still waiting for my new card.")).figures(lab)),
        new Row(
            "minilm-banking",
            "New JVM embeds Banking77's training texts",
            lab -> banking(lab).figures(lab)),
        new Row("minilm-banking-memory", "Most memory resident meanwhile", TextRows::memory));
  }

  private static Row warm(int tokens, boolean int8) {
    Encoding ours = new Encoding(Library.SYNAPT, false, tokens);
    Encoding peer = new Encoding(Library.ONNX_RUNTIME, int8, tokens);
    return new Row(
        "minilm-" + tokens + (int8 ? "-int8" : ""),
        "MiniLM in float32, " + tokens + " tokens",
        lab ->
            Figures.of(
                    Unit.MILLISECONDS,
                    lab.time(ours),
                    lab.width().unheld(peer.title()),
                    lab.time(peer))
                .atShareOfPeak(lab.time(ours).speed() * ours.operations() / lab.peak()));
  }

  private static Launches banking(Lab lab) throws IOException {
    Path file = Elsewhere.SHARED.file("data", "banking77", "train.csv");
    return lab.once(file, Launches.class, same -> race(same, Table.read(file).column("text")));
  }

  private static Figures memory(Lab lab) throws IOException {
    double ours = megabytes(banking(lab).ours());
    double peers = megabytes(banking(lab).peers());
    if (ours == 0) {
      throw new Unavailable("only Linux tells a process its peak");
    }
    return Figures.of(
        Unit.number(ours) + " MB", EmbedAndExit.PEER, Unit.number(peers) + " MB", peers / ours);
  }

  private static double megabytes(List<Launch> launches) {
    return launches.stream().mapToLong(Launch::residentBytes).max().orElseThrow() / 1e6;
  }

  /** The two take turns. */
  private static Launches race(Lab lab, List<String> texts) throws IOException {
    Path file = lab.scratch().resolve("texts");
    Files.writeString(file, String.join(EmbedAndExit.SEPARATOR, texts));
    List<Launch> ours = new ArrayList<>();
    List<Launch> peers = new ArrayList<>();
    for (int attempt = 0; attempt < Timing.ATTEMPTS; attempt++) {
      ours.add(launch(lab, NewJvm.SYNAPT, EmbedAndExit.OURS, file));
      peers.add(launch(lab, NewJvm.LANGCHAIN4J, EmbedAndExit.PEER, file));
      Agreement.require(EmbedAndExit.PEER, peers.get(attempt).vector(), ours.get(attempt).vector());
    }
    return new Launches(ours, peers);
  }

  private static Launch launch(Lab lab, NewJvm jvm, String library, Path texts) throws IOException {
    Path reply = lab.scratch().resolve("reply");
    List<String> arguments = List.of(library, texts.toString(), reply.toString());
    double seconds = lab.processes().run(jvm.command(lab, EmbedAndExit.class, arguments));
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(reply));
    long resident = bytes.getLong();
    float[] vector = new float[bytes.remaining() / Float.BYTES];
    bytes.asFloatBuffer().get(vector);
    return new Launch(seconds, resident, vector);
  }
}
