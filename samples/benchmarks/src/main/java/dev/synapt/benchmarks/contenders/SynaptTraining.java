package dev.synapt.benchmarks.contenders;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import org.jspecify.annotations.Nullable;

/**
 * Trains through one long {@link Trainer#fit}, which shuffles, gathers batches and scores every
 * epoch as it does for a user. A step listener holds it still between calls of {@link #run}, so
 * that its threads and buffers are set up once, as a peer's are.
 */
public final class SynaptTraining implements Contender {
  private static final long ENDLESS = 1_000_000_000;

  private final Model model;
  private final Trainer trainer;
  private final Thread fitting;

  private long allowed;
  private long taken;
  private boolean closed;
  private @Nullable Throwable failure;

  /** Uses the model on the back end that it has. */
  public SynaptTraining(Model model, Task task) {
    this.model = model;
    trainer = trainer(model, task).steps(ENDLESS).reportEvery(1).onStep((step, loss) -> hold(step));
    Dataset data = data(model, task);
    fitting = new Thread(() -> trainer.fit(data), "fit");
    fitting.setDaemon(true);
    fitting.setUncaughtExceptionHandler((thread, thrown) -> fail(thrown));
  }

  static Trainer trainer(Model model, Task task) {
    return Trainer.of(model)
        .optimizer(
            task.adam()
                ? Adam.rate(task.rate()).decoupledDecay(Task.DECAY)
                : Sgd.rate(task.rate()).momentum(task.momentum()))
        .batchSize(task.batch())
        .threads(task.threads())
        .quiet();
  }

  static Dataset data(Model model, Task task) {
    Samples samples = new Samples(ModelState.of(model).spec(), task.samples());
    return Dataset.of(samples.inputs(), samples.targets(), task.samples());
  }

  @Override
  public float[] outputs(float[] inputs) {
    return model.predict(inputs);
  }

  @Override
  public synchronized void run(int steps) {
    if (allowed == 0) {
      fitting.start();
    }
    allowed += steps;
    notifyAll();
    while (taken < allowed && failure == null) {
      await();
    }
    if (failure != null) {
      throw new IllegalStateException("Training failed: " + failure, failure);
    }
  }

  private synchronized void hold(long step) {
    taken = step;
    while (taken == allowed && !closed) {
      notifyAll();
      await();
    }
  }

  private synchronized void fail(Throwable thrown) {
    failure = thrown;
    notifyAll();
  }

  private void await() {
    try {
      wait();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  @Override
  public void close() {
    trainer.stop();
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    try {
      fitting.join();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  private static IllegalStateException interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return new IllegalStateException("Training was interrupted.", e);
  }
}
