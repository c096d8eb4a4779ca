package dev.synapt.internal.opencl;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.cl_mem;

/** Runs the kernels of {@code host.cl} on a device, and refuses a driver that gets them wrong. */
final class SelfTest {
  private static final int CELLS = 256;

  /** What the kernel writes, and one cell that it must leave as the fill left it. */
  private static final int RESULTS = 4 * CELLS + 1;

  private static final float FILLING = -1.5f;

  /** A hundred times the error that OpenCL allows these functions. */
  private static final double TOLERANCE = 1e-4;

  private final Queue queue;
  private final List<DeviceArray> arrays = new ArrayList<>();
  private final float[] x = new float[CELLS + 4];

  private SelfTest(Queue queue) {
    this.queue = queue;
    for (int i = 0; i < x.length; i++) {
      x[i] = (1 + i * 37 % 101) / 32f;
    }
  }

  /** Returns if the device gives every known answer. */
  static void run(Context context) {
    SelfTest test = new SelfTest(new Queue(context));
    try {
      test.compute();
    } finally {
      test.queue.tryFinish();
      test.arrays.forEach(array -> CL.clReleaseMemObject(array.handle()));
      test.queue.close();
    }
  }

  private void compute() {
    DeviceArray in = allocate(x.length);
    DeviceArray out = allocate(RESULTS);
    queue.upload(in, x, x.length);
    queue.endUploads();
    expect("a copy to the device and back", read(in), 0, x.length, i -> x[i]);
    queue.fill(out, FILLING);
    expect("filling an array", read(out), 0, RESULTS, i -> FILLING);

    DeviceKernel known = queue.kernel(queue.context().host(), "known");
    int group = Integer.highestOneBit(Math.min(Hardware.GROUP, known.largestGroup()));
    known.with(in).with(out).launch(CELLS, group);
    float[] results = read(out);
    expect("vector arithmetic", results, 0, CELLS, this::vectorSum);
    expect(
        "exp, log and sqrt",
        results,
        CELLS,
        CELLS,
        i -> Math.exp(-x[i]) + Math.log1p(x[i]) / Math.sqrt(x[i]));
    expect("integer arithmetic", results, 2 * CELLS, CELLS, SelfTest::hash);
    expect("sharing local memory", results, 3 * CELLS, CELLS, i -> x[i ^ (group - 1)]);
    expect("a cell that no kernel writes", results, 4 * CELLS, 1, i -> FILLING);
  }

  private double vectorSum(int i) {
    double sum = 0;
    for (int lane = 0; lane < 4; lane++) {
      double value = x[i + lane];
      sum += value * x[i + 3 - lane] + (value > 1 ? value : 0);
    }
    return sum;
  }

  private static double hash(int i) {
    int hash = (i / 7 * 31 + i % 7) * 0x9E3779B9;
    return (hash ^ (hash >>> 15)) >>> 24;
  }

  private void expect(String what, float[] found, int from, int count, IntToDoubleFunction right) {
    for (int i = 0; i < count; i++) {
      double expected = right.applyAsDouble(i);
      if (!(Math.abs(found[from + i] - expected) <= TOLERANCE * Math.abs(expected))) {
        Hardware hardware = queue.context().hardware();
        throw new IllegalStateException(
            "Synapt refuses the OpenCL driver "
                + hardware.platform()
                + " "
                + hardware.driver()
                + " on "
                + hardware.name()
                + ", which got a known computation wrong: "
                + what
                + " gave "
                + found[from + i]
                + " for "
                + (float) expected
                + ". Update the driver, or pick another device.");
      }
    }
  }

  private float[] read(DeviceArray array) {
    float[] values = new float[(int) array.length()];
    queue.read(array, values.length).into(values, 0);
    return values;
  }

  /** These few bytes belong to no model, and so stay out of the {@link Ledger}. */
  private DeviceArray allocate(int length) {
    int[] status = new int[1];
    cl_mem handle =
        CL.clCreateBuffer(
            queue.context().handle(),
            CL.CL_MEM_READ_WRITE,
            DeviceArray.bytes(length),
            null,
            status);
    Status.check(status[0], "allocate an array on " + queue.context().hardware().name());
    DeviceArray array = new DeviceArray(handle, Pointer.to(handle), length);
    arrays.add(array);
    return array;
  }
}
