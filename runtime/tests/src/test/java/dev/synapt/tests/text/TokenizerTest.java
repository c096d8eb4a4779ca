package dev.synapt.tests.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.text.Tokenizer;
import dev.synapt.text.Tokens;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What needs no peer: forms of the file, refusals, and texts that Rust's strings cannot hold. */
class TokenizerTest {
  private final TokenizerFile file = TokenizerFile.english();

  @TempDir Path folder;

  @Test
  void spellsWordsAndFramesAPair() {
    Tokens pair = file.read().encode("The CÄT raining", "中文?");
    assertThat(pair.ids()).isEqualTo(file.ids("[CLS] the cat rain ##ing [SEP] 中 文 [UNK] [SEP]"));
    assertThat(pair.typeIds()).containsExactly(0, 0, 0, 0, 0, 0, 1, 1, 1, 1);
  }

  @Test
  void halfASurrogatePairIsDropped() {
    assertThat(file.read().encode("c\ud83dat \ude00").ids()).isEqualTo(file.ids("[CLS] cat [SEP]"));
  }

  @Test
  void theFilesLimitIsToldButNotApplied() {
    Tokenizer tokenizer = file.with("truncation", "{\"max_length\": 4}").read();
    assertThat(tokenizer.maxTokens()).hasValue(4);
    assertThat(tokenizer.encode("the cat sat on").size()).isEqualTo(6);
    assertThatThrownBy(() -> tokenizer.encode("a", "b", 2)).hasMessageContaining("alone are 3");
  }

  @Test
  void readsTheFileAsOtherProgramsSaveIt() throws IOException {
    String json = file.json();
    String escaped = json.replace("😀", "\\ud83d\\uDE00").replace("中", "\\u4e2d");
    for (String form :
        new String[] {"\ufeff" + json, json.replace("\n", "\r\n\t") + "\r\n", escaped}) {
      Tokenizer tokenizer = Tokenizer.read(Files.writeString(folder.resolve("t.json"), form));
      assertThat(tokenizer.encode("中 😀").ids()).isEqualTo(file.ids("[CLS] 中 😀 [SEP]"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          model          | {"type": "BPE", "vocab": {}, "merges": []}   | model is BPE
          model          | {"vocab": {}, "merges": []}                  | model is BPE
          model          | {"type": "Unigram", "vocab": [["a", -1.5]]}  | model is Unigram
          model          | {"type": "WordLevel", "vocab": {}}           | model is WordLevel
          model          | null                                         | not a tokenizer.json
          model          | {"type": "WordPiece", "vocab": {"a": -1}}    | expected an id
          model          | {"type": "WordPiece", "vocab": {}, "unk_token": "?"} | not in the vocabulary
          normalizer     | {"type": "NFKC"}                             | normalizer is NFKC
          pre_tokenizer  | {"type": "Metaspace"}                        | pre_tokenizer is Metaspace
          post_processor | {"type": "ByteLevel"}                        | post_processor is ByteLevel
          added_tokens   | [{"content": 7}]                             | added_tokens[0].content
          """)
  void refusesByName(String member, String json, String message) throws IOException {
    Path path = Files.writeString(folder.resolve("t.json"), file.with(member, json).json());
    assertThatThrownBy(() -> Tokenizer.read(path))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll(path.toString(), message);
  }

  @Test
  void saysWhatElseIsWrongWithAFile() {
    byte[] json = file.json().getBytes(UTF_8);
    assertThatThrownBy(() -> Tokenizer.read(folder)).hasMessageContaining("it is a folder");
    assertThatThrownBy(() -> Tokenizer.read(folder.resolve("x"))).hasMessageContaining("no such");
    assertThatThrownBy(() -> read(new byte[0])).hasMessageContaining("it is empty");
    assertThatThrownBy(() -> read(Arrays.copyOf(json, 900))).hasMessageContaining("cut short");
    assertThatThrownBy(() -> read(file.json().getBytes(UTF_16))).hasMessageContaining("UTF-8");
    assertThatThrownBy(() -> read(("{\"a\":" + "[".repeat(100_000)).getBytes(UTF_8)))
        .hasMessageContaining("nested");
  }

  @Test
  void aDamagedFileIsReadOrRefusedButNeverCrashes() {
    byte[] json = file.json().getBytes(UTF_8);
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 3_000; round++) {
      byte[] damaged = json.clone();
      damaged[random.nextInt(json.length)] =
          round % 2 == 0 ? (byte) random.nextInt() : json[random.nextInt(json.length)];
      try {
        Tokenizer tokenizer = read(damaged);
        assertThat(Arrays.stream(tokenizer.encode("The [MASK] raining", "中 é").ids()))
            .allMatch(id -> id >= 0 && id < tokenizer.size());
      } catch (UncheckedIOException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1_000, 2_900);
  }

  private static Tokenizer read(byte[] json) {
    return Tokenizer.read(new ByteArrayInputStream(json));
  }
}
