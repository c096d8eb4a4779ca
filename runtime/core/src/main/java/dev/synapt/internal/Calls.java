package dev.synapt.internal;

import dev.synapt.Model;
import dev.synapt.Tensor;
import dev.synapt.internal.engine.Call;
import dev.synapt.internal.engine.Engine;
import dev.synapt.internal.spec.Formula;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Ports;
import dev.synapt.internal.spec.Ports.Port;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Every form of one model's {@code run}: it checks a call, makes room for its outputs and runs it.
 */
public final class Calls {
  private final Ports ports;
  private final Engine engine;
  private final CallCheck check;
  private final Ids ids;
  private final Deque<Call> spare = new ArrayDeque<>();

  Calls(NetSpec net, Engine engine, Ids ids) {
    this.ids = ids;
    this.engine = engine;
    ports = net.ports();
    check = new CallCheck(net.name(), ports);
  }

  /** Those of a generated model. */
  public static Calls of(Model model) {
    return ((State) ModelState.of(model)).calls();
  }

  /** A call for generated code to fill in and to pass to {@link #run(Call)} or {@link #runInto}. */
  public Call begin() {
    synchronized (spare) {
      Call call = spare.poll();
      if (call != null) {
        return call;
      }
    }
    Call call = new Call(ports);
    call.samples = Math.max(1, ports.samples());
    return call;
  }

  /** Runs a call whose inputs and sizes are set, and returns new outputs. */
  public Tensor[] run(Call call) {
    try {
      check.inputs(call, true);
      Tensor[] outputs = new Tensor[call.outputs.length];
      for (int i = 0; i < outputs.length; i++) {
        outputs[i] = allocate(call, i);
      }
      compute(call);
      return outputs;
    } finally {
      end(call);
    }
  }

  /** Runs a call whose outputs are set too. Arrays may be longer than their values. */
  public void runInto(Call call) {
    try {
      check.inputs(call, false);
      check.outputs(call);
      compute(call);
    } finally {
      end(call);
    }
  }

  /**
   * Runs a call, and lends one real output and its shape to {@code reader}. The array may be longer
   * than its values and serves later calls too, so that a long job leaves little garbage.
   */
  public <T> T read(
      Map<String, Tensor> inputs, String output, BiFunction<float[], int[], T> reader) {
    Call call = begin();
    try {
      check.bind(inputs, call);
      check.inputs(call, true);
      int[] shape = {};
      for (int i = 0; i < call.outputs.length; i++) {
        Port port = ports.outputs().get(i);
        if (port.name().equals(output)) {
          shape = shape(port, call);
          call.outputs[i] = call.lend(check.length(port, call));
        } else {
          allocate(call, i);
        }
      }
      compute(call);
      return reader.apply(call.lend(0), shape);
    } finally {
      end(call);
    }
  }

  Map<String, Tensor> run(Map<String, Tensor> inputs) {
    Call call = begin();
    check.bind(inputs, call);
    Tensor[] outputs = run(call);
    Map<String, Tensor> named = new LinkedHashMap<>();
    for (int i = 0; i < outputs.length; i++) {
      named.put(ports.outputs().get(i).name(), outputs[i]);
    }
    return named;
  }

  private void compute(Call call) {
    if (call.samples == 0) {
      return;
    }
    if (ports.predicts()) {
      ids.check((float[]) call.inputs[0], call.samples);
      engine.predict((float[]) call.inputs[0], (float[]) call.outputs[0], call.samples);
    } else {
      engine.run(call);
    }
  }

  private Tensor allocate(Call call, int index) {
    Port port = ports.outputs().get(index);
    int length = check.length(port, call);
    int[] shape = shape(port, call);
    Tensor tensor =
        port.holdsFloats()
            ? Tensor.of(new float[length], shape)
            : Tensor.of(new long[length], shape);
    call.outputs[index] = port.holdsFloats() ? tensor.floats() : tensor.longs();
    return tensor;
  }

  private static int[] shape(Port port, Call call) {
    int[] shape = new int[port.shape().size()];
    for (int axis = 0; axis < shape.length; axis++) {
      Formula size = port.shape().get(axis);
      shape[axis] = (int) size.evaluate(call.sizes) * (axis == port.batchAxis() ? call.samples : 1);
    }
    return shape;
  }

  private void end(Call call) {
    call.clear();
    synchronized (spare) {
      spare.push(call);
    }
  }
}
