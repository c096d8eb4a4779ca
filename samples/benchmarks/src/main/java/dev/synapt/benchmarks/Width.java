package dev.synapt.benchmarks;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** The vector instructions that every contender in a table may use. */
enum Width {
  WIDEST(List.of(), Map.of()),
  AVX2(
      List.of("-XX:UseAVX=2"),
      Map.of(
          "ATEN_CPU_CAPABILITY", "avx2",
          "ONEDNN_MAX_CPU_ISA", "AVX2",
          "MKL_ENABLE_INSTRUCTIONS", "AVX2",
          "OPENBLAS_CORETYPE", "Haswell",
          "XLA_FLAGS", "--xla_cpu_max_isa=AVX2"));

  private static final int AVX2_BITS = 256;

  private final List<String> jvmOptions;
  private final Map<String, String> environment;

  Width(List<String> jvmOptions, Map<String, String> environment) {
    this.jvmOptions = jvmOptions;
    this.environment = environment;
  }

  /** Those that differ on this processor. */
  static List<Width> distinct() {
    return AVX2.possible() && AVX2.narrows() ? List.of(WIDEST, AVX2) : List.of(WIDEST);
  }

  boolean possible() {
    boolean x86 = Set.of("amd64", "x86_64").contains(System.getProperty("os.arch"));
    return this == WIDEST || (x86 && Peak.vectorBits() >= AVX2_BITS);
  }

  int bits() {
    return this == AVX2 ? AVX2_BITS : Peak.vectorBits();
  }

  boolean narrows() {
    return bits() < Peak.vectorBits();
  }

  List<String> jvmOptions() {
    return jvmOptions;
  }

  Map<String, String> environment() {
    return environment;
  }

  /** What the table calls a peer. ONNX Runtime picks its kernels by the processor alone. */
  String label(Library peer) {
    return peer == Library.ONNX_RUNTIME ? unheld(peer.title()) : peer.title();
  }

  /** What the table calls a peer that has no setting for its width. */
  String unheld(String title) {
    return narrows() ? title + " at full width" : title;
  }
}
