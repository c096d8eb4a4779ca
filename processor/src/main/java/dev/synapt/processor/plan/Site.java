package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.plan.Plan.Pass;
import java.util.List;
import java.util.function.Function;

/**
 * One layer's place in one pass: what a {@link Lowering} reads, and where it puts its steps.
 *
 * @param fused the activation that the layer's sink applies
 * @param learns whether a backward pass follows the forward one
 * @param optional whether its steps serve only the gradient of the network's input
 */
record Site(
    Node node,
    List<Tensor> inputs,
    Nonlinearity fused,
    int block,
    boolean learns,
    Schedule schedule,
    Pass pass,
    boolean optional) {

  private static final int FEW_VALUES = 1024;

  Tensor input() {
    return inputs.get(0);
  }

  Shape shape() {
    return node.shape();
  }

  /** The samples of one call. */
  Range samples() {
    return new Range("s", 1, block == 1 ? Range.Per.CALL : Range.Per.SAMPLE);
  }

  /** The same layer in another pass. */
  Site in(Pass other) {
    return new Site(node, inputs, fused, block, learns, schedule, other, optional);
  }

  /** The site for steps that write the gradient of that input. */
  Site toInput(int index) {
    boolean isInput = node.inputs().get(index).equals(Graph.INPUT);
    return new Site(node, inputs, fused, block, learns, schedule, pass, isInput);
  }

  /** Adds a step that runs on each block of samples. */
  void step(String name, String formula, Kernel kernel) {
    schedule.add(pass, block, new Plan.Step(node.name(), name, formula, kernel, optional));
  }

  /** Adds a step that does not loop over the chunk's samples. */
  void once(String name, String formula, Sweep sweep) {
    // Vector code allocates until C2 has compiled it, and a short loop that runs once for each
    // batch would wait thousands of steps for that.
    boolean rare =
        pass != Pass.FORWARD
            && pass != Pass.BACKWARD
            && sweep.parallel().stream().mapToLong(Range::count).reduce(1, (a, b) -> a * b)
                <= FEW_VALUES;
    Sweep kernel = rare ? new Sweep(sweep.parallel(), false, sweep.body()) : sweep;
    schedule.add(
        pass, schedule.chunk(), new Plan.Step(node.name(), name, formula, kernel, optional));
  }

  /** Adds a step that stores a value at each point of a shape, a vector at a time. */
  void map(String name, String formula, Shape shape, Sink sink, Function<Point, Expr> value) {
    Grid grid = Grid.padded(samples(), shape);
    Body body = new Body();
    body.add(sink.store(grid.point(), value.apply(grid.point())));
    step(name, formula, Sweep.vector(grid.all(), body));
  }

  /** {@code out = f(argument)} in words. */
  String formula(String argument) {
    return "out = " + Activations.formula(fused, argument);
  }

  /** A buffer of this layer that lives only as long as its steps need it. */
  Buffer scratch(String role, long length) {
    return Buffer.fixed(node.name(), role, Buffer.Use.CHUNK, length);
  }

  /** 1 if this layer is in training mode, else 0. */
  Expr mode() {
    return Buffer.fixed(node.name(), "training", Buffer.Use.MODE, 1).at(Affine.ZERO);
  }

  /** A sample's cell in an array that the runtime fills or reads. */
  Expr.Load perSample(String role, Buffer.Use use) {
    return Buffer.perSample("", role, use, 1).at(Affine.of(Kernel.FROM).plus(samples().index()));
  }
}
