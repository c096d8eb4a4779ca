package dev.synapt.text;

import java.util.List;

/** The special tokens around one text or a pair, as in {@code [CLS] A [SEP] B [SEP]}. */
final class Frame {
  private static final int FIRST = -1;
  private static final int SECOND = -2;

  /** Each is an id, or stands for the first or the second text. */
  private final int[] parts;

  private final int[] types;

  private Frame(int[] parts, int[] types) {
    this.parts = parts;
    this.types = types;
  }

  /** The frame that a file's {@code post_processor} gives to one text, or to a pair. */
  static Frame of(Section processor, boolean pair) {
    if (!processor.exists()) {
      return pair ? new Frame(new int[] {FIRST, SECOND}, new int[] {0, 1}) : untyped(FIRST);
    }
    String kind = processor.get("type").text();
    if (kind.equals("TemplateProcessing")) {
      return template(processor, pair);
    }
    if (!kind.equals("BertProcessing") && !kind.equals("RobertaProcessing")) {
      throw processor.unsupported(kind, "TemplateProcessing, BertProcessing and RobertaProcessing");
    }
    int cls = idOf(processor.get("cls"));
    int sep = idOf(processor.get("sep"));
    if (!pair) {
      return untyped(cls, FIRST, sep);
    }
    return kind.equals("BertProcessing")
        ? new Frame(new int[] {cls, FIRST, sep, SECOND, sep}, new int[] {0, 0, 0, 1, 1})
        : untyped(cls, FIRST, sep, sep, SECOND, sep);
  }

  private static Frame untyped(int... parts) {
    return new Frame(parts, new int[parts.length]);
  }

  private static int idOf(Section token) {
    List<Section> items = token.items();
    if (items.size() != 2) {
      throw token.wrong("should be a token and its id");
    }
    return items.get(1).count();
  }

  private static Frame template(Section processor, boolean pair) {
    Section template = processor.get(pair ? "pair" : "single");
    Ids parts = new Ids();
    Ids types = new Ids();
    String texts = "";
    for (Section item : template.items()) {
      Section text = item.get("Sequence");
      Section special = item.get("SpecialToken");
      if (text.exists()) {
        texts += text.get("id").text();
        parts.add(text.get("id").text().equals("A") ? FIRST : SECOND);
        types.add(text.get("type_id").count());
        continue;
      }
      Section ids = processor.get("special_tokens").get(special.get("id").text()).get("ids");
      if (!ids.exists()) {
        throw ids.wrong("is missing");
      }
      for (Section id : ids.items()) {
        parts.add(id.count());
        types.add(special.get("type_id").count());
      }
    }
    if (pair ? !texts.equals("AB") && !texts.equals("BA") : !texts.equals("A")) {
      throw template.wrong(pair ? "should hold A and B once each" : "should hold A once");
    }
    return new Frame(parts.toArray(), types.toArray());
  }

  /** The number of special tokens. */
  int size() {
    int size = 0;
    for (int part : parts) {
      size += part >= 0 ? 1 : 0;
    }
    return size;
  }

  int largestId() {
    int largest = 0;
    for (int part : parts) {
      largest = Math.max(largest, part);
    }
    return largest;
  }

  Tokens around(int[] first, int[] second) {
    int[] ids = new int[size() + first.length + second.length];
    int[] typeIds = new int[ids.length];
    int at = 0;
    for (int i = 0; i < parts.length; i++) {
      for (int id :
          parts[i] == FIRST ? first : parts[i] == SECOND ? second : new int[] {parts[i]}) {
        ids[at] = id;
        typeIds[at++] = types[i];
      }
    }
    return new Tokens(ids, typeIds);
  }
}
