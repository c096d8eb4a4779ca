package dev.synapt.tests.text;

import dev.synapt.text.Tokenizer;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A {@code tokenizer.json} of BERT's kind, whose parts a test can change. */
final class TokenizerFile {

  private static final String TEMPLATE =
      """
      {"type": "TemplateProcessing", "single": [CLS0, A0, SEP0], "pair": [CLS0, A0, SEP0, B1, SEP1],
       "special_tokens": {"[CLS]": {"id": "[CLS]", "ids": [2], "tokens": ["[CLS]"]},
                          "[SEP]": {"id": "[SEP]", "ids": [3], "tokens": ["[SEP]"]}}}"""
          .replaceAll("(CLS|SEP)(\\d)", "{\"SpecialToken\": {\"id\": \"[$1]\", \"type_id\": $2}}")
          .replaceAll("([AB])(\\d)", "{\"Sequence\": {\"id\": \"$1\", \"type_id\": $2}}");

  private final Map<String, Integer> ids = new LinkedHashMap<>();
  private final List<String> added = new ArrayList<>();
  private final Map<String, String> parts = new LinkedHashMap<>();

  /** An uncased one with these tokens after the special ones. */
  TokenizerFile(Collection<String> tokens) {
    for (String special : List.of("[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]")) {
      ids.put(special, ids.size());
      add(special, false, false, false);
    }
    tokens.forEach(token -> ids.putIfAbsent(token, ids.size()));
    normalizing(true, true, null, true);
    with("pre_tokenizer", "{\"type\": \"BertPreTokenizer\"}");
    with("post_processor", TEMPLATE);
  }

  /** A few English words, the letters to spell any other, and two ideographs. */
  static TokenizerFile english() {
    List<String> tokens = new ArrayList<>();
    tokens.addAll(List.of("the cat dog sat on mat ran in park rain fell all day".split(" ")));
    tokens.addAll(List.of("query", "passage", ":", ".", "##ing", "中", "文", "é", "😀"));
    for (char letter = 'a'; letter <= 'z'; letter++) {
      tokens.addAll(List.of("" + letter, "##" + letter));
    }
    return new TokenizerFile(tokens);
  }

  /** Sets a member of the file to that JSON. */
  TokenizerFile with(String member, String json) {
    parts.put(member, json);
    return this;
  }

  TokenizerFile normalizing(boolean clean, boolean chinese, Boolean strip, boolean lower) {
    return with(
        "normalizer",
        """
        {"type": "BertNormalizer", "clean_text": %s, "handle_chinese_chars": %s,
         "strip_accents": %s, "lowercase": %s}"""
            .formatted(clean, chinese, strip, lower));
  }

  /** Adds a token that is found before the text is split into words. */
  TokenizerFile add(String content, boolean normalized, boolean singleWord, boolean strips) {
    added.add(
        """
        {"id": %s, "content": %s, "normalized": %s, "special": %s, "single_word": %s,
         "lstrip": %6$s, "rstrip": %6$s}"""
            .formatted(
                ids.getOrDefault(content, ids.size() + added.size() - 5),
                quoted(content),
                normalized,
                !normalized,
                singleWord,
                strips));
    return this;
  }

  /** The ids of tokens that spaces part. */
  long[] ids(String tokens) {
    return List.of(tokens.split(" ")).stream().mapToLong(ids::get).toArray();
  }

  String json() {
    Map<String, String> members = new LinkedHashMap<>();
    members.put("version", "\"1.0\"");
    members.put("added_tokens", added.toString());
    members.put(
        "model",
        """
        {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##",
         "max_input_chars_per_word": 100, "vocab": %s}"""
            .formatted(object(ids)));
    members.putAll(parts);
    return object(members);
  }

  InputStream stream() {
    return new ByteArrayInputStream(json().getBytes(StandardCharsets.UTF_8));
  }

  Tokenizer read() {
    return Tokenizer.read(stream());
  }

  private static String object(Map<String, ?> members) {
    return members.entrySet().stream()
        .map(member -> quoted(member.getKey()) + ": " + member.getValue())
        .collect(Collectors.joining(",\n", "{", "}"));
  }

  private static String quoted(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char c : text.toCharArray()) {
      json.append(c < ' ' || c == '"' || c == '\\' ? "\\u%04x".formatted((int) c) : c);
    }
    return json + "\"";
  }
}
