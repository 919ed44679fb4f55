"""A linear scorer over numbered features, and the one optimiser that fits every such scorer."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from hmmtag.arrays import Array, Floats, Ints, softmax
from hmmtag.fields import Fields

# Finished weights are whole multiples of 1 / RESOLUTION. They then add up exactly, in any order,
# so a score does not depend on its batch; and they are stored as small integers.
RESOLUTION, COARSE_RESOLUTION = 64, 8
ITEMS_AT_ONCE = 512


def scores(weights: Array, features: Ints) -> Floats:
    """(items, outputs) from (features, outputs) weights and (templates, items) feature numbers.

    A large table of weights stays the small integers of its file, which saves time and memory.
    """
    if features.shape[1] > 2 * ITEMS_AT_ONCE:
        starts = range(0, features.shape[1], ITEMS_AT_ONCE)
        return np.concatenate([scores(weights, features[:, i : i + ITEMS_AT_ONCE]) for i in starts])
    total: Floats = np.add.reduce(weights.take(features, 0), dtype=np.float32)
    return total if weights.dtype.kind == "f" else total * np.float32(1 / RESOLUTION)


def rounded(weights: Floats) -> Floats:
    return np.rint(weights * RESOLUTION) / RESOLUTION


def coarse(weights: Floats) -> Floats:
    """Rounded further, which halves their room in a file."""
    return np.rint(weights * COARSE_RESOLUTION) / COARSE_RESOLUTION


def to_stored(weights: Array) -> Array:
    return weights * RESOLUTION if weights.dtype.kind == "f" else weights


def restore(fields: Fields, name: str, shape: tuple[int, ...]) -> Floats:
    weights = fields.floats(name, shape, least=-1e15, dtype="f4")
    weights /= RESOLUTION
    return weights


class Minibatch(NamedTuple):
    """Training items, with the rows of the weights that they use."""

    rows: Ints  # the distinct feature numbers
    features: Ints  # (templates, items) places in `rows`
    truth: Any  # whatever the loss needs

    @classmethod
    def of(cls, features: Ints, truth: Any) -> Self:
        rows, places = np.unique(features, return_inverse=True)
        return cls(rows, places.reshape(features.shape).astype(np.int32), truth)


def shuffled_minibatches(
    features: Ints, truth: Array, size: int, fewest: int, seed: int
) -> list[Minibatch]:
    """The items in random order, about `size` at a time. A small corpus still gets `fewest` steps.

    `features` is (templates, items), and `truth` has a row for each item.
    """
    order = np.random.default_rng(seed).permutation(len(truth))
    parts = np.array_split(order, max(len(order) // size, min(len(order), fewest)))
    return [Minibatch.of(features[:, part], truth[part]) for part in parts]


class Loss(Protocol):
    def __call__(self, scores: Floats, truth: Any, /) -> Floats:
        """The derivative of the loss by each of the (items, outputs) scores."""


class Recipe(NamedTuple):
    passes: int
    rate: float
    dropout: float  # the chance that an item trains without a given feature


class AdaGrad:
    """Gradient descent in which each weight's steps shrink as its past gradients add up."""

    def __init__(self, shape: tuple[int, ...], rate: float) -> None:
        self.weights: Floats = np.zeros(shape, np.float32)
        self._squares = np.full(shape, 1e-2, np.float32)
        self._rate = rate

    def step(self, gradient: Floats, rows: Ints) -> None:
        squares = self._squares.take(rows, 0)
        squares += gradient * gradient
        self._squares[rows] = squares
        self.weights[rows] = self.weights.take(rows, 0) - self._rate * gradient / np.sqrt(squares)


def gradient(errors: Floats, features: Ints, rows: int) -> Floats:
    """(rows, outputs) Each feature collects the errors of the items that have it."""
    outputs = errors.shape[1]
    total = np.zeros(rows * outputs, errors.dtype)
    cells = features.astype(np.intp)[:, :, None] * outputs + np.arange(outputs)
    np.add.at(total, cells.ravel(), np.broadcast_to(errors, cells.shape).ravel())
    return total.reshape(rows, outputs)


def fit(
    shape: tuple[int, int], batches: Sequence[Minibatch], loss: Loss, recipe: Recipe, seed: int
) -> Iterator[Floats]:
    """The weights after each pass, averaged with those of the passes before it but the first two.

    Feature 0 means "none", and keeps a weight of 0.
    """
    optimiser, random = AdaGrad(shape, recipe.rate), np.random.default_rng(seed)
    average = np.zeros(shape, np.float32)
    for done in range(recipe.passes):
        for index in random.permutation(len(batches)).tolist():
            rows, features, truth = batches[index]
            # Dropped features point at a spare row of zeros.
            dropped = random.random(features.shape, np.float32) < recipe.dropout
            features = np.where(dropped, len(rows), features)
            weights = optimiser.weights.take(np.append(rows, 0), 0)
            errors = loss(scores(weights, features) / (1 - recipe.dropout), truth)
            optimiser.step(gradient(errors, features, len(weights))[:-1], rows)
            optimiser.weights[0] = 0
        average += (optimiser.weights - average) / max(done - 1, 1)
        yield average


def softmax_loss(logits: Floats, targets: Floats) -> Floats:
    """Cross-entropy. Each row of `targets` sums to its item's weight."""
    errors: Floats = softmax(logits) * targets.sum(1, keepdims=True) - targets
    return errors
