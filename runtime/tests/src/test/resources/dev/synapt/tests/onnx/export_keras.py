"""Writes the keras-*.onnx files beside it with Keras 3.15 on its PyTorch back end."""
import os

os.environ["KERAS_BACKEND"] = "torch"

import keras
import numpy as np
from keras import layers


def digits(x):
    """Strides and a pool with "same" padding, then a channels-last flatten."""
    x = layers.Conv2D(4, 3, activation="relu")(layers.Rescaling(0.5)(x))
    x = layers.Conv2D(5, 3, 2, padding="same", activation="relu")(x)
    x = layers.Flatten()(layers.MaxPooling2D(padding="same")(x))
    return layers.Dense(3, activation="softmax")(layers.Dropout(0.5)(x))


def mixed(x):
    """Separable, depthwise and transposed convolutions, a crop, and both kinds of join."""
    x = layers.Normalization(mean=[1, 2, 3], variance=[2, 3, 4])(x)
    x = layers.Conv2D(4, 3, 2, use_bias=False)(layers.ZeroPadding2D(((0, 1), (0, 1)))(x))
    x = layers.ReLU(6)(layers.BatchNormalization()(x))
    added = layers.Add()([x, layers.SeparableConv2D(4, 3, padding="same", activation="swish")(x)])
    x = layers.Concatenate()([added, layers.DepthwiseConv2D(3, padding="same", activation="gelu")(x)])
    x = layers.LeakyReLU(0.2)(layers.Conv2DTranspose(3, 3, 2, padding="same")(x))
    x = layers.AveragePooling2D(3, 2, padding="same")(layers.Cropping2D(1)(x))
    return layers.Concatenate()([layers.GlobalAveragePooling2D()(x), layers.GlobalMaxPooling2D()(x)])


def signal(x):
    """A causal, dilated 1-D convolution."""
    x = layers.Conv1D(4, 3, padding="causal", dilation_rate=2, activation="tanh")(x)
    return layers.Dense(2)(layers.GlobalAveragePooling1D()(layers.MaxPooling1D()(x)))


keras.utils.set_random_seed(1)
for net, shape in [(digits, (12, 12, 1)), (mixed, (8, 8, 3)), (signal, (14, 2))]:
    inputs = keras.Input(shape)
    model = keras.Model(inputs, net(inputs))
    model(np.zeros((2, *shape), "float32"))
    name = f"keras-{net.__name__}.onnx"
    model.export(os.path.join(os.path.dirname(os.path.abspath(__file__)), name), format="onnx")
