package dev.synapt.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One thread's share of a batch: its rows, cut into even pieces, their chunks and its gradients.
 */
final class Worker {
  final float[][] gradients;

  /** Whether {@link #gradients} count. If not, they are cleared before they are next used. */
  boolean holdsGradients;

  /** This worker's part of a sum that the crew takes together. */
  double loss;

  double squares;

  private final Workspace workspace;
  private final Object[] own;
  private final float[][] modes;
  private final List<Chunk> chunks = new ArrayList<>();
  private Object[] ofBatch;
  private int start;
  private int rows;

  Worker(Workspace workspace, float[][] gradients, float[][] modes, Object[] ofBatch) {
    this.workspace = workspace;
    this.gradients = gradients;
    this.modes = modes;
    this.ofBatch = ofBatch;
    own = workspace.arrays(Use.WORKER, 1);
  }

  /** Takes part {@code part} of a batch that is cut in {@code parts}. */
  void assign(int batch, int part, int parts) {
    start = cut(batch, part, parts);
    rows = cut(batch, part + 1, parts) - start;
  }

  int pieces() {
    return (rows - 1) / workspace.program().chunk() + 1;
  }

  /** Puts a piece of the batch into a chunk. */
  void fill(Chunk chunk, Batch batch, int piece) {
    int from = cut(rows, piece, pieces());
    chunk.fill(batch, start + from, cut(rows, piece + 1, pieces()) - from);
  }

  Chunk chunk(int index) {
    while (chunks.size() <= index) {
      Chunk chunk = workspace.chunk(gradients, own, modes);
      workspace.share(ofBatch, chunk);
      chunks.add(chunk);
    }
    return chunks.get(index);
  }

  void share(Object[] arrays) {
    ofBatch = arrays;
    chunks.forEach(chunk -> workspace.share(arrays, chunk));
  }

  /** Makes the gradients count, from zero if they did not. */
  void holdGradients() {
    if (!holdsGradients) {
      for (float[] gradient : gradients) {
        Arrays.fill(gradient, 0);
      }
      holdsGradients = true;
    }
  }

  /** Where part {@code part} starts when {@code total} is cut in {@code parts} even parts. */
  static int cut(int total, int part, int parts) {
    return (int) ((long) total * part / parts);
  }
}
