package dev.synapt.spark;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.spark.ml.param.Param;

/** A parameter whose value is saved as a JSON object with a kind. The Jackson is Spark's own. */
abstract class JsonParam<T> extends Param<T> {
  private static final long serialVersionUID = 1;

  JsonParam(String parent, String name, String doc) {
    super(parent, name, doc);
  }

  abstract ObjectNode encode(T value);

  abstract T decode(JsonNode json);

  @Override
  public final String jsonEncode(T value) {
    return encode(value).toString();
  }

  @Override
  public final T jsonDecode(String json) {
    try {
      return decode(new ObjectMapper().readTree(json));
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("The saved " + name() + " is not JSON: " + json, e);
    }
  }

  static ObjectNode object(String kind) {
    return JsonNodeFactory.instance.objectNode().put("kind", kind);
  }

  static String kind(JsonNode json) {
    return json.path("kind").asText();
  }

  final double number(JsonNode json, String field) {
    if (!json.path(field).isNumber()) {
      throw unreadable(json);
    }
    return json.path(field).doubleValue();
  }

  final IllegalArgumentException unreadable(JsonNode json) {
    return new IllegalArgumentException(
        "The saved " + name() + " is damaged, or from a newer synapt-spark: " + json);
  }
}
