package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scaled dot-product attention. */
final class Attentions {
  /** The queries that are taken at a time. */
  private static final int BLOCK = 32;

  /** Up to this length, or half of it if attention is causal, blocks cost more than they save. */
  private static final int WHOLE = 128;

  private Attentions() {}

  /** Each head's mixture of values, from the queries, keys and values in that order of channels. */
  static Value mix(Signal projected, Op.Attention op) {
    Size length = projected.width();
    int channels = projected.value().size(1).literal() / 3;
    List<Size> heads = List.of(Size.of(op.heads()), Size.of(channels / op.heads()), length);
    Value all = projected.value().called("qkv");
    Value queries = all.slice(1, 0, channels).reshape(heads).called("queries");
    Value keys = all.slice(1, channels, channels).reshape(heads).called("keys");
    Value values = all.slice(1, 2 * channels, channels).reshape(heads).called("values");
    Value mixed;
    if (length.bound() <= (op.causal() ? WHOLE / 2 : WHOLE)) {
      mixed = attend(queries, Size.ZERO, keys, values, projected.length(), op.causal());
    } else {
      // A block of causal queries needs no keys past its own end, and so half of the work goes.
      Size blocks = length.ceilOver(BLOCK);
      Value stack =
          queries
              .graph()
              .loop(
                  blocks,
                  false,
                  List.of(),
                  (block, none) -> {
                    Size first = block.times(BLOCK);
                    Size seen = op.causal() ? first.plus(BLOCK).min(length) : length;
                    return List.of(
                        attend(
                            queries.slice(2, first, length.minus(first).min(Size.of(BLOCK)), 1),
                            first,
                            keys.slice(2, Size.ZERO, seen, 1),
                            values.slice(2, Size.ZERO, seen, 1),
                            projected.length(),
                            op.causal()));
                  })
              .get(0);
      mixed =
          stack
              .reshape(List.of(blocks.times(BLOCK), heads.get(0), heads.get(1)))
              .slice(0, Size.ZERO, length, 1);
    }
    return mixed.transpose(1, 2, 0).reshape(List.of(Size.ONE, Size.of(channels), Size.ONE, length));
  }

  /** {@code [queries, heads, size]}, for the queries from position {@code first} on. */
  private static Value attend(
      Value queries, Size first, Value keys, Value values, @Nullable Value length, boolean causal) {
    var graph = queries.graph();
    Value scores =
        queries
            .contract("hdq,hdk->hqk", keys)
            .called("matches")
            .times(1 / Math.sqrt(keys.size(1).literal()));
    Value key = graph.iota(Type.FLOAT, keys.size(2), 2, 3);
    Value hidden = scores.like(Double.NEGATIVE_INFINITY);
    if (causal) {
      // The filling comes after every query that counts, so this hides it too.
      Value query =
          graph.iota(Type.FLOAT, queries.size(2), 1, 3).plus(graph.size(Type.FLOAT, first));
      scores = query.less(key).called("future").select(hidden, scores);
    } else if (length != null) {
      scores = key.less(length).called("present").select(scores, hidden);
    }
    Value shares = scores.called("scores").softmax(false, 2).called("shares");
    return shares.contract("hqk,hdk->qhd", values).called("mixture");
  }
}
