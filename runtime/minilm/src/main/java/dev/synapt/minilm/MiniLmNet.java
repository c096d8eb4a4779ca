package dev.synapt.minilm;

import dev.synapt.Model;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.annotation.Port;

/** The net of all-MiniLM-L6-v2: six BERT layers of width 384, for up to 512 tokens. */
@FromOnnx(
    value = "all-minilm-l6-v2.onnx",
    ports =
        @Port(
            name = "input_ids",
            shape = {-1, -1},
            max = 512))
public interface MiniLmNet extends Model {}
