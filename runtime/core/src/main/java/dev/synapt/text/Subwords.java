package dev.synapt.text;

/**
 * What sets one kind of tokenizer apart: how normalised text becomes ids. Added tokens, the frame
 * of special tokens and cutting are common to all kinds.
 */
interface Subwords {
  /** The kind that the file's {@code model} and {@code pre_tokenizer} describe. */
  static Subwords of(Section file) {
    Section model = file.get("model");
    if (!model.exists()) {
      throw new IllegalArgumentException("it has no \"model\", so it is not a tokenizer.json.");
    }
    String kind = model.get("type").text(unnamedKind(model));
    if (!kind.equals("WordPiece")) {
      throw model.unsupported(kind, "WordPiece, the kind that BERT uses");
    }
    return new WordPiece(model, file.get("pre_tokenizer"));
  }

  /** Early files do not name their kind. */
  private static String unnamedKind(Section model) {
    if (model.get("merges").exists()) {
      return "BPE";
    }
    if (model.get("vocab").isList()) {
      return "Unigram";
    }
    return model.get("continuing_subword_prefix").exists() ? "WordPiece" : "WordLevel";
  }

  Vocabulary vocabulary();

  /** Appends the ids of that part of the text. It may stop once there are {@code enough}. */
  void encode(String text, int from, int to, Ids ids, int enough);

  /** Whether the token goes on with the word before it. */
  boolean continuesWord(int id);
}
