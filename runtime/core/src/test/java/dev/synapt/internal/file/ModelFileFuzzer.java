package dev.synapt.internal.file;

import dev.synapt.annotation.Loss;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.SharedEngine;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Packing;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.internal.train.Checkpoint;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Jazzer's target: any bytes are either refused by name, or read and written back unchanged. */
public final class ModelFileFuzzer {
  private static final TensorSpec WEIGHT =
      new TensorSpec(
          0,
          "y",
          "weight",
          List.of(1, 2),
          TensorSpec.Role.WEIGHT,
          0,
          1,
          new Packing(2, List.of(1, 2), List.of()));
  private static final LayerSpec LAYER =
      new LayerSpec("y", "Dense", List.of("input"), List.of(1), "NONE", Map.of(), List.of(WEIGHT));
  private static final ModelState MODEL =
      new Outline(new NetSpec("Line", List.of(2), Loss.QUADRATIC, List.of(LAYER)), Map.of());

  private ModelFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
    Checkpoint checkpoint;
    try {
      checkpoint = Checkpoint.of(ModelFile.read(new ByteArrayInputStream(bytes), "fuzzed"), MODEL);
    } catch (UncheckedIOException | IllegalArgumentException refusal) {
      if (!refusal.getMessage().matches("(?s)Cannot (load|resume from) fuzzed.*")) {
        throw refusal;
      }
      return;
    }
    checkpoint.arrays().values().forEach(Checkpoint::unpack);
    byte[] once = bytes(checkpoint.toFile(MODEL).encode());
    byte[] twice = bytes(ModelFile.read(new ByteArrayInputStream(once), "written").encode());
    if (!Arrays.equals(once, twice)) {
      throw new AssertionError("A file changed when it was read and written again.");
    }
  }

  /** A checkpoint, and the same without its checksum, so that mutations get past that. */
  static List<byte[]> seeds() throws IOException {
    float[] values = {1, 2};
    Checkpoint checkpoint =
        new Checkpoint(
            7, Map.of("y.weight", values), Map.of("moment0.y.weight", values), Map.of("seed", "1"));
    Safetensors whole = checkpoint.toFile(MODEL).encode();
    Map<String, String> unchecked = Map.of("synapt.attachment.checkpoint", "step=7\nseed=1");
    return List.of(bytes(whole), bytes(new Safetensors(whole.tensors(), unchecked)));
  }

  private static byte[] bytes(Safetensors contents) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    contents.write(out);
    return out.toByteArray();
  }

  /** A net's structure without weights, which is all that reading a checkpoint looks at. */
  private record Outline(NetSpec spec, Map<String, Attachment> attachments) implements ModelState {
    @Override
    public SharedEngine engine() {
      throw new AssertionError("Reading a checkpoint must leave the weights alone.");
    }
  }
}
