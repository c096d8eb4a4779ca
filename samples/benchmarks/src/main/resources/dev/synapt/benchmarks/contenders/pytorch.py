"""Trains peer.py's net with PyTorch: images channels-last, activations in place, and fused kernels."""
import torch
import torch.nn.functional as F

torch.set_num_threads(job["threads"])
torch.set_flush_denormal(True)


def samples(x):
    return torch.tensor(x).permute(0, 3, 1, 2) if x.ndim == 4 else torch.tensor(x)


def weight(values):
    layout = torch.channels_last if values.ndim == 4 else torch.contiguous_format
    return torch.tensor(values).contiguous(memory_format=layout).requires_grad_()


def attention(x, w, heads, causal):
    half = len(w) // 2
    q, k, v = F.linear(x, *w[:half]).view(*x.shape[:2], 3, heads, -1).permute(2, 0, 3, 1, 4)
    mixed = F.scaled_dot_product_attention(q, k, v, is_causal=causal)
    return F.linear(mixed.transpose(1, 2).reshape(x.shape), *w[half:])


def window(layer, x):
    s = layer["settings"]
    before, after = s["padding"][::2], s["padding"][1::2]
    if layer["kind"] == "Conv":
        if before != after:
            refuse(layer)
        return F.conv2d(x, *layer["weights"], stride=s["stride"], padding=before, dilation=s["dilation"], groups=s["groups"][0])
    # More padding after than before is ceil_mode, which needs no padded copy.
    if layer["kind"] == "MaxPool":
        return F.max_pool2d(x, s["size"], s["stride"], before, s["dilation"], before != after)
    return F.avg_pool2d(x, s["size"], s["stride"], before, before != after, s["countPadding"][0] == 1)


def apply(training, layer, x, *others):
    kind, w, s = layer["kind"], layer["weights"], layer["settings"]
    if kind == "Pointwise" or (kind == "Dense" and x.dim() != 3):
        return F.linear(x.flatten(1) if x.dim() == 4 else x, *w)
    if kind in ("Conv", "MaxPool", "AvgPool"):
        return window(layer, x)
    if kind in ("Identity", "Positions", "Add"):
        return sum([*w, *others], x)
    if kind == "BatchNorm":
        return F.batch_norm(x, *layer["statistics"], *w, training, s["momentum"][0], s["epsilon"][0])
    if kind == "Embedding":
        return F.embedding(x, w[0])
    if kind == "LayerNorm":
        return F.layer_norm(x, x.shape[-1:], *w, eps=s["epsilon"][0])
    if kind == "Attention":
        return attention(x, w, s["heads"][0], s["causal"][0] == 1)
    if kind == "Lstm" and s["directions"][0] == 1:
        zeros = torch.zeros(1, len(x), w[1].shape[1])
        states, last, _ = torch.lstm(x, (zeros, zeros), w, True, 1, 0.0, True, False, True)
        return last[0] if s["last"][0] else states
    refuse(layer)


def activate(layer, z):
    name = layer["activation"].lower()
    # Other layers' tensors may be read again, and so may a pool's by its backward pass.
    in_place = layer["kind"] in ("Dense", "Conv", "BatchNorm", "Add") and hasattr(z, name + "_")
    return getattr(z, name + "_")() if in_place else getattr(F, name)(z)


def loss(x, target):
    z = forward(x, lambda *arguments: apply(True, *arguments), activate)
    if classifies:
        return F.cross_entropy(z.flatten(0, -2), target, reduction="sum") / batch
    return F.mse_loss(z, target, reduction="sum") / (2 * batch)


def train(steps):
    for _ in range(steps):
        optimizer.zero_grad()
        loss(*next(batches)).backward()
        optimizer.step()


def predict(x):
    z = forward(samples(x), lambda *arguments: apply(False, *arguments), activate).detach()
    return (z.softmax(-1) if classifies else z).numpy()


for layer in layers:
    layer["weights"] = [weight(w) for w in layer["weights"]]
    layer["statistics"] = [torch.tensor(values) for values in layer["statistics"]]
weights = [w for layer in layers for w in layer["weights"]]
if job["adam"]:
    groups = [{"params": [w for w in weights if w.dim() > 1], "weight_decay": job["decay"]},
              {"params": [w for w in weights if w.dim() == 1], "weight_decay": 0}]
    optimizer = torch.optim.AdamW(groups, job["rate"], fused=True)
else:
    optimizer = torch.optim.SGD(weights, job["rate"], job["momentum"], fused=not convolves)
batches = itertools.cycle([(samples(x), torch.tensor(target)) for x, target in zip(inputs, targets)])
serve(train, predict)
