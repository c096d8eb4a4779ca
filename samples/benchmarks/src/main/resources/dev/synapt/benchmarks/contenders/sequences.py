"""CondaPyTorch's other half: trains the net that its argument describes, with fused AdamW.

An array crosses the pipes as its length and its floats, big-endian. First come the weights, the inputs and the
classes. Each request is then a number of steps to take and an array of inputs, and its answer is their outputs.
"""
import json
import sys

import numpy as np
import torch
import torch.nn.functional as F

job = json.loads(sys.argv[1])
layers, batch = job["layers"], int(job["batch"])
torch.set_num_threads(int(job["threads"]))
torch.set_flush_denormal(True)


def number():
    data = sys.stdin.buffer.read(4)
    return int.from_bytes(data, "big") if data else sys.exit()


def array():
    return torch.tensor(np.frombuffer(sys.stdin.buffer.read(4 * number()), ">f4").astype("f4"))


def samples(values):
    """Ids, or sequences with the channels last, as PyTorch's kernels want them."""
    x = values.view(-1, *map(int, job["input"]))
    return x.long() if x.dim() == 2 else x.transpose(1, 2).contiguous()


def attention(x, w, heads, causal):
    half = len(w) // 2
    q, k, v = F.linear(x, *w[:half]).view(*x.shape[:2], 3, heads, -1).permute(2, 0, 3, 1, 4)
    mixed = F.scaled_dot_product_attention(q, k, v, is_causal=causal)
    return F.linear(mixed.transpose(1, 2).reshape(x.shape), *w[half:])


def apply(layer, x, *others):
    kind, w = layer["kind"], layer["weights"]
    setting = lambda name: layer["settings"][name][0]
    if kind == "Embedding":
        return F.embedding(x, w[0])
    if kind in ("Positions", "Add"):
        return sum([*w, *others], x)
    if kind == "Pointwise" or (kind == "Dense" and x.dim() == 2):
        return F.linear(x, *w)
    if kind == "LayerNorm":
        return F.layer_norm(x, x.shape[-1:], *w, eps=setting("epsilon"))
    if kind == "Attention":
        return attention(x, w, int(setting("heads")), setting("causal") == 1)
    if kind == "Lstm" and setting("directions") == 1:
        zeros = torch.zeros(1, len(x), w[1].shape[1])
        states, last, _ = torch.lstm(x, (zeros, zeros), w, True, 1, 0.0, True, False, True)
        return last[0] if setting("last") else states
    sys.exit(f"{layer['name']}: the benchmark has no translation of this {kind} to PyTorch.")


def logits(x):
    """The net without its last softmax, which the loss fuses."""
    values = {"input": x}
    for layer in layers:
        z = apply(layer, *(values[name] for name in layer["inputs"]))
        if layer is layers[-1]:
            return z
        values[layer["name"]] = z if layer["activation"] == "NONE" else getattr(F, layer["activation"].lower())(z)


for layer in layers:
    layer["weights"] = [array().view(*map(int, shape)).requires_grad_() for shape in layer["tensors"]]
inputs = samples(array()).split(batch)
classes = array().long().view(len(inputs), -1)
weights = [w for layer in layers for w in layer["weights"]]
groups = [{"params": [w for w in weights if w.dim() > 1], "weight_decay": job["decay"]},
          {"params": [w for w in weights if w.dim() == 1], "weight_decay": 0}]
optimizer = torch.optim.AdamW(groups, job["rate"], fused=True)
at = 0
while True:
    for _ in range(number()):
        optimizer.zero_grad()
        (F.cross_entropy(logits(inputs[at]).flatten(0, -2), classes[at], reduction="sum") / batch).backward()
        optimizer.step()
        at = (at + 1) % len(inputs)
    answer = array()
    if len(answer):
        answer = logits(samples(answer)).detach().softmax(-1).transpose(1, -1).flatten()
    sys.stdout.buffer.write(len(answer).to_bytes(4, "big") + answer.numpy().astype(">f4").tobytes())
    sys.stdout.buffer.flush()
