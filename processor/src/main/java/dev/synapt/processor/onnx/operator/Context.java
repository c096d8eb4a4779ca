package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxGraph;
import dev.synapt.processor.onnx.file.OnnxNode;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What an operator may ask of the walk, at the place where its node stands. */
public interface Context {
  /** The graph being built. */
  Graph graph();

  /** The file being read. */
  OnnxFile file();

  /** The outputs of a branch or a loop's body, which sees the names around it. */
  List<Value> enter(OnnxGraph inner, List<Value> arguments);

  /** Builds values only to look at them: no check or layer remains of them. */
  <T> T rehearse(Supplier<T> trial);

  /** Whether an output depends on the tensor of that name. */
  boolean needs(String name);

  /** The nodes that read a tensor; none if it leaves the graph, and so anything may. */
  List<OnnxNode> readers(String name);

  /** The node of this graph that has given a tensor, if one has. */
  @Nullable Call producer(String name);

  /** The sizes that the file states for a tensor, each a Long or a symbol's name; or none. */
  List<Object> declared(String name);

  /** Records that quantised arithmetic is carried out in floats. */
  void noteFloatArithmetic();
}
