package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Window;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What model files, reports and the export to ONNX are told of a layer beside its kind. */
final class Settings {
  private Settings() {}

  static Map<String, List<? extends Number>> of(Node node, @Nullable Stretch length) {
    Map<String, List<? extends Number>> settings = new LinkedHashMap<>();
    Op op = node.op();
    if (op instanceof Op.Conv conv) {
      window(settings, conv.window()).put("groups", List.of(conv.groups()));
    } else if (op instanceof Op.ConvTranspose conv) {
      window(settings, conv.window()).put("groups", List.of(conv.groups()));
    } else if (op instanceof Op.MaxPool pool) {
      window(settings, pool.window());
    } else if (op instanceof Op.AvgPool pool) {
      window(settings, pool.window()).put("countPadding", flag(pool.countPadding()));
    } else if (op instanceof Op.Dropout dropout) {
      settings.put("drop", List.of(dropout.drop()));
    } else if (op instanceof Op.BatchNorm norm) {
      settings.put("epsilon", List.of(norm.epsilon()));
      settings.put("momentum", List.of(norm.momentum()));
    } else if (op instanceof Op.Concat) {
      settings.put("axis", List.of(0));
    } else if (op instanceof Op.LayerNorm norm) {
      settings.put("epsilon", List.of(norm.epsilon()));
    } else if (op instanceof Op.Attention attention) {
      settings.put("heads", List.of(attention.heads()));
      settings.put("causal", flag(attention.causal()));
    } else if (op instanceof Op.Recurrent recurrent) {
      settings.put("directions", List.of(recurrent.directions()));
      settings.put("last", flag(recurrent.last()));
    } else if (op instanceof Op.Upsample upsample) {
      settings.put("factor", List.of(upsample.y(), upsample.x()));
    }
    if (length != null) {
      settings.put("length", List.of(length.times(), length.plus(), length.over()));
    }
    switch (node.activation().kind()) {
      case LEAKY_RELU -> settings.put("slope", List.of(node.activation().alpha()));
      case SOFTMAX -> settings.put("across", List.of(0));
      default -> {}
    }
    return settings;
  }

  private static List<Integer> flag(boolean set) {
    return List.of(set ? 1 : 0);
  }

  private static Map<String, List<? extends Number>> window(
      Map<String, List<? extends Number>> settings, Window window) {
    Window.Axis y = window.y();
    Window.Axis x = window.x();
    settings.put("size", List.of(y.size(), x.size()));
    settings.put("stride", List.of(y.stride(), x.stride()));
    settings.put("dilation", List.of(y.dilation(), x.dilation()));
    settings.put("padding", List.of(y.before(), y.after(), x.before(), x.after()));
    return settings;
  }
}
