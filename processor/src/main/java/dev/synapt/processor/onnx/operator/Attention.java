package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.MICROSOFT;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;

/** Attention and rotary positions. Heads are held as {@code [batch, head, position, channel]}. */
final class Attention {
  private static final double NEVER = Double.NEGATIVE_INFINITY;

  private Attention() {}

  static void addTo(Operators table) {
    table.addSeveral("Attention", Attention::standard);
    table.add("RotaryEmbedding", Attention::rotary);
    table.add(MICROSOFT + "Attention", call -> packed(call, call.in(1), 3, 5));
    table.add(MICROSOFT + "QAttention", Attention::quantised);
    table.add(MICROSOFT + "MultiHeadAttention", Attention::multiHead);
  }

  /** The output, the keys and values with those of the past, and one stage of the scores. */
  private static List<Value> standard(Call call) {
    call.ignore("softmax_precision", "q_num_heads", "kv_num_heads");
    Graph graph = call.graph();
    boolean flat = call.in(0).rank() == 3;
    Value query = flat ? heads(call.in(0), call.integer("q_num_heads")) : call.in(0);
    Value keys =
        after(call, 4, flat ? heads(call.in(1), call.integer("kv_num_heads")) : call.in(1));
    Value values =
        after(call, 5, flat ? heads(call.in(2), call.integer("kv_num_heads")) : call.in(2));
    Size sharing = query.size(1).over(keys.size(1));
    Value raw = scores(call, query, Axes.repeat(keys, 1, sharing));
    double cap = call.real("softcap", 0);
    Value capped = cap > 0 ? raw.over(raw.like(cap)).map(Fn.TANH).times(cap) : raw;
    Value masked = capped;
    if (call.has(3)) {
      Value given = call.in(3);
      Value bias = given.type() == Type.BOOL ? given.select(raw.like(0), raw.like(NEVER)) : given;
      masked =
          masked.plus(bias.pad(-1, Size.ZERO, keys.size(2).minus(bias.size(-1)), raw.like(NEVER)));
    }
    if (call.flag("is_causal", false)) {
      Value past = graph.size(Type.INT64, call.has(4) ? call.in(4).size(2) : Size.ZERO);
      masked = past.less(Sources.offsets(raw)).select(raw.like(NEVER), masked);
    }
    if (call.has(6)) {
      Value real = Axes.positions(raw, 3, Type.INT64).less(Axes.along(call.in(6), 0, 4));
      masked = real.select(masked, raw.like(NEVER));
    }
    Value shares = masked.softmax(false, 3);
    Value result = Composites.matmul(shares, Axes.repeat(values, 1, sharing));
    Value stage =
        List.of(raw, capped, masked, shares).get(call.integer("qk_matmul_output_mode", 0));
    return List.of(flat ? joined(result) : result, keys, values, stage);
  }

  private static Value after(Call call, int past, Value present) {
    return call.has(past) ? call.graph().concat(2, List.of(call.in(past), present)) : present;
  }

  private static Value scores(Call call, Value query, Value keys) {
    double scale = call.real("scale", 0);
    return Composites.matmul(query, keys.transpose(0, 1, 3, 2))
        .times(scale != 0 ? scale : 1 / Math.sqrt(query.size(3).literal()));
  }

  private static Value heads(Value x, int count) {
    return Axes.split(x, 2, count).transpose(0, 2, 1, 3);
  }

  private static Value joined(Value heads) {
    return Axes.merge(heads.transpose(0, 2, 1, 3), 2, 4);
  }

  private static Value quantised(Call call) {
    Misfit.unless(!call.has(8), "a past state is not supported");
    call.context().noteFloatArithmetic();
    Value x = Quantisation.centred(call, 0, 6, 0).times(call.in(3));
    return packed(call.with(0, x), Quantisation.centred(call, 1, 7, -1).times(call.in(4)), 5, -1);
  }

  /** With one matrix for the queries, the keys and the values. */
  private static Value packed(Call call, Value weights, int mask, int bias) {
    Misfit.unless(bias < 0 || !call.has(4), "a past state is not supported");
    Misfit.unless(!call.flag("do_rotary", false), "do_rotary is not supported");
    call.ignore("past_present_share_buffer", "rotary_embedding_dim");
    Value all = Products.biased(Composites.matmul(call.in(0), weights), call, 2);
    List<Long> given = call.integers("qkv_hidden_sizes");
    int width = given.isEmpty() ? all.size(2).literal() / 3 : Math.toIntExact(given.get(0));
    int rest = all.size(2).literal() - 2 * width;
    Misfit.unless(width > 0 && rest > 0, "its sizes do not fit its weights");
    return fused(
        call,
        all.slice(2, 0, width),
        all.slice(2, width, width),
        all.slice(2, 2 * width, rest),
        mask,
        bias);
  }

  private static Value multiHead(Call call) {
    Misfit.unless(!call.has(6), "a past state is not supported");
    Value[] parts = {call.in(0), call.in(1), call.in(2)};
    int start = 0;
    for (int i = 0; i < parts.length; i++) {
      Misfit.unless(parts[i].rank() == 3, "its queries, keys and values must have three axes");
      int width = parts[i].size(2).literal();
      parts[i] = call.has(3) ? parts[i].plus(call.in(3).slice(0, start, width)) : parts[i];
      start += width;
    }
    return fused(call, parts[0], parts[1], parts[2], 4, 5);
  }

  /** A mask has each text's length, or a number for each key or for each query and key. */
  private static Value fused(Call call, Value query, Value keys, Value values, int mask, int bias) {
    int count = call.integer("num_heads");
    Value scores =
        Products.biased(scores(call, heads(query, count), heads(keys, count)), call, bias);
    Value filter = scores.like(call.real("mask_filter_value", -10000));
    if (call.has(mask)) {
      Value given = call.in(mask);
      Misfit.unless(given.rank() <= 3, "its mask has too many axes");
      Value seen =
          given.rank() == 1
              ? Axes.positions(scores, 3, given.type()).less(Axes.along(given, 0, 4))
              : given.like(0).less(given.rank() == 2 ? given.unsqueeze(1) : given).unsqueeze(1);
      scores = scores.plus(seen.select(scores.like(0), filter));
    }
    if (call.flag("unidirectional", false)) {
      Value offsets = Sources.offsets(scores);
      scores = offsets.like(0).less(offsets).select(scores.like(-Float.MAX_VALUE), scores);
    }
    return joined(Composites.matmul(scores.softmax(false, 3), heads(values, count)));
  }

  private static Value rotary(Call call) {
    call.ignore("num_heads");
    boolean flat = call.in(0).rank() == 3;
    Value x = flat ? heads(call.in(0), call.integer("num_heads")) : call.in(0);
    int size = x.size(3).literal();
    int given = call.integer("rotary_embedding_dim", 0);
    int half = (given == 0 ? size : given) / 2;
    Misfit.unless(half > 0 && 2 * half <= size, "it cannot rotate %s of %s channels", given, size);
    Value cos = angles(call, 1, half);
    Value sin = angles(call, 2, half);
    boolean interleaved = call.flag("interleaved", false);
    int pairs = interleaved ? 4 : 3;
    Value both = Axes.split(x.slice(3, 0, 2 * half), 3, interleaved ? half : 2);
    Value a = both.at(pairs, Size.ZERO);
    Value b = both.at(pairs, Size.ONE);
    Value real = a.times(cos).minus(b.times(sin)).unsqueeze(pairs);
    Value imaginary = a.times(sin).plus(b.times(cos)).unsqueeze(pairs);
    Value turned = Axes.merge(call.graph().concat(pairs, List.of(real, imaginary)), 3, 5);
    Value result = call.graph().concat(3, List.of(turned, x.slice(3, 2 * half, size - 2 * half)));
    return flat ? joined(result) : result;
  }

  private static Value angles(Call call, int input, int half) {
    Value table = call.has(3) ? Indexing.gather(call.in(input), 0, call.in(3)) : call.in(input);
    Misfit.unless(table.size(2).literal() >= half, "its tables need %s angles", half);
    return table.slice(2, 0, half).unsqueeze(1);
  }
}
