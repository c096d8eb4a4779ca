package dev.synapt.internal.engine;

import dev.synapt.internal.spec.Constants;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Training on a crew of threads. Each worker is a fixed share of the batch, so the result depends
 * on their number but never on which thread runs one, or when.
 *
 * <p>A worker takes one chunk forward and back while it is still in the cache. With batch norm, or
 * between {@link #forward} and {@link #backward}, it keeps a chunk for every piece of its share.
 *
 * <p>The gate is shut only while the weights change. Predictions go on during the passes, and a
 * data set may itself call the model.
 */
final class CpuSession implements Session {
  /** Less work than this, in multiply-adds of the forward pass, does not repay another thread. */
  private static final long WORK_FOR_A_THREAD = 1 << 19;

  /** What every worker does before any goes on. */
  private enum Phase {
    PREPARE,
    /** Forward and back, for a net whose passes have one stage. */
    WHOLE,
    FORWARD,
    /** The last stage forward, the loss, and the first stage back. */
    TURN,
    /** The given gradient, and the first stage back. */
    SEED,
    BACKWARD,
    HOLD,
    MEASURE,
    DESCEND
  }

  private final CpuEngine engine;
  private final Gate gate;
  private final Workspace workspace;
  private final Program program;
  private final int threads;
  private final long workOfSample;
  private final float[][] modes;
  private final List<Worker> workers = new ArrayList<>();
  private final Updater updater;
  private final Crew crew = new Crew(this::work);
  private final AtomicInteger nextTask = new AtomicInteger();
  private final @Nullable PointStep pointStep;
  private final boolean[] trainable;
  private final boolean[] learns;
  private Object[] ofBatch;
  private int batchCapacity;
  private boolean wentForward;

  // The job in hand. The caller sets these before the crew starts.
  private Phase phase = Phase.HOLD;
  private int stage;
  private int firstLearning;
  private int members = 1;
  private int forwardMembers;
  private @Nullable Batch batch;
  private @Nullable Update update;
  private float @Nullable [] captured;
  private float @Nullable [] outputs;
  private float @Nullable [] outputGradient;
  private float @Nullable [] inputGradient;

  CpuSession(CpuEngine engine, NetSpec net, Gate gate, Workspace workspace, int threads) {
    this.engine = engine;
    this.gate = gate;
    this.workspace = workspace;
    this.threads = threads;
    program = workspace.program();
    workOfSample = net.work();
    modes = new float[net.layers().size()][1 + Constants.SLACK];
    trainable = new boolean[net.tensors().size()];
    net.tensors().forEach(tensor -> trainable[tensor.index()] = tensor.trainable());
    learns = trainable.clone();
    Arrays.stream(modes).forEach(mode -> mode[0] = 1);
    updater = new Updater(net.tensors(), engine.parameters(), workers);
    ofBatch = workspace.arrays(Use.BATCH, 0);
    pointStep =
        program instanceof StraightLine ? new PointStep(net, program, engine.parameters()) : null;
    hire(1);
  }

  @Override
  public void setTraining(int layer, boolean training) {
    modes[layer][0] = training ? 1 : 0;
  }

  @Override
  public double step(Batch rows, Update rule) {
    clearGradients();
    if (pointStep != null && PointStep.suits(rows, rule)) {
      wentForward = false;
      return pointStep.take(rows, rule, captured);
    }
    plan(rule);
    want(rule, null);
    start(rows, captured);
    differentiate();
    double loss = loss();
    if (Double.isFinite(loss)) {
      descend(rule, true);
    }
    clearGradients();
    return loss;
  }

  @Override
  public double accumulate(Batch rows, float @Nullable [] ofInputs) {
    want(null, ofInputs);
    start(rows, captured);
    differentiate();
    commitIfTraining();
    return loss();
  }

  @Override
  public void captureOutputs(float @Nullable [] into) {
    captured = into;
  }

  @Override
  public void forward(Batch rows, float[] into) {
    want(null, null);
    start(rows, into);
    forwardThrough(program.stagesOf(Pass.FORWARD));
    commitIfTraining();
    wentForward = true;
    forwardMembers = members;
  }

  @Override
  public void backward(float[] ofOutputs, float @Nullable [] ofInputs) {
    if (!wentForward) {
      throw new IllegalStateException(
          "backward needs a forward pass first, on the back end now in use.");
    }
    outputGradient = ofOutputs;
    want(null, ofInputs);
    members = forwardMembers;
    prepare();
    backwardFrom(Phase.SEED);
  }

  @Override
  public void update(Update rule) {
    plan(rule);
    members = workers.size();
    run(Phase.HOLD, 0);
    descend(rule, false);
    clearGradients();
  }

  @Override
  public void clearGradients() {
    for (int i = 0; i < workers.size(); i++) {
      workers.get(i).holdsGradients = false;
    }
  }

  @Override
  public float[] gradient(TensorSpec tensor) {
    float[] sum = new float[workers.get(0).gradients[tensor.index()].length];
    workers.stream()
        .filter(worker -> worker.holdsGradients)
        .forEach(worker -> Descent.add(sum, worker.gradients[tensor.index()], 0, sum.length));
    return engine.unpack(tensor, sum);
  }

  @Override
  public void setGradient(TensorSpec tensor, float[] values) {
    workers.get(0).holdGradients();
    workers.forEach(worker -> Arrays.fill(worker.gradients[tensor.index()], 0));
    engine.pack(tensor, values, workers.get(0).gradients[tensor.index()]);
  }

  @Override
  public float[] moment(TensorSpec tensor, int which) {
    return engine.unpack(tensor, updater.moments(which)[tensor.index()]);
  }

  @Override
  public void setMoment(TensorSpec tensor, int which, float[] values) {
    engine.pack(tensor, values, updater.moments(which)[tensor.index()]);
  }

  @Override
  public void close() {
    crew.close();
  }

  private void plan(Update rule) {
    update = rule;
    for (int which = 0; which < rule.moments(); which++) {
      updater.moments(which);
    }
  }

  /** Notes which gradients are wanted: none of a tensor that the rule leaves alone. */
  private void want(@Nullable Update rule, float @Nullable [] ofInputs) {
    inputGradient = ofInputs;
    firstLearning = learns.length;
    for (int t = learns.length - 1; t >= 0; t--) {
      learns[t] = trainable[t] && (rule == null || rule.factors[t] != 0);
      firstLearning = learns[t] ? t : firstLearning;
    }
    if (ofInputs != null) {
      firstLearning = -1;
    }
  }

  /** Tells a chunk which gradients are wanted. */
  private Chunk told(Chunk chunk) {
    chunk.learns = learns;
    chunk.firstLearning = firstLearning;
    return chunk;
  }

  private void start(Batch rows, float @Nullable [] into) {
    int size = rows.size();
    int count =
        (int)
            Math.max(1, Math.min(Math.min(threads, size), size * workOfSample / WORK_FOR_A_THREAD));
    hire(count);
    if (size > batchCapacity) {
      ofBatch = workspace.arrays(Use.BATCH, size);
      batchCapacity = size;
      workers.forEach(worker -> worker.share(ofBatch));
    }
    for (int i = 0; i < count; i++) {
      workers.get(i).assign(size, i, count);
    }
    batch = rows;
    outputs = into;
    wentForward = false;
    members = count;
    prepare();
  }

  private void hire(int count) {
    while (workers.size() < count) {
      workers.add(new Worker(workspace, updater.likeParameters(), modes, ofBatch));
    }
  }

  /** Brings the derived arrays up to date. Other sessions and callers share them. */
  private void prepare() {

    if (workspace.isPrepared(firstLearning)) {
      return;
    }
    gate.hold();
    try {
      synchronized (workspace) {
        if (!workspace.isPrepared(firstLearning)) {
          nextTask.set(0);
          run(Phase.PREPARE, 0);
          workspace.markPrepared(firstLearning);
        }
      }
    } finally {
      gate.release();
    }
  }

  private void differentiate() {
    int stages = program.stagesOf(Pass.FORWARD);
    if (stages > 1) {
      forwardThrough(stages - 1);
      backwardFrom(Phase.TURN);
    } else {
      run(Phase.WHOLE, 0);
    }
  }

  private void forwardThrough(int stages) {
    for (int next = 0; next < stages; next++) {
      run(Phase.FORWARD, next);
    }
  }

  private void backwardFrom(Phase opening) {
    run(opening, 0);
    for (int next = 1; next < program.stagesOf(Pass.BACKWARD); next++) {
      run(Phase.BACKWARD, next);
    }
  }

  private void descend(Update rule, boolean commits) {
    if (rule.clipNorm > 0) {
      run(Phase.MEASURE, 0);
    }
    gate.shut();
    try {
      engine.invalidate();
      if (commits) {
        program.run(Pass.COMMIT, workers.get(0).chunk(0));
      }
      run(Phase.DESCEND, 0);
    } finally {
      gate.open();
    }
  }

  private void run(Phase next, int ofPass) {
    phase = next;
    stage = ofPass;
    crew.run(members);
  }

  private void work(int member) {
    Worker worker = workers.get(member);
    switch (phase) {
      case PREPARE -> derive(told(worker.chunk(0)));
      case WHOLE -> forwardAndBack(worker);
      case FORWARD -> forwardStage(worker, stage);
      case TURN -> {
        forwardStage(worker, program.stagesOf(Pass.FORWARD) - 1);
        turnBack(worker, Pass.LOSS);
      }
      case SEED -> turnBack(worker, Pass.SEED);
      case BACKWARD -> backwardStage(worker, stage);
      case HOLD -> worker.holdGradients();
      case MEASURE -> updater.measure(Objects.requireNonNull(update), member, members);
      case DESCEND -> updater.apply(Objects.requireNonNull(update), member, members);
    }
  }

  private void derive(Chunk chunk) {
    int tasks = program.stagesOf(Pass.PREPARE);
    for (int task; (task = nextTask.getAndIncrement()) < tasks; ) {
      program.prepare(tasks - 1 - task, chunk);
    }
  }

  private void forwardAndBack(Worker worker) {
    worker.holdGradients();
    worker.loss = 0;
    Chunk chunk = told(worker.chunk(0));
    for (int piece = 0; piece < worker.pieces(); piece++) {
      worker.fill(chunk, Objects.requireNonNull(batch), piece);
      if (pointStep == null) {
        program.run(Pass.FORWARD, chunk);
        chunk.checkGuards();
      }
      begin(worker, chunk, Pass.LOSS);
      deliverOutputs(chunk);
      program.run(Pass.BACKWARD, chunk);
      deliverInputGradient(chunk);
    }
    program.run(Pass.FINISH, chunk);
  }

  private void forwardStage(Worker worker, int number) {
    for (int piece = 0; piece < worker.pieces(); piece++) {
      Chunk chunk = told(worker.chunk(piece));
      if (number == 0) {
        worker.fill(chunk, Objects.requireNonNull(batch), piece);
      }
      program.forward(number, chunk);
      if (number == program.stagesOf(Pass.FORWARD) - 1) {
        chunk.checkGuards();
        deliverOutputs(chunk);
      }
    }
  }

  private void turnBack(Worker worker, Pass opening) {
    worker.holdGradients();
    worker.loss = 0;
    for (int piece = 0; piece < worker.pieces(); piece++) {
      begin(worker, worker.chunk(piece), opening);
    }
    backwardStage(worker, 0);
  }

  private void backwardStage(Worker worker, int number) {
    int stages = program.stagesOf(Pass.BACKWARD);
    for (int piece = 0; number < stages && piece < worker.pieces(); piece++) {
      program.backward(number, worker.chunk(piece));
    }
    if (number >= stages - 1) {
      for (int piece = 0; piece < worker.pieces(); piece++) {
        deliverInputGradient(worker.chunk(piece));
      }
      program.run(Pass.FINISH, worker.chunk(0));
    }
  }

  /** Starts the way back, from the loss or from the given gradient. */
  private void begin(Worker worker, Chunk chunk, Pass opening) {
    told(chunk);
    if (opening == Pass.SEED) {
      chunk.fillOutputGradient(Objects.requireNonNull(outputGradient));
      program.seed(0, chunk);
    } else {
      program.loss(0, chunk);
      worker.loss += chunk.loss();
    }
  }

  private void deliverOutputs(Chunk chunk) {
    if (outputs != null) {
      chunk.copyOutputs(outputs, chunk.first);
    }
  }

  private void deliverInputGradient(Chunk chunk) {
    if (inputGradient != null) {
      chunk.copyInputGradient(inputGradient);
    }
  }

  private void commitIfTraining() {
    boolean training = false;
    for (float[] mode : modes) {
      training |= mode[0] > 0;
    }
    if (training && program.stagesOf(Pass.COMMIT) > 0) {
      gate.shut();
      try {
        engine.invalidatePrediction();
        program.run(Pass.COMMIT, workers.get(0).chunk(0));
      } finally {
        gate.open();
      }
    }
  }

  private double loss() {
    double sum = 0;
    for (int i = 0; i < members; i++) {
      sum += workers.get(i).loss;
    }
    return sum;
  }
}
