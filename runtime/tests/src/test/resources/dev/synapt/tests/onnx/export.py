"""Writes the numbered .onnx files beside it with PyTorch 1.13. The tests read those and need no Python."""
import os

import torch
import torch.nn.functional as F
from torch import nn


class Residual(nn.Module):
    """A skip connection, a ceil-mode pool, and a flatten computed from the batch's size."""

    def __init__(self):
        super().__init__()
        self.stem = nn.Conv2d(3, 6, 3, padding=1)
        self.norm = nn.BatchNorm2d(6)
        self.inner = nn.Conv2d(6, 6, 3, padding=2, dilation=2, groups=3, bias=False)
        self.head = nn.Linear(6, 4)
        self.norm.running_mean.normal_()
        self.norm.running_var.uniform_(0.5, 2)

    def forward(self, x):
        x = self.norm(F.relu(self.stem((x - torch.tensor([0.1, 0.2, 0.3]).view(3, 1, 1)) / 0.25)))
        x = F.max_pool2d(F.relu6(x + self.inner(x)), 3, 2, ceil_mode=True)
        x = F.adaptive_avg_pool2d(F.avg_pool2d(x, 3, 1, 1), 1)
        return self.head(x.view(x.size(0), -1))


class Activations(nn.Module):
    """Each activation that PyTorch exports in expanded form."""

    def __init__(self):
        super().__init__()
        self.dense = nn.ModuleList(nn.Linear(6, 6) for _ in range(5))

    def forward(self, x):
        x = F.silu(self.dense[0](x))
        x = F.gelu(self.dense[1](x))
        x = F.gelu(self.dense[2](x), approximate="tanh")
        x = F.leaky_relu(self.dense[3](x), 0.2)
        return torch.cat([(self.dense[4](x) > 0).float(), F.log_softmax(x, 1)], 1)


class Signal(nn.Module):
    """1-D layers, padding that is computed, a dense layer at each position, and a squeeze."""

    def __init__(self):
        super().__init__()
        self.conv = nn.utils.weight_norm(nn.Conv1d(2, 5, 3, stride=2))
        self.slope = nn.PReLU(5)
        self.each = nn.Linear(5, 3)

    def forward(self, x):
        x = self.slope(self.conv(F.pad(x, (2, 1))))
        x = self.each(F.avg_pool1d(x, 2).transpose(1, 2)).transpose(1, 2)
        return F.softmax(F.adaptive_max_pool1d(x, 1).squeeze(-1) + x.mean(2), 1)


class Decoder(nn.Module):
    """Transposed convolutions, and a shuffle of channels through rank 5."""

    def __init__(self):
        super().__init__()
        self.dense = nn.Linear(5, 4 * 3 * 2)
        self.up = nn.ConvTranspose2d(4, 6, 3, 2, 1, output_padding=1, groups=2)
        self.out = nn.ConvTranspose2d(6, 2, (2, 3), dilation=2)

    def forward(self, x):
        x = torch.tanh(self.up(self.dense(x).view(-1, 4, 3, 2)))
        n, c, h, w = x.shape
        x = x.view(n, 2, c // 2, h, w).transpose(1, 2).reshape(n, c, h, w)
        return torch.sigmoid(self.out(x))


torch.manual_seed(1)
for net, shape, opset in [
    (Residual, (3, 10, 9), 10),
    (Residual, (3, 10, 9), 17),
    (Activations, (6,), 13),
    (Signal, (2, 15), 11),
    (Decoder, (5,), 14),
]:
    name = f"{net.__name__.lower()}-{opset}.onnx"
    torch.onnx.export(
        net().eval(),
        torch.zeros(2, *shape),
        os.path.join(os.path.dirname(os.path.abspath(__file__)), name),
        opset_version=opset,
        input_names=["input"],
        dynamic_axes={"input": {0: "batch"}},
        do_constant_folding=opset > 11,
        keep_initializers_as_inputs=opset < 11,
    )
