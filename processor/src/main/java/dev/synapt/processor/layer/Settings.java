package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Window;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What model files, reports and the export to ONNX are told of a layer beside its kind. */
final class Settings {
  private Settings() {}

  static Map<String, List<? extends Number>> of(Node node) {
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
