package dev.synapt.data;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.table.Cells;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A NumPy array of text: strings of one length, filled up with zeros. */
final class NpyText {
  private final String source;
  private final Bytes bytes;
  private final NpyHeader header;

  NpyText(String source, Bytes bytes, NpyHeader header) {
    this.source = source;
    this.bytes = bytes;
    this.header = header;
  }

  /** Each string as a class. They are numbered as {@code np.unique} orders them. */
  Labels labels(int count) {
    Limits.requireHeap(source, (long) count * Integer.BYTES);
    Map<String, Integer> seen = new HashMap<>();
    int[] labels = new int[count];
    long room = 0;
    for (int sample = 0; sample < count; sample++) {
      String name = string(sample);
      if (Cells.isMissingClass(name) && !name.equals("-")) {
        throw BadFile.of(
            source,
            "the label of sample "
                + sample
                + " is missing (\""
                + name
                + "\"). Leave the sample out, or if that is a"
                + " class, give it another name.");
      }
      if (seen.putIfAbsent(name, seen.size()) == null) {
        room += 2L * name.length();
        Limits.requireHeap(source, room);
      }
      if (seen.size() > Labels.MAX_CLASSES) {
        throw BadFile.of(source, "it has over " + Labels.MAX_CLASSES + " classes, the limit.");
      }
      labels[sample] = seen.getOrDefault(name, 0);
    }
    List<String> names =
        seen.keySet().stream()
            .sorted(Comparator.comparing(name -> name.codePoints().toArray(), Arrays::compare))
            .toList();
    int[] places = new int[names.size()];
    for (int place = 0; place < places.length; place++) {
      places[seen.getOrDefault(names.get(place), 0)] = place;
    }
    Arrays.setAll(labels, sample -> places[labels[sample]]);
    return new Labels(labels, names);
  }

  private String string(int sample) {
    int length = header.textBytes();
    Charset charset =
        header.type() == NumberType.U8
            ? StandardCharsets.UTF_8
            : Charset.forName(header.order() == ByteOrder.BIG_ENDIAN ? "UTF-32BE" : "UTF-32LE");
    try {
      ByteBuffer stored = bytes.slice(header.length() + (long) sample * length, length);
      String text = charset.newDecoder().decode(stored).toString();
      return Normalizer.normalize(text.trim(), Normalizer.Form.NFC);
    } catch (CharacterCodingException e) {
      throw BadFile.of(source, "the label of sample " + sample + " is not valid " + charset + ".");
    } catch (IOException e) {
      throw BadFile.of(source, e);
    }
  }
}
