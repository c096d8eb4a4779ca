package dev.synapt.internal.engine;

import dev.synapt.Backend;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.BitSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A session that follows its model to another back end, with its gradients and the optimiser's
 * state. Only its own thread can move it, between two calls, so a step takes no lock for this.
 */
final class MovableSession implements Session {
  private final NetSpec net;
  private final Gate gate;
  private final int threads;
  private final Set<MovableSession> open;
  private final AtomicLong writes;
  private final BitSet predicting = new BitSet();
  private Session session;

  /** A device runs one thing at a time anyway. The CPU shuts the gate only while it updates. */
  private boolean shutsGate;

  private volatile Thread user = Thread.currentThread();
  private boolean busy;
  private boolean holdsGradients;
  private int moments;
  private float @Nullable [] captured;

  MovableSession(
      NetSpec net,
      Gate gate,
      Engine engine,
      int threads,
      Set<MovableSession> open,
      AtomicLong writes) {
    this.net = net;
    this.gate = gate;
    this.threads = threads;
    this.open = open;
    this.writes = writes;
    session = engine.train(threads);
    shutsGate = engine.backend() == Backend.OPENCL;
  }

  @Override
  public void setTraining(int layer, boolean training) {
    mine().setTraining(layer, training);
    predicting.set(layer, !training);
  }

  @Override
  public double step(Batch batch, Update update) {
    begin();
    try {
      note(update);
      return session.step(batch, update);
    } finally {
      end();
    }
  }

  @Override
  public double accumulate(Batch batch, float @Nullable [] inputGradient) {
    begin();
    try {
      holdsGradients = true;
      return session.accumulate(batch, inputGradient);
    } finally {
      end();
    }
  }

  @Override
  public void captureOutputs(float @Nullable [] outputs) {
    mine().captureOutputs(outputs);
    captured = outputs;
  }

  @Override
  public void forward(Batch batch, float[] outputs) {
    begin();
    try {
      session.forward(batch, outputs);
    } finally {
      end();
    }
  }

  @Override
  public void backward(float[] outputGradient, float @Nullable [] inputGradient) {
    mine().backward(outputGradient, inputGradient);
    holdsGradients = true;
  }

  @Override
  public void update(Update update) {
    begin();
    try {
      note(update);
      session.update(update);
    } finally {
      end();
    }
  }

  @Override
  public void clearGradients() {
    mine().clearGradients();
    holdsGradients = false;
  }

  @Override
  public float[] gradient(TensorSpec tensor) {
    return mine().gradient(tensor);
  }

  @Override
  public void setGradient(TensorSpec tensor, float[] values) {
    mine().setGradient(tensor, values);
    holdsGradients = true;
  }

  @Override
  public float[] moment(TensorSpec tensor, int which) {
    return mine().moment(tensor, which);
  }

  @Override
  public void setMoment(TensorSpec tensor, int which, float[] values) {
    mine().setMoment(tensor, which, values);
    moments = Math.max(moments, which + 1);
  }

  @Override
  public void close() {
    gate.hold();
    try {
      open.remove(this);
    } finally {
      gate.release();
    }
    session.close();
  }

  void requireMovable() {
    if (user != Thread.currentThread() || busy) {
      throw new IllegalStateException(
          net.name()
              + " cannot move to another back end while the thread \""
              + user.getName()
              + "\" trains it. Move it on that thread between two steps, or after fit has returned"
              + " and every Backprop is closed.");
    }
  }

  /** A session on another engine with all that this one holds but its last forward pass. */
  Session copyTo(Engine engine) {
    Session copy = engine.train(threads);
    try {
      predicting.stream().forEach(layer -> copy.setTraining(layer, false));
      copy.captureOutputs(captured);
      for (TensorSpec tensor : net.tensors()) {
        if (tensor.trainable() && holdsGradients) {
          copy.setGradient(tensor, session.gradient(tensor));
        }
        for (int which = 0; tensor.trainable() && which < moments; which++) {
          copy.setMoment(tensor, which, session.moment(tensor, which));
        }
      }
      return copy;
    } catch (RuntimeException | Error failure) {
      copy.close();
      throw failure;
    }
  }

  void continueAs(Session copy, Engine engine) {
    Session old = session;
    session = copy;
    shutsGate = engine.backend() == Backend.OPENCL;
    old.close();
  }

  /** The session, once it is known to be the calling thread's. */
  private Session mine() {
    if (user != Thread.currentThread()) {
      gate.hold();
      user = Thread.currentThread();
      gate.release();
    }
    return session;
  }

  private void note(Update update) {
    holdsGradients = false;
    moments = Math.max(moments, update.moments());
    // Readers only ask whether it has changed, so a tiny net's step is spared a fence.
    writes.setRelease(writes.getPlain() + 1);
  }

  private void begin() {
    mine();
    if (shutsGate) {
      gate.shut();
    }
    busy = true;
  }

  private void end() {
    busy = false;
    if (shutsGate) {
      gate.open();
    }
  }
}
