package dev.synapt.internal;

import dev.synapt.internal.file.Checksum;
import dev.synapt.internal.file.FileErrors;
import dev.synapt.internal.file.Safetensors;
import dev.synapt.internal.file.Tensor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** How a {@link ModelFile} lies in safetensors. docs/model-files.md specifies it. */
final class ModelFormat {
  private static final String VERSION_KEY = "synapt.format";
  private static final String VERSION = "1";
  private static final String TEXT_PREFIX = "synapt.attachment.";
  private static final String ARRAY_PREFIX = "synapt:";

  private ModelFormat() {}

  static Safetensors encode(ModelFile file) {
    Map<String, Tensor> tensors = new LinkedHashMap<>(file.weights());
    Map<String, String> metadata = new TreeMap<>();
    metadata.put("format", "pt");
    metadata.put(VERSION_KEY, VERSION);
    for (Map.Entry<String, Attachment> item : new TreeMap<>(file.attachments()).entrySet()) {
      String key = item.getKey();
      if (key.contains(":")) {
        throw new IllegalArgumentException("An attachment's key may hold no colon: " + key);
      }
      metadata.put(TEXT_PREFIX + key, item.getValue().text());
      new TreeMap<>(item.getValue().arrays())
          .forEach(
              (array, values) ->
                  tensors.put(
                      ARRAY_PREFIX + key + ":" + array,
                      new Tensor(List.of(values.length), values)));
    }
    metadata.put(Checksum.KEY, Checksum.of(new Safetensors(tensors, metadata)));
    return new Safetensors(tensors, metadata);
  }

  /** Verifies the version and the checksum, if the contents have them. */
  static ModelFile decode(Safetensors contents, String name) {
    Map<String, String> metadata = contents.metadata();
    if (metadata.containsKey(VERSION_KEY) || metadata.containsKey(Checksum.KEY)) {
      verify(contents, name);
    }
    Map<String, Attachment> attachments = new TreeMap<>();
    for (Map.Entry<String, String> item : metadata.entrySet()) {
      if (item.getKey().startsWith(TEXT_PREFIX)) {
        attachments.put(
            item.getKey().substring(TEXT_PREFIX.length()),
            new Attachment(item.getValue(), new TreeMap<>()));
      }
    }
    Map<String, Tensor> weights = new LinkedHashMap<>();
    for (Map.Entry<String, Tensor> item : contents.tensors().entrySet()) {
      String tensor = item.getKey();
      if (tensor.startsWith(ARRAY_PREFIX)) {
        String[] parts = tensor.split(":", 3);
        Attachment owner = attachments.get(parts[1]);
        if (owner == null || parts.length < 3) {
          throw FileErrors.reading(name, "it has lost the metadata that " + tensor + " belongs to");
        }
        owner.arrays().put(parts[2], item.getValue().values());
      } else if (!tensor.endsWith(".num_batches_tracked")) {
        weights.put(tensor, item.getValue());
      }
    }
    return new ModelFile(name, weights, attachments);
  }

  private static void verify(Safetensors contents, String name) {
    String version = contents.metadata().get(VERSION_KEY);
    if (version != null && !version.equals(VERSION)) {
      throw FileErrors.reading(
          name,
          "it has format version "
              + version
              + ", and this runtime reads version "
              + VERSION
              + ". Use a newer synapt-runtime");
    }
    if (!Checksum.of(contents).equals(contents.metadata().get(Checksum.KEY))) {
      throw FileErrors.reading(
          name, "its checksum does not match, so it was damaged or altered after it was saved");
    }
  }
}
