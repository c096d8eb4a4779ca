"""The other half of Python.java. It runs ahead of pytorch.py or xla.py, in one program.

The argument describes the net and the task. An array crosses the pipes as its length and its floats, big-endian.
First come the weights, the inputs and the classes. Each request is then a number of steps to take and an array of
inputs, and its answer is their outputs.
"""
import itertools
import json
import os
import sys

import numpy as np

job = json.loads(sys.argv[1], parse_float=lambda text: int(float(text)) if float(text).is_integer() else float(text))
layers, batch = job["layers"], job["batch"]
classifies = job["loss"] == "LOG"
convolves = any(layer["kind"] == "Conv" for layer in layers)
# Whatever a library prints must stay out of the answers.
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)


def number():
    data = sys.stdin.buffer.read(4)
    return int.from_bytes(data, "big") if data else sys.exit()


def array():
    return np.frombuffer(sys.stdin.buffer.read(4 * number()), ">f4").astype("f4")


def channels_last(values):
    """Samples as ids, rows, sequences [n][length][channels] or images. A signal to convolve is an image of one row."""
    x = values.reshape(-1, *job["input"])
    if layers[0]["kind"] == "Embedding":
        return x.astype("i8")
    return np.ascontiguousarray(np.moveaxis(x[:, :, None] if convolves and x.ndim == 3 else x, 1, -1))


def refuse(layer):
    sys.exit(f"{layer['name']}: the benchmark has no translation of this {layer['kind']} to {job['peer']}.")


def forward(x, apply, activate):
    """The net without a last softmax, which the loss fuses."""
    values = {"input": x}
    for layer in layers:
        z = apply(layer, *(values[name] for name in layer["inputs"]))
        plain = layer["activation"] == "NONE" or (classifies and layer is layers[-1])
        values[layer["name"]] = z if plain else activate(layer, z)
    return values[layers[-1]["name"]]


def serve(train, predict):
    while True:
        train(number())
        answer = array()
        if len(answer):
            answer = np.moveaxis(predict(channels_last(answer)), -1, 1).ravel()
        answers.write(len(answer).to_bytes(4, "big") + answer.astype(">f4").tobytes())
        answers.flush()


for layer in layers:
    tensors = [array().reshape(shape) for shape in layer["tensors"]]
    if layer["kind"] == "Conv" and tensors[0].ndim == 3:
        tensors[0] = tensors[0][:, :, None]
    # A batch norm's last two tensors are its running mean and variance.
    learnt = len(tensors) - (2 if layer["kind"] == "BatchNorm" else 0)
    layer["weights"], layer["statistics"] = tensors[:learnt], tensors[learnt:]
inputs = channels_last(array())
inputs = inputs.reshape(-1, batch, *inputs.shape[1:])
targets = array().astype("i8").reshape(len(inputs), -1)
if not classifies:
    targets = np.eye(layers[-1]["shape"][0], dtype="f4")[targets]
