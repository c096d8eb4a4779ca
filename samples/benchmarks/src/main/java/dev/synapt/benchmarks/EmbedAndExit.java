package dev.synapt.benchmarks;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.onnx.allminilml6v2.AllMiniLmL6V2EmbeddingModel;
import dev.synapt.minilm.MiniLm;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The whole program whose run is timed: it embeds some texts with either library, and ends. */
final class EmbedAndExit {
  static final String OURS = "Synapt";
  static final String PEER = "LangChain4j";
  static final String SEPARATOR = "\0";

  private EmbedAndExit() {}

  /**
   * Takes the library, the file of texts and a file for the reply: the most bytes that were
   * resident, or 0 if the system does not tell, and the last text's vector.
   */
  public static void main(String[] args) throws IOException {
    List<String> texts = List.of(Files.readString(Path.of(args[1])).split(SEPARATOR));
    float[] last =
        args[0].equals(OURS)
            ? MiniLm.embedder().embedAll(texts)[texts.size() - 1]
            : Peer.last(texts);
    try (DataOutputStream out = new DataOutputStream(Files.newOutputStream(Path.of(args[2])))) {
      out.writeLong(peakResident());
      for (float value : last) {
        out.writeFloat(value);
      }
    }
    // The peer's idle threads would keep its JVM for another second.
    System.exit(0);
  }

  private static long peakResident() throws IOException {
    Path status = Path.of("/proc/self/status");
    for (String line : Files.exists(status) ? Files.readAllLines(status) : List.<String>of()) {
      if (line.startsWith("VmHWM:")) {
        return 1024 * Long.parseLong(line.replace("VmHWM:", "").replace("kB", "").strip());
      }
    }
    return 0;
  }

  /** A class of its own, so that Synapt's JVM loads nothing of LangChain4j. */
  private static final class Peer {
    static float[] last(List<String> texts) {
      List<TextSegment> segments = texts.stream().map(TextSegment::from).toList();
      List<Embedding> all = new AllMiniLmL6V2EmbeddingModel().embedAll(segments).content();
      return all.get(all.size() - 1).vector();
    }
  }
}
