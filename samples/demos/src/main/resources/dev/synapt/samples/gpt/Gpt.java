import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Add;
import dev.synapt.annotation.Attention;
import dev.synapt.annotation.Block;
import dev.synapt.annotation.Embedding;
import dev.synapt.annotation.LayerNorm;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Pointwise;
import dev.synapt.annotation.Positions;
import dev.synapt.annotation.Repeat;
import java.util.List;

/** A small GPT without biases. At each position it gives the probabilities of the next token. */
@Network(input = Gpt.CONTEXT, loss = Loss.LOG)
public interface Gpt extends Model {
  int TOKENS = 65;
  int CONTEXT = 64;
  int WIDTH = 128;
  int HEADS = 4;
  int BLOCKS = 4;

  @Embedding(tokens = TOKENS, size = WIDTH)
  Layer tokens();

  @Positions
  Layer positions();

  @Repeat(BLOCKS)
  List<Decoder> blocks();

  @LayerNorm(bias = false)
  Layer norm();

  @Pointwise(units = TOKENS, bias = false, activation = Activation.SOFTMAX)
  Layer next();

  /** Attention and then a perceptron, each added to what it reads. */
  @Block
  interface Decoder {
    @LayerNorm(bias = false)
    Layer norm1();

    @Attention(heads = HEADS, causal = true, bias = false)
    Layer attention();

    @Add({"input", "attention"})
    Layer sum1();

    @LayerNorm(bias = false)
    Layer norm2();

    @Pointwise(units = 4 * WIDTH, bias = false, activation = Activation.GELU)
    Layer up();

    @Pointwise(units = WIDTH, bias = false)
    Layer down();

    @Add({"sum1", "down"})
    Layer sum2();
  }
}
