package dev.synapt.internal;

import dev.synapt.Signature;
import dev.synapt.Tensor;
import dev.synapt.internal.engine.Call;
import dev.synapt.internal.spec.Formula;
import dev.synapt.internal.spec.Ports;
import dev.synapt.internal.spec.Ports.Length;
import dev.synapt.internal.spec.Ports.Port;
import dev.synapt.internal.spec.Ports.Requirement;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Holds a call of {@code run} against a network's ports, and says what is wrong with it. */
final class CallCheck {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  private final String net;
  private final Ports ports;

  CallCheck(String net, Ports ports) {
    this.net = net;
    this.ports = ports;
  }

  /** Takes a call's arrays, lengths and number of samples from named tensors. */
  void bind(Map<String, Tensor> tensors, Call call) {
    if (tensors.size() != ports.inputs().size()) {
      rejectUnknown(tensors);
    }
    @Nullable Port[] setters = new Port[call.sizes.length];
    call.sizes[ports.lengths().size()] = Math.max(1, ports.samples());
    for (int i = 0; i < call.inputs.length; i++) {
      Port port = ports.inputs().get(i);
      Tensor tensor = tensors.get(port.name());
      if (tensor == null) {
        rejectUnknown(tensors);
        throw new IllegalArgumentException(
            "The input "
                + port.name()
                + " is missing. "
                + net
                + " takes "
                + describeInputs()
                + ".");
      }
      if (tensor.holdsFloats() != port.holdsFloats() || tensor.rank() != port.shape().size()) {
        throw mismatch(port, tensor, "");
      }
      for (int axis = 0; axis < tensor.rank(); axis++) {
        bind(port, tensor, axis, call.sizes, setters, tensors);
      }
      call.inputs[i] = port.holdsFloats() ? tensor.floats() : tensor.longs();
    }
    call.samples = call.sizes[ports.lengths().size()];
  }

  private void bind(
      Port port,
      Tensor tensor,
      int axis,
      int[] sizes,
      @Nullable Port[] setters,
      Map<String, Tensor> tensors) {
    Formula formula = port.shape().get(axis);
    int place = formula.name();
    int size = tensor.size(axis);
    if (axis == port.batchAxis()) {
      int each = (int) formula.evaluate(sizes);
      if (size % each != 0 || (ports.samples() > 0 && size != each * ports.samples())) {
        throw mismatch(port, tensor, "");
      }
      place = ports.lengths().size();
      size /= each;
    } else if (place < 0) {
      if (size != formula.evaluate(sizes)) {
        throw mismatch(port, tensor, "");
      }
      return;
    }
    Port setter = setters[place];
    if (setter != null && sizes[place] != size) {
      throw mismatch(
          port,
          tensor,
          String.format(
              Locale.ROOT,
              " Its size %d along axis %d must equal the %d of %s, which is %s.",
              size,
              axis,
              sizes[place],
              setter.name(),
              tensors.get(setter.name())));
    }
    setters[place] = port;
    sizes[place] = size;
  }

  /**
   * Checks a call's sizes and input arrays, which must be no longer than needed if {@code exact}.
   */
  void inputs(Call call, boolean exact) {
    if (call.samples < 0) {
      throw new IllegalArgumentException("The number of samples is " + call.samples + ".");
    }
    for (int i = 0; i < ports.lengths().size(); i++) {
      Length length = ports.lengths().get(i);
      if (call.sizes[i] < length.least() || call.sizes[i] > length.most()) {
        throw outOfBounds(i, call.sizes[i]);
      }
    }
    for (int i = 0; i < ports.requirements().size(); i++) {
      require(ports.requirements().get(i), call);
    }
    for (int i = 0; i < call.inputs.length; i++) {
      Port port = ports.inputs().get(i);
      int length = fit(port, call.inputs[i], call, exact);
      if (call.inputs[i] instanceof long[] values && port.type() != Ports.Type.INT64) {
        checkRange(port, values, length);
      }
    }
  }

  /** Checks that a call's output arrays are long enough. */
  void outputs(Call call) {
    for (int i = 0; i < call.outputs.length; i++) {
      fit(ports.outputs().get(i), call.outputs[i], call, false);
    }
  }

  /** The number of values that a call has in a port. */
  int length(Port port, Call call) {
    double length = port.batchAxis() < 0 ? 1 : call.samples;
    for (int axis = 0; axis < port.shape().size(); axis++) {
      length *= (double) port.shape().get(axis).evaluate(call.sizes);
    }
    if (length > LONGEST_ARRAY) {
      throw new IllegalArgumentException(
          port.name()
              + " would have the shape "
              + shape(port, call)
              + ", which no array can hold. Give fewer or smaller samples in a call.");
    }
    if (call.samples == 0 && port.batchAxis() < 0 && ports.outputs().contains(port)) {
      throw new IllegalArgumentException(
          "The output " + port.name() + " needs at least one sample, but the call has 0.");
    }
    return (int) length;
  }

  private int fit(Port port, Object array, Call call, boolean exact) {
    int length = length(port, call);
    int given = Array.getLength(Objects.requireNonNull(array, port.name()));
    if (exact ? given != length : given < length) {
      throw new IllegalArgumentException(
          port.name()
              + " has the shape "
              + shape(port, call)
              + " and so needs "
              + length
              + " values, but its array has "
              + given
              + ".");
    }
    return length;
  }

  private static void checkRange(Port port, long[] values, int length) {
    Ports.Type type = port.type();
    for (int i = 0; i < length; i++) {
      if (values[i] < type.least || values[i] > type.greatest) {
        throw new IllegalArgumentException(
            String.format(
                Locale.ROOT,
                "The input %s holds %s, from %d to %d, but its value at %d is %d.",
                port.name(),
                type.name().toLowerCase(Locale.ROOT),
                type.least,
                type.greatest,
                i,
                values[i]));
      }
    }
  }

  private void require(Requirement requirement, Call call) {
    long left = requirement.left().evaluate(call.sizes);
    long right = requirement.right().evaluate(call.sizes);
    if (requirement.equal() ? left == right : left <= right) {
      return;
    }
    StringJoiner causes = new StringJoiner(" and ");
    for (Port port : ports.inputs()) {
      if (port.shape().stream()
          .map(Formula::name)
          .anyMatch(
              at -> at >= 0 && (requirement.left().reads(at) || requirement.right().reads(at)))) {
        causes.add(port.name() + " of the shape " + shape(port, call));
      }
    }
    throw new IllegalArgumentException(
        String.format(
            Locale.ROOT,
            "%s cannot take %s: %s gets a size of %d where it needs %s%d.",
            net,
            causes,
            requirement.layer(),
            requirement.equal() ? left : right,
            requirement.equal() ? "" : "at least ",
            requirement.equal() ? right : left));
  }

  private IllegalArgumentException outOfBounds(int place, int size) {
    Length length = ports.lengths().get(place);
    for (Port port : ports.inputs()) {
      int axis = port.shape().stream().map(Formula::name).toList().indexOf(place);
      if (axis >= 0) {
        return new IllegalArgumentException(
            "The input "
                + port.name()
                + " has the size "
                + size
                + " along axis "
                + axis
                + (size < length.least()
                    ? ", but needs at least " + length.least() + "."
                    : ", past its bound of "
                        + length.most()
                        + ". Shorten it, or raise max in its @Port."));
      }
    }
    throw new AssertionError(length);
  }

  private void rejectUnknown(Map<String, Tensor> tensors) {
    List<String> names = ports.inputs().stream().map(Port::name).toList();
    for (String name : tensors.keySet()) {
      if (name == null || !names.contains(name)) {
        throw new IllegalArgumentException(
            net + " has no input " + name + ". It takes " + describeInputs() + ".");
      }
    }
  }

  private IllegalArgumentException mismatch(Port port, Tensor tensor, String more) {
    return new IllegalArgumentException(
        "The input "
            + port.name()
            + " must be "
            + describe(port)
            + ", but is "
            + tensor
            + "."
            + more);
  }

  private String describeInputs() {
    StringJoiner text = new StringJoiner(", ").setEmptyValue("none");
    ports.inputs().forEach(port -> text.add(port.name() + " as " + describe(port)));
    return text.toString();
  }

  private String describe(Port port) {
    Signature.Entry entry = ports.entry(port);
    List<String> sizes = new ArrayList<>();
    for (int axis = 0; axis < entry.shape().size(); axis++) {
      int bound = entry.bounds().get(axis);
      sizes.add(
          entry.shape().get(axis) != Signature.VARIES
              ? "" + bound
              : bound == Integer.MAX_VALUE ? "any" : "up to " + bound);
    }
    return (port.holdsFloats() ? "float" : "long") + sizes;
  }

  private static String shape(Port port, Call call) {
    long[] sizes = new long[port.shape().size()];
    Arrays.setAll(
        sizes,
        axis ->
            port.shape().get(axis).evaluate(call.sizes)
                * (axis == port.batchAxis() ? call.samples : 1));
    return Arrays.toString(sizes);
  }
}
