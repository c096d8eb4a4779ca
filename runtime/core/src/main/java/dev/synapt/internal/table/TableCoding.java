package dev.synapt.internal.table;

import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Json;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that make a net's inputs, in order, and the column that it predicts.
 *
 * @param label a quantity or a category
 * @param layout how the training file was read, which release 0.1.0 did not save
 */
public record TableCoding(List<Feature> inputs, Feature label, @Nullable Layout layout)
    implements Coding {
  /** Checks the kind of the label. */
  public TableCoding {
    if (!(label instanceof Feature.Quantity || label instanceof Feature.Category)) {
      throw new IllegalArgumentException("a label is a number or a category");
    }
  }

  /** Reads what {@link #toJson} wrote. */
  public static TableCoding fromJson(Json json) {
    return new TableCoding(
        json.get("inputs").items().stream().map(Feature::fromJson).toList(),
        Feature.fromJson(json.get("label")),
        json.has("file") ? Layout.fromJson(json.get("file")) : null);
  }

  @Override
  public Map<String, Object> toJson() {
    Map<String, Object> json =
        new HashMap<>(
            Map.of(
                "kind",
                "table",
                "inputs",
                inputs.stream().map(Feature::toJson).toList(),
                "label",
                label.toJson()));
    if (layout != null) {
      json.put("file", layout.toJson());
    }
    return json;
  }

  @Override
  public int size() {
    return inputs.stream().mapToInt(Feature::size).sum();
  }

  /** The name of the column that is predicted. */
  public String labelName() {
    return label.column;
  }

  /**
   * For each column of the training file, in order, what it was taken as or why it was left out.
   */
  public Map<String, String> roles() {
    Map<String, String> roles = new LinkedHashMap<>();
    if (layout != null) {
      layout.columns().forEach(column -> roles.put(column.name(), "left out: " + column.unused()));
    }
    inputs.forEach(input -> roles.put(input.column, input.describe()));
    int classes = classNames().size();
    roles.put(label.column, "label: " + (classes == 0 ? label.describe() : classes + " classes"));
    return Collections.unmodifiableMap(roles);
  }

  /** The label, if it is a number. */
  public Feature.@Nullable Quantity target() {
    return label instanceof Feature.Quantity quantity ? quantity : null;
  }

  /** The classes, or none if the label is a number. */
  public List<String> classNames() {
    return label instanceof Feature.Category category ? category.values : List.of();
  }

  /** The inputs of unit size. Scaling them by their deviation would blow rare categories up. */
  public IntStream inputsToLeave() {
    IntStream.Builder places = IntStream.builder();
    int offset = 0;
    for (Feature input : inputs) {
      IntStream.range(offset + input.measures(), offset + input.size()).forEach(places);
      offset += input.size();
    }
    return places.build();
  }
}
