"""Writes optimisers.safetensors: what PyTorch makes of each recipe in OptimizerTest, in double."""
import json
import struct
from collections import OrderedDict

import torch
from torch import nn
from torch.optim import SGD, Adam, AdamW, lr_scheduler as schedules

SAMPLES, BATCH, EPOCHS, STEPS = 11, 4, 3, 9


def tiny():
    return nn.Sequential(OrderedDict(hidden=nn.Linear(4, 5), f=nn.Tanh(), classes=nn.Linear(5, 3)))


def normed():
    return nn.Sequential(OrderedDict(hidden=nn.Conv2d(2, 4, 3, padding=1), f=nn.Tanh(),
                                     norm=nn.BatchNorm2d(4), flat=nn.Flatten(), classes=nn.Linear(64, 3)))


def train(net, x, y, kind=SGD, lr=0.1, decay=0, schedule=None, clip=None, smoothing=0.0,
          weights=(1, 1, 1), factor=lambda name: 1, frozen=(), decay_all=False, **settings):
    groups = []
    for name, p in net.named_parameters():
        p.requires_grad = name.split(".")[0] not in frozen
        if p.requires_grad:
            decays = decay_all or p.dim() > 1
            groups.append(dict(params=[p], lr=lr * factor(name), weight_decay=decay if decays else 0))
    optimizer = kind(groups, lr=lr, **settings)
    schedule = schedule and schedule(optimizer)
    net.train("norm" not in frozen)
    losses = []
    for _ in range(EPOCHS):
        losses.append(0)
        for xs, ys in zip(x.split(BATCH), y.split(BATCH)):
            each = nn.functional.cross_entropy(net(xs), ys, reduction="none", label_smoothing=smoothing)
            each = each * torch.tensor(weights)[ys]
            optimizer.zero_grad()
            each.mean().backward()
            if clip:
                nn.utils.clip_grad_norm_(net.parameters(), clip)
            optimizer.step()
            if schedule:
                schedule.step()
            losses[-1] += each.sum().item() / SAMPLES
    return torch.tensor(losses)


RECIPES = dict(
    sgd={},
    momentum=dict(momentum=0.9, decay=0.05),
    nesterov=dict(momentum=0.8, nesterov=True, decay=0.05),
    adam=dict(kind=Adam, lr=0.02),
    adamL2=dict(kind=Adam, lr=0.02, betas=(0.5, 0.9), eps=1e-3, decay=0.1),
    adamW=dict(kind=AdamW, lr=0.02, decay=0.5),
    decayAll=dict(momentum=0.9, decay=0.05, decay_all=True),
    decayAllAdamW=dict(kind=AdamW, lr=0.02, decay=0.5, decay_all=True),
    steps=dict(momentum=0.9, schedule=lambda o: schedules.MultiStepLR(o, [3, 6], 0.3)),
    cosine=dict(schedule=lambda o: schedules.CosineAnnealingLR(o, STEPS, 0.01)),
    oneCycle=dict(schedule=lambda o: schedules.OneCycleLR(o, 0.1, STEPS)),
    oneCycleAdam=dict(kind=Adam, lr=0.02, schedule=lambda o: schedules.OneCycleLR(o, 0.02, STEPS, pct_start=0.5)),
    warmUp=dict(schedule=lambda o: schedules.ChainedScheduler(
        [schedules.LinearLR(o, 0.2, total_iters=4), schedules.CosineAnnealingLR(o, STEPS)])),
    clip=dict(momentum=0.9, decay=0.05, clip=0.6),
    smoothing=dict(smoothing=0.2),
    classWeights=dict(weights=(0.5, 2, 1)),
    factors=dict(momentum=0.9, decay=0.05, factor=lambda name: {"classes.weight": 0.1, "classes.bias": 0.2}.get(
        name, 2 if name.endswith("bias") else 0.5)),
    frozen=dict(kind=AdamW, lr=0.02, decay=0.5, frozen=("hidden", "norm")),
    frozenClip=dict(clip=0.3, frozen=("hidden", "norm")),
)

tensors = {}
for prefix, make, shape in ("Tiny", tiny, (4,)), ("Normed", normed, (2, 4, 4)):
    torch.manual_seed(1)
    x, y, initial = torch.randn(SAMPLES, *shape), torch.arange(SAMPLES) % 3, make().state_dict()
    tensors[f"{prefix}.input"], tensors[f"{prefix}.target"] = x, nn.functional.one_hot(y)
    tensors.update({f"{prefix}.initial.{name}": value for name, value in initial.items()})
    for recipe, settings in RECIPES.items():
        net = make().double()
        net.load_state_dict(initial)
        tensors[f"{prefix}.{recipe}.losses"] = train(net, x.double(), y, **settings)
        tensors.update({f"{prefix}.{recipe}.{name}": value for name, value in net.state_dict().items()})

header, data = {}, b""
for name, value in tensors.items():
    if not name.endswith("num_batches_tracked"):
        raw = value.float().numpy().tobytes()
        header[name] = dict(dtype="F32", shape=list(value.shape), data_offsets=[len(data), len(data) + len(raw)])
        data += raw
text = json.dumps(header, separators=(",", ":")).encode()
with open("optimisers.safetensors", "wb") as file:
    file.write(struct.pack("<Q", len(text)) + text + data)
