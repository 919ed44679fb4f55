"""Printing each token's tag probabilities."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from hmmtag.arrays import Array, Bools, Floats, group_sum, objects, owners_of
from hmmtag.corpus.batch import Probabilities, Strings
from hmmtag.corpus.writers.printing import interleave

DECIMALS = 4


def as_text(probs: Probabilities, names: Sequence[str] = ()) -> Array:
    """(tokens,) `NOUN:0.9,VERB:0.1`, without the tags that round to 0.

    `names` may spell the tags in another way.
    """
    shown = probs.probability >= 0.5 / 10**DECIMALS
    shown[probs.offsets[:-1][np.diff(probs.offsets) > 0]] = True  # the likeliest always is
    figures = _fractions()[np.rint(probs.probability[shown] * 10**DECIMALS).astype(int)]
    return _listed(probs, shown, [f"{name}:" for name in names or probs.names], figures, ",")


def of_chosen(probs: Probabilities, tags: Strings) -> Array:
    """(tokens,) `shares_of_chosen`, printed."""
    steps = np.rint(shares_of_chosen(probs, tags) * 10**DECIMALS).astype(int)
    figures: Array = _fractions().take(steps)
    return figures


def shares_of_chosen(probs: Probabilities, tags: Strings) -> Floats:
    """(tokens,) the probability of each token's own tag, which is not always its likeliest."""
    number = {name: place for place, name in enumerate(probs.names)}
    chosen = np.array([*(number.get(tag, -1) for tag in tags.values), -1]).take(tags.codes)
    token = owners_of(np.diff(probs.offsets))
    return group_sum(probs.probability * (probs.tag == chosen.take(token)), token, len(chosen))


def as_json(probs: Probabilities, quoted_names: Sequence[str]) -> Array:
    """(tokens,) the inside of a JSON object, to ten digits."""
    probability = probs.probability
    shown = np.ones(len(probability), bool)
    figures = objects(["1.0"]).repeat(len(probability))
    unsure = probability < 1 - 1e-12
    figures[unsure] = ("%.10g " * int(unsure.sum()) % tuple(probability[unsure].tolist())).split()
    return _listed(probs, shown, [f"{name}: " for name in quoted_names], figures, ", ")


def _listed(
    probs: Probabilities, shown: Bools, labels: list[str], figures: Array, between: str
) -> Array:
    """A token of an impossible sentence has no entries, and gets an empty string."""
    token = owners_of(np.diff(probs.offsets))[shown]
    is_last = np.diff(token, append=-1) != 0
    endings = objects([between, "\n"]).take(is_last)
    lines = interleave(objects(labels).take(probs.tag[shown]), figures, endings).split("\n")
    texts = objects([""]).repeat(len(probs.offsets) - 1)
    texts[token[is_last]] = objects(lines[:-1])
    return texts


@cache
def _fractions() -> Array:
    return objects([f"{count / 10**DECIMALS:g}" for count in range(10**DECIMALS + 1)])
