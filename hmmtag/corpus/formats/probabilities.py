"""Print each token's tag probabilities, a whole batch at a time."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from hmmtag.arrays import Array, Floats, Ints, owners_of
from hmmtag.corpus.formats.jsonl import encode

DECIMALS = 4


def printed(
    offsets: Ints, tag: Ints, probability: Floats, names: Sequence[str], as_json: bool
) -> list[str]:
    """For each token `NOUN:0.9,VERB:0.1`, or the inside of a JSON object; likeliest first."""
    token = owners_of(np.diff(offsets))
    order = np.argsort(2.0 * token - probability, kind="stable")
    tag, probability = tag[order], probability[order]
    shown = probability > 0 if as_json else probability >= 0.5 / 10**DECIMALS
    shown[offsets[:-1]] = True
    token, tag, probability = token[shown], tag[shown], probability[shown]

    parts = np.empty((len(tag), 3), object)
    labels = [f"{encode(name)}: " if as_json else f"{name}:" for name in names]
    parts[:, 0] = np.array(labels, object)[tag]
    if as_json:
        parts[:, 1] = "1.0"
        unsure = probability < 1 - 1e-12
        parts[unsure, 1] = (
            "%.10g " * int(unsure.sum()) % tuple(probability[unsure].tolist())
        ).split()
    else:
        parts[:, 1] = _fractions()[np.rint(probability * 10**DECIMALS).astype(int)]
    endings = np.array([", " if as_json else ",", "\n"], object)
    parts[:, 2] = endings[np.diff(token, append=token[-1] + 1)]
    return "".join(parts.ravel().tolist()).split("\n")[:-1]


@cache
def _fractions() -> Array:
    return np.array([f"{count / 10**DECIMALS:g}" for count in range(10**DECIMALS + 1)], object)
