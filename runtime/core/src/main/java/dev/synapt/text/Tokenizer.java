package dev.synapt.text;

import dev.synapt.internal.data.BadFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;

/**
 * Gives a text the ids that Hugging Face's tokenizer gives it. It reads BERT's kind of {@code
 * tokenizer.json}, WordPiece, and refuses other kinds by name. It is immutable and thread-safe.
 *
 * <pre>{@code
 * Tokenizer tokenizer = Tokenizer.read(Path.of("tokenizer.json"));
 * long[] ids = tokenizer.encode("Hello, world").ids();   // [101, 7592, 1010, 2088, 102]
 * }</pre>
 *
 * <p>It never pads, and cuts only when given a limit, whatever the file says of either.
 */
public final class Tokenizer {
  private static final int[] NOTHING = {};
  private static final int LARGEST_FILE = 1 << 27;

  private final byte[] json;
  private final Subwords subwords;
  private final BertNormalizer normalizer;
  private final AddedTokens rawTokens = new AddedTokens();
  private final AddedTokens normalizedTokens = new AddedTokens();
  private final Frame single;
  private final Frame pair;
  private final OptionalInt maxTokens;
  private final int largestId;

  private Tokenizer(byte[] json) {
    this.json = json;
    Section file = new Section("", JsonReader.parse(json));
    subwords = Subwords.of(file);
    normalizer = new BertNormalizer(file.get("normalizer"));
    single = Frame.of(file.get("post_processor"), false);
    pair = Frame.of(file.get("post_processor"), true);
    Section limit = file.get("truncation").get("max_length");
    maxTokens = limit.exists() ? OptionalInt.of(limit.count()) : OptionalInt.empty();
    largestId =
        Math.max(
            Math.max(subwords.vocabulary().largestId(), add(file.get("added_tokens"))),
            Math.max(single.largestId(), pair.largestId()));
  }

  /**
   * Returns the largest id. Like Hugging Face, it numbers the tokens that the vocabulary lacks on
   * from its end, whatever ids the file gives them.
   */
  private int add(Section addedTokens) {
    Map<String, Integer> known = new HashMap<>();
    int largest = subwords.vocabulary().size() - 1;
    for (Section token : addedTokens.items()) {
      String content = token.get("content").text();
      if (content.isEmpty() || known.containsKey(content)) {
        continue;
      }
      int listed = subwords.vocabulary().id(content);
      int id = listed == Vocabulary.ABSENT ? largest + 1 : listed;
      known.put(content, id);
      largest = Math.max(largest, id);
      boolean normalized = token.get("normalized").flag(!token.get("special").flag(false));
      String sought = normalized ? normalizer.apply(content, 0, content.length()) : content;
      (normalized ? normalizedTokens : rawTokens)
          .add(new AddedTokens.Token(sought, id, token.get("single_word").flag(false)));
    }
    return largest;
  }

  /**
   * Reads a {@code tokenizer.json}.
   *
   * @throws java.io.UncheckedIOException if the file is unreadable, damaged or of another kind
   */
  public static Tokenizer read(Path file) {
    if (Files.isDirectory(file)) {
      throw BadFile.of(file, "it is a folder. Name the tokenizer.json in it.");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file);
    } catch (IOException e) {
      throw BadFile.of(file, e);
    }
  }

  /**
   * Reads a {@code tokenizer.json} from a stream, such as a resource's, and leaves it open.
   *
   * @throws java.io.UncheckedIOException if the stream is unreadable, damaged or of another kind
   */
  public static Tokenizer read(InputStream in) {
    Objects.requireNonNull(in, "The tokenizer's stream is null. Is the resource's name right?");
    return read(in, "The tokenizer's stream");
  }

  private static Tokenizer read(InputStream in, Object source) {
    try {
      byte[] json = in.readNBytes(LARGEST_FILE);
      if (json.length == LARGEST_FILE) {
        throw BadFile.of(source, "at 128 MiB or more, it is too large to be a tokenizer.json.");
      }
      return new Tokenizer(json);
    } catch (IOException e) {
      throw BadFile.of(source, e);
    } catch (IllegalArgumentException e) {
      throw BadFile.of(source, String.valueOf(e.getMessage()));
    }
  }

  /** A copy of the {@code tokenizer.json} that it was read from. */
  public byte[] toJson() {
    return json.clone();
  }

  /** One more than the largest id: the number of rows that a model's table of tokens needs. */
  public int size() {
    return (int) Math.min(Integer.MAX_VALUE, largestId + 1L);
  }

  /** The length at which the file asks for texts to be cut, special tokens included. */
  public OptionalInt maxTokens() {
    return maxTokens;
  }

  /** All of a text's tokens. */
  public Tokens encode(String text) {
    return encode(text, Integer.MAX_VALUE);
  }

  /** A text's tokens, cut at its end so that there are at most that many with the special ones. */
  public Tokens encode(String text, int maxTokens) {
    return framed(bare(text, room(single, maxTokens)));
  }

  /** All the tokens of a pair, such as a question and a passage. */
  public Tokens encode(String first, String second) {
    return encode(first, second, Integer.MAX_VALUE);
  }

  /** A pair's tokens, at most that many. The longer text loses its end first. */
  public Tokens encode(String first, String second, int maxTokens) {
    int room = room(pair, maxTokens);
    int[] a = bare(first, Integer.MAX_VALUE);
    int[] b = bare(second, Integer.MAX_VALUE);
    int shorter = Math.min(Math.min(a.length, b.length), room / 2);
    int longer = Math.min(Math.max(a.length, b.length), room - shorter);
    boolean firstIsLonger = a.length > b.length;
    return pair.around(
        Arrays.copyOf(a, firstIsLonger ? longer : shorter),
        Arrays.copyOf(b, firstIsLonger ? shorter : longer));
  }

  private static int room(Frame frame, int maxTokens) {
    if (maxTokens < frame.size()) {
      throw new IllegalArgumentException(
          "maxTokens is " + maxTokens + ", but the special tokens alone are " + frame.size() + ".");
    }
    return maxTokens - frame.size();
  }

  /** The text's first ids, at most that many, without the special tokens around them. */
  int[] bare(String text, int most) {
    Objects.requireNonNull(text, "The text is null.");
    Ids ids = new Ids();
    for (int at = 0; at < text.length() && ids.size() < most; ) {
      AddedTokens.Match match = rawTokens.find(text, at);
      encodeNormalized(
          normalizer.apply(text, at, match == null ? text.length() : match.start()), ids, most);
      if (match == null) {
        break;
      }
      ids.add(match.id());
      at = match.end();
    }
    ids.keep(most);
    return ids.toArray();
  }

  private void encodeNormalized(String text, Ids ids, int enough) {
    for (int at = 0; at < text.length() && ids.size() < enough; ) {
      AddedTokens.Match match = normalizedTokens.find(text, at);
      subwords.encode(text, at, match == null ? text.length() : match.start(), ids, enough);
      if (match == null) {
        break;
      }
      ids.add(match.id());
      at = match.end();
    }
  }

  Tokens framed(int[] ids) {
    return single.around(ids, NOTHING);
  }

  /** The number of special tokens around one text. */
  int specialTokens() {
    return single.size();
  }

  boolean continuesWord(int id) {
    return subwords.continuesWord(id);
  }
}
