"""Writes torchvision's nets, with seeded random weights, as FOLDER/NAME.onnx."""
import sys
from pathlib import Path

import torch
import torchvision

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
for name in ("resnet18", "mobilenet_v2", "shufflenet_v2_x1_0"):
    torch.manual_seed(1)
    net = getattr(torchvision.models, name)()
    # As they start, the batch norms let the signal die out, and the outputs would be the last
    # layer's biases whatever came before. So they get a batch's statistics and unequal biases.
    with torch.no_grad():
        for layer in net.modules():
            if isinstance(layer, torch.nn.BatchNorm2d):
                layer.momentum = 1
                layer.bias.uniform_(-0.1, 0.1)
        net(2 * torch.rand(4, 3, 224, 224) - 1)
    torch.onnx.export(net.eval(), torch.zeros(1, 3, 224, 224), str(folder / f"{name}.onnx"),
                      input_names=["input"], output_names=["output"], opset_version=13)
