package dev.synapt.internal;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a file records of its net beside the tensors' shapes, so that a net with the same shapes and
 * another function is noticed. Imported nets record nothing: their layers are the importer's
 * choice.
 *
 * <p>Each line is a name, a colon and what it stands for. Names only serve messages. An empty line
 * parts what predictions depend on from what only training does.
 */
final class Architecture {
  static final String KEY = "architecture";

  private static final Set<String> OF_TRAINING = Set.of("drop", "momentum");
  private static final String PARTING = "\n\n";

  private Architecture() {}

  static Attachment of(NetSpec net) {
    List<String> prediction = new ArrayList<>(List.of("input: " + net.inputShape()));
    List<String> training = new ArrayList<>(List.of("loss: " + net.loss()));
    Map<String, Integer> places = new HashMap<>();
    for (LayerSpec layer : net.layers()) {
      List<Integer> inputs = layer.inputs().stream().map(in -> places.getOrDefault(in, 0)).toList();
      Map<String, List<Double>> settings = new TreeMap<>(layer.settings());
      Map<String, List<Double>> ofTraining = new TreeMap<>(settings);
      settings.keySet().removeAll(OF_TRAINING);
      ofTraining.keySet().retainAll(OF_TRAINING);
      if (layer.kind().equals("Dropout")) {
        places.put(layer.name(), inputs.get(0));
      } else {
        places.put(layer.name(), prediction.size());
        prediction.add(
            String.join(
                    " ", layer.name() + ":", layer.kind(), layer.shape() + "", layer.activation())
                + text(settings)
                + (inputs.equals(List.of(prediction.size() - 1)) ? "" : " of layers " + inputs));
      }
      if (!ofTraining.isEmpty()) {
        training.add(
            layer.name()
                + ": "
                + layer.kind()
                + text(ofTraining)
                + " at layer "
                + places.get(layer.name()));
      }
    }
    return new Attachment(
        String.join("\n", prediction) + PARTING + String.join("\n", training), Map.of());
  }

  /** The first difference between a file's net and the model's, or null if none is known. */
  static @Nullable String difference(ModelFile file, ModelState model, boolean inTraining) {
    Attachment saved = file.attachments().get(KEY);
    if (saved == null || model.isImported()) {
      return null;
    }
    List<String> before = lines(saved, inTraining);
    List<String> now = lines(of(model.spec()), inTraining);
    for (int i = 0; i < Math.max(before.size(), now.size()); i++) {
      String was = i < before.size() && !before.get(i).isEmpty() ? before.get(i) : "nothing";
      String is = i < now.size() && !now.get(i).isEmpty() ? now.get(i) : "nothing";
      if (!was.substring(was.indexOf(':') + 1).equals(is.substring(is.indexOf(':') + 1))) {
        return "it was saved by a net with \""
            + was
            + "\" where "
            + model.spec().name()
            + " has \""
            + is
            + "\"";
      }
    }
    return null;
  }

  private static List<String> lines(Attachment record, boolean inTraining) {
    return (inTraining ? record.text() : record.text().split(PARTING, -1)[0]).lines().toList();
  }

  /**
   * Numbers are rounded in decimal, since JDKs differ in the digits that they print of a double.
   */
  private static String text(Map<String, List<Double>> settings) {
    StringBuilder text = new StringBuilder();
    settings.forEach(
        (name, values) ->
            text.append(' ')
                .append(name)
                .append('=')
                .append(values.stream().map(Architecture::text).toList()));
    return text.toString();
  }

  private static String text(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(MathContext.DECIMAL32).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
