package dev.synapt.internal.engine;

import dev.synapt.Backend;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * A model's engine as all threads may use it. It passes each call through the model's {@link Gate}
 * to the back end of the moment, so it stays valid when the model moves.
 */
public final class SharedEngine implements Engine {
  private final NetSpec net;
  private final Gate gate;
  private final Set<MovableSession> sessions = Collections.newSetFromMap(new WeakHashMap<>());
  private final AtomicLong changes = new AtomicLong();
  private final AtomicLong writes = new AtomicLong();
  private final ReentrantLock fitting = new ReentrantLock();
  private volatile Engine engine;

  /** Starts on that engine. */
  public SharedEngine(NetSpec net, Gate gate, Engine engine) {
    this.net = net;
    this.gate = gate;
    this.engine = engine;
  }

  @Override
  public Backend backend() {
    return engine.backend();
  }

  @Override
  public void predict(float[] inputs, float[] outputs, int count) {
    int seat = gate.enter();
    try {
      engine.predict(seat, inputs, outputs, count);
    } finally {
      gate.leave(seat);
    }
  }

  @Override
  public void run(Call call) {
    int seat = gate.enter();
    try {
      engine.run(seat, call);
    } finally {
      gate.leave(seat);
    }
  }

  @Override
  public float[] activations(int layer, float[] inputs, int count) {
    int seat = gate.enter();
    try {
      return engine.activations(seat, layer, inputs, count);
    } finally {
      gate.leave(seat);
    }
  }

  @Override
  public float[] read(TensorSpec tensor) {
    return steadily(() -> engine.read(tensor));
  }

  @Override
  public void write(TensorSpec tensor, float[] values) {
    atomically(
        () -> {
          writes.incrementAndGet();
          engine.write(tensor, values);
        });
  }

  @Override
  public Session train(int threads) {
    return steadily(
        () -> {
          MovableSession session = new MovableSession(net, gate, engine, threads, sessions, writes);
          sessions.add(session);
          return session;
        });
  }

  @Override
  public void close() {
    atomically(() -> engine.close());
  }

  /** Lets each large prediction on the CPU use that many threads, the caller's included. */
  public void useThreads(int count) {
    if (count < 1) {
      throw new IllegalArgumentException(
          "A prediction needs at least 1 thread, not " + count + ".");
    }
    atomically(() -> gate.helpers().resize(count));
  }

  /** How often {@link #atomically} has ended. While this stays, so do the model's attachments. */
  public long changes() {
    return changes.get();
  }

  /** A number that changes whenever a tensor is replaced or a session takes a step. */
  public long writes() {
    return writes.get();
  }

  /** Answers a question while no other thread changes the weights. Predictions go on. */
  public <T> T steadily(Supplier<T> question) {
    gate.hold();
    try {
      return question.get();
    } finally {
      gate.release();
    }
  }

  /** Runs a whole fit, unless another thread is running one. */
  public <T> T fit(Supplier<T> run) {
    if (!fitting.tryLock()) {
      throw new IllegalStateException(
          "Another thread is fitting this "
              + net.name()
              + ", and two runs would change the same weights. Give each run a model of its own.");
    }
    try {
      return run.get();
    } finally {
      fitting.unlock();
    }
  }

  /** Makes changes of which each prediction sees all or none. */
  public void atomically(Runnable change) {
    gate.shut();
    try {
      change.run();
    } finally {
      changes.incrementAndGet();
      gate.open();
    }
  }

  /**
   * Copies the weights and the caller's open sessions to another engine, and frees the one that
   * held them. If that fails, the other is freed and nothing has changed.
   */
  public void moveTo(Engine next) {
    gate.hold();
    try {
      List<MovableSession> open = List.copyOf(sessions);
      List<Session> copies = new ArrayList<>();
      try {
        open.forEach(MovableSession::requireMovable);
        net.tensors().forEach(tensor -> next.write(tensor, engine.read(tensor)));
        open.forEach(session -> copies.add(session.copyTo(next)));
      } catch (RuntimeException | Error failure) {
        copies.forEach(Session::close);
        next.close();
        throw failure;
      }
      atomically(
          () -> {
            Engine old = engine;
            engine = next;
            for (int i = 0; i < open.size(); i++) {
              open.get(i).continueAs(copies.get(i), next);
            }
            old.close();
          });
    } finally {
      gate.release();
    }
  }
}
