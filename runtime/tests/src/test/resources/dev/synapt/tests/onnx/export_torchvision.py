"""Writes one of torchvision's nets into the current folder, for TorchvisionTest.

Beside model.onnx go four images, and the gradient at them of the log loss when
each is of the class of its own number. Both are plain floats.
"""

import sys

import torch
import torchvision

torch.manual_seed(1)
torch.set_num_threads(1)
net = getattr(torchvision.models, sys.argv[1])(num_classes=4)

# With the statistics that batch norm starts with, the signal dies out.
for layer in net.modules():
    if isinstance(layer, torch.nn.BatchNorm2d):
        layer.momentum = 1.0
with torch.no_grad():
    net.train()(torch.randn(16, 3, 64, 64))
net.eval()

images = torch.randn(4, 3, 64, 64)
torch.onnx.export(
    net, images, "model.onnx", input_names=["image"], dynamic_axes={"image": {0: "batch"}}
)
images.numpy().tofile("images")
images.requires_grad_()
torch.nn.functional.cross_entropy(net(images), torch.arange(4)).backward()
images.grad.numpy().tofile("gradient")
