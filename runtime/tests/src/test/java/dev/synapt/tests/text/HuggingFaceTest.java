package dev.synapt.tests.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import ai.djl.engine.EngineException;
import ai.djl.huggingface.tokenizers.Encoding;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import dev.synapt.text.Tokenizer;
import dev.synapt.text.Tokens;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares the tokenizer with Hugging Face's own, on generated text. */
class HuggingFaceTest {
  private static final List<int[]> ALPHABETS =
      Stream.of(
              "abcde",
              "abcdeABCDE019",
              "aéÉèñÅßẞİıǅﬁŒøệ\u0301\u0308\u0323\u0345",
              "αΑςσΣάΐ;·ёЁйЖ",
              "中文日本語㐀豈𠀀𫠠がガｶー。、",
              "한국어각",
              "नमस्तेक़ी่น้ำسَلامשָׁ",
              "😀👩\u200d💻🏽❤\ufe0f🇩🇪\u20e3",
              "\0\1\13\14\33\177\u0085\u00ad\u200b\u200e\ufeff\ufffd\ue000\u0378",
              " \t\n\r\u00a0\u2003\u2028\u3000",
              ".,!?'\"#[]$^`~-_¿«—…€©")
          .map(letters -> letters.codePoints().toArray())
          .toList();
  private static final List<String> ADDED =
      List.of(
          "[SEP]", "[CLS]", "[MASK]", "[sep]", "[SE", "<x>", "<x>y", "Café", "CAFE", "bad", "##");

  static Stream<Named<UnaryOperator<TokenizerFile>>> kinds() {
    String ends = "\"cls\": [\"[CLS]\", 2], \"sep\": [\"[SEP]\", 3]";
    String roberta = "\"trim_offsets\": true, \"add_prefix_space\": false, " + ends;
    return Stream.of(
        kind("uncased", file -> file),
        kind("cased", file -> file.normalizing(true, true, null, false)),
        kind("uncased with accents", file -> file.normalizing(true, true, false, true)),
        kind("cased without accents", file -> file.normalizing(true, false, true, false)),
        kind("unclean", file -> file.normalizing(false, true, null, true)),
        kind("bare", file -> file.with("normalizer", "null").with("post_processor", "null")),
        kind(
            "BertProcessing",
            file -> file.with("post_processor", "{\"type\": \"BertProcessing\", " + ends + "}")),
        kind(
            "RobertaProcessing",
            file ->
                file.with("post_processor", "{\"type\": \"RobertaProcessing\", " + roberta + "}")),
        kind(
            "added tokens",
            file ->
                file.add("<x>", false, false, true)
                    .add("<x>y", false, false, false)
                    .add("Café", true, false, false)
                    .add("bad", true, true, false)));
  }

  private static Named<UnaryOperator<TokenizerFile>> kind(
      String name, UnaryOperator<TokenizerFile> change) {
    return Named.of(name, change);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void textsAndPairsGetTheSameIds(UnaryOperator<TokenizerFile> kind) throws IOException {
    Random random = new Random(16);
    TokenizerFile file = kind.apply(new TokenizerFile(vocabulary(random)));
    Tokenizer ours = file.read();
    try (HuggingFaceTokenizer theirs = huggingFace(file, "false", 512)) {
      for (int round = 0; round < 500; round++) {
        String a = text(random);
        String b = text(random);
        assertSame(a, ours.encode(a), theirs.encode(a));
        assertSame(a + "|" + b, ours.encode(a, b), theirs.encode(a, b));
      }
    }
    for (int limit : new int[] {11, 24}) {
      try (HuggingFaceTokenizer theirs = huggingFace(file, "true", limit)) {
        for (int round = 0; round < 100; round++) {
          String a = text(random);
          String b = text(random);
          assertSame(a, ours.encode(a, limit), theirs.encode(a));
          assertSame(a + "|" + b, ours.encode(a, b, limit), theirs.encode(a, b));
        }
      }
    }
  }

  /** The vocabulary has all characters before the ideographs, so a wrong case or accent shows. */
  @Test
  void everyCharacterIsDroppedSplitOffOrChangedAlike() throws IOException {
    List<String> tokens = new ArrayList<>();
    IntStream.range(0, 0x3400)
        .filter(Character::isDefined)
        .forEach(c -> tokens.addAll(List.of(Character.toString(c), "##" + Character.toString(c))));
    TokenizerFile file = new TokenizerFile(tokens);
    Tokenizer ours = file.read();
    List<String> different = new ArrayList<>();
    try (HuggingFaceTokenizer theirs = huggingFace(file, "false", 512)) {
      for (int block = 0; block <= Character.MAX_CODE_POINT; block += 64) {
        // Planes 4 to 13 are empty, and 15 and 16 are private: their blocks' edges will do.
        int step = block < 0x32000 || block >> 12 == 0xE0 ? 1 : 63;
        List<String> words =
            IntStream.iterate(block, c -> c + step)
                .limit(63 / step + 1)
                .filter(c -> Character.getType(c) != Character.SURROGATE)
                .mapToObj(c -> "a" + Character.toString(c) + "b")
                .toList();
        String text = String.join(" ", words);
        if (!Arrays.equals(ours.encode(text).ids(), theirs.encode(text).getIds())) {
          words.stream()
              .filter(word -> !Arrays.equals(ours.encode(word).ids(), theirs.encode(word).getIds()))
              .forEach(word -> different.add(Integer.toHexString(word.codePointAt(1))));
        }
      }
    }
    assertThat(different).isEmpty();
  }

  private static void assertSame(String text, Tokens ours, Encoding theirs) {
    if (!Arrays.equals(ours.ids(), theirs.getIds())
        || !Arrays.equals(ours.typeIds(), theirs.getTypeIds())) {
      String shown =
          text.codePoints()
              .mapToObj(c -> c >= ' ' && c <= '~' ? Character.toString(c) : "{%x}".formatted(c))
              .collect(Collectors.joining());
      assertThat(ours.ids()).as(shown).isEqualTo(theirs.getIds());
      assertThat(ours.typeIds()).as(shown).isEqualTo(theirs.getTypeIds());
    }
  }

  private static HuggingFaceTokenizer huggingFace(TokenizerFile file, String cuts, int limit)
      throws IOException {
    Map<String, String> options =
        Map.of("truncation", cuts, "padding", "false", "maxLength", Integer.toString(limit));
    try {
      return HuggingFaceTokenizer.newInstance(file.stream(), options);
    } catch (EngineException e) {
      if (System.getenv("SYNAPT_REQUIRE_ALL") != null) {
        throw e;
      }
      return abort("Hugging Face's tokenizer has no native library for this machine");
    }
  }

  /** Most characters in each of their forms, and some longer pieces. */
  private static List<String> vocabulary(Random random) {
    List<String> tokens = new ArrayList<>(List.of("a", "##a"));
    for (int[] alphabet : ALPHABETS) {
      String letters = new String(alphabet, 0, alphabet.length);
      letters += Normalizer.normalize(letters, Normalizer.Form.NFD);
      int[] forms = (letters + letters.toLowerCase(Locale.ROOT)).codePoints().distinct().toArray();
      for (String mark : List.of("", "##")) {
        for (int form : forms) {
          if (random.nextInt(12) > 0) {
            tokens.add(mark + Character.toString(form));
          }
          tokens.add(mark + word(random, forms, 2 + random.nextInt(2)));
        }
      }
    }
    return tokens;
  }

  private static String text(Random random) {
    StringBuilder text = new StringBuilder();
    for (int parts = random.nextInt(12); parts > 0; parts--) {
      int[] alphabet = ALPHABETS.get(random.nextInt(ALPHABETS.size()));
      text.append(
          switch (random.nextInt(20)) {
            case 0 -> "a".repeat(98 + random.nextInt(5));
            case 1 -> word(random, alphabet, 95 + random.nextInt(10));
            case 2, 3, 4 -> ADDED.get(random.nextInt(ADDED.size()));
            default -> word(random, alphabet, 1 + random.nextInt(6));
          });
      text.append(random.nextBoolean() ? " " : "");
    }
    return text.toString();
  }

  private static String word(Random random, int[] alphabet, int length) {
    int[] letters = random.ints(length, 0, alphabet.length).map(i -> alphabet[i]).toArray();
    return new String(letters, 0, length);
  }
}
