"""Trains peer.py's net with JAX: each step is one compiled function, which updates the weights in place."""
# XLA starts a thread for each core that it may use.
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:job["threads"]])
os.environ["JAX_PLATFORMS"] = "cpu"

import jax
import jax.numpy as jnp
from jax import lax, nn


def linear(x, weight, *bias):
    return sum(bias, x @ weight.T)


def attention(x, w, heads, causal):
    half = len(w) // 2
    q, k, v = jnp.moveaxis(linear(x, *w[:half]).reshape(*x.shape[:2], 3, heads, -1), 2, 0)
    return linear(nn.dot_product_attention(q, k, v, is_causal=causal).reshape(x.shape), *w[half:])


def lstm(x, w, last):
    def cell(state, gates):
        i, f, g, o = jnp.split(gates + linear(state[0], w[1]), 4, 1)
        c = nn.sigmoid(f) * state[1] + nn.sigmoid(i) * jnp.tanh(g)
        h = nn.sigmoid(o) * jnp.tanh(c)
        return (h, c), None if last else h

    zeros = jnp.zeros((len(x), w[1].shape[1]))
    state, states = lax.scan(cell, (zeros, zeros), linear(x.swapaxes(0, 1), w[0], *w[2:]))
    return state[0] if last else states.swapaxes(0, 1)


def window(layer, x, w):
    s = layer["settings"]
    padding = [tuple(s["padding"][:2]), tuple(s["padding"][2:])]
    if layer["kind"] == "Conv":
        return sum(w[1:], lax.conv_general_dilated(x, w[0], s["stride"], padding, None, s["dilation"],
                                                   ("NHWC", "HWIO", "NHWC"), s["groups"][0]))
    shape = (1, *s["size"], 1), (1, *s["stride"], 1), [(0, 0), *padding, (0, 0)]
    if layer["kind"] == "MaxPool":
        return lax.reduce_window(x, -jnp.inf, lax.max, *shape)
    add = lambda values: lax.reduce_window(values, 0.0, lax.add, *shape)
    return add(x) / (np.prod(s["size"]) if s["countPadding"][0] else add(jnp.ones_like(x[:1, ..., :1])))


def net(weights, statistics, x, training):
    """The last layer's values, and the batch norms' new running statistics."""
    statistics = dict(statistics)

    def apply(layer, x, *others):
        name, kind, s = layer["name"], layer["kind"], layer["settings"]
        w = weights[name]
        if kind == "Pointwise" or (kind == "Dense" and x.ndim != 3):
            return linear(x.reshape(len(x), -1) if x.ndim == 4 else x, *w)
        if kind in ("Conv", "MaxPool", "AvgPool"):
            return window(layer, x, w)
        if kind in ("Identity", "Positions", "Add"):
            return sum([*w, *others], x)
        if kind == "BatchNorm":
            mean, variance = statistics[name]
            if training:
                rows = x.reshape(-1, x.shape[-1])
                mean, variance = rows.mean(0), rows.var(0)
                seen = mean, variance * len(rows) / (len(rows) - 1)
                statistics[name] = [old + s["momentum"][0] * (new - old) for old, new in zip(statistics[name], seen)]
            return (x - mean) * (lax.rsqrt(variance + s["epsilon"][0]) * w[0]) + w[1]
        if kind == "Embedding":
            return w[0][x]
        if kind == "LayerNorm":
            return sum(w[1:], nn.standardize(x, epsilon=s["epsilon"][0]) * w[0])
        if kind == "Attention":
            return attention(x, w, s["heads"][0], s["causal"][0] == 1)
        if kind == "Lstm" and s["directions"][0] == 1:
            return lstm(x, w, s["last"][0])
        refuse(layer)

    def activate(layer, z):
        name = layer["activation"].lower()
        return nn.gelu(z, approximate=False) if name == "gelu" else getattr(nn, name)(z)

    return forward(x, apply, activate), statistics


def loss(weights, statistics, x, target):
    z, statistics = net(weights, statistics, x, True)
    if classifies:
        return -jnp.take_along_axis(nn.log_softmax(z.reshape(len(target), -1)), target[:, None], 1).sum() / batch, statistics
    return ((z - target) ** 2).sum() / (2 * batch), statistics


def update(state, x, target):
    weights, statistics, moments, count = state
    gradient, statistics = jax.grad(loss, has_aux=True)(weights, statistics, x, target)
    count, step = count + 1, gradient
    if job["adam"]:
        moments = [jax.tree.map(lambda m, g: 0.9 * m + 0.1 * g, moments[0], gradient),
                   jax.tree.map(lambda v, g: 0.999 * v + 0.001 * g * g, moments[1], gradient)]
        step = jax.tree.map(lambda w, m, v: m / (1 - 0.9 ** count) / (jnp.sqrt(v / (1 - 0.999 ** count)) + 1e-8)
                            + (job["decay"] * w if w.ndim > 1 else 0), weights, *moments)
    elif job["momentum"]:
        step = jax.tree.map(lambda m, g: job["momentum"] * m + g, moments[0], gradient)
        moments = [step]
    return jax.tree.map(lambda w, s: w - job["rate"] * s, weights, step), statistics, moments, count


def loop(state, steps, inputs, targets):
    def step(_, state):
        at = lax.rem(state[-1], len(inputs))
        return update(state, *(lax.dynamic_index_in_dim(a, at, keepdims=False, allow_negative_indices=False) for a in (inputs, targets)))

    return lax.fori_loop(0, steps, step, state)


def train(steps):
    global state
    if steps and short_steps:
        state = compiled(state, steps, *data)
    else:
        for _ in range(steps):
            state = compiled(state, *next(batches))
    jax.block_until_ready(state)


@jax.jit
def outputs(weights, statistics, x):
    z = net(weights, statistics, x, False)[0]
    return nn.softmax(z) if classifies else z


def laid_out(layer):
    """A layer's weights for images that have their channels last."""
    w = layer["weights"]
    source = next((other["shape"] for other in layers if other["name"] == layer["inputs"][0]), job["input"])
    if layer["kind"] == "Conv":
        return [w[0].transpose(2, 3, 1, 0), *w[1:]]
    if layer["kind"] == "Dense":
        return [np.moveaxis(w[0].reshape(-1, *source), 1, -1).reshape(w[0].shape), *w[1:]]
    return w


weights = {layer["name"]: laid_out(layer) for layer in layers}
moments = [jax.tree.map(np.zeros_like, weights) for _ in range(2 if job["adam"] else 1 if job["momentum"] else 0)]
state = jax.tree.map(jnp.array, (weights, {layer["name"]: layer["statistics"] for layer in layers}, moments, np.int32(0)))
# Steps of dense layers alone run inside one compiled loop, so that Python is not timed.
short_steps = all(layer["kind"] == "Dense" for layer in layers)
compiled = jax.jit(loop if short_steps else update, donate_argnums=0)
if short_steps:
    data = jnp.array(inputs), jnp.array(targets)
else:
    batches = itertools.cycle([(jnp.array(x), jnp.array(target)) for x, target in zip(inputs, targets)])
serve(train, lambda x: np.asarray(outputs(*state[:2], x)))
