"""Logistic regression on features that have names, for decisions that come up seldom."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, repeat
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Floats, flatten, ints
from hmmtag.fields import Fields
from hmmtag.linear import regression

RECIPE = regression.Recipe(passes=15, rate=0.25, dropout=0.2)
BATCH, FEWEST_BATCHES = 128, 20


def logistic_loss(scores: Floats, truth: Floats) -> Floats:
    """`truth` has two columns: the log odds to start from, and 1 where the answer is yes."""
    errors: Floats = 1 / (1 + np.exp(-scores - truth[:, :1])) - truth[:, 1:]
    return errors.astype(np.float32)


class Classifier(NamedTuple):
    weights: dict[str, float]

    def log_odds(self, features: Iterable[str]) -> float:
        return sum(map(self.weights.get, features, repeat(0.0)))

    @classmethod
    def fit(cls, examples: Sequence[Sequence[str]], answers: Sequence[bool], seed: int) -> Self:
        names = list(Counter(flatten(examples)))
        number, width = dict(zip(names, count(1))), max(map(len, examples))
        padded = ([*map(number.__getitem__, one), *[0] * (width - len(one))] for one in examples)
        numbers = ints(flatten(padded)).reshape(-1, width).T
        truth = np.column_stack([np.zeros(len(answers)), answers])
        batches = regression.shuffled_minibatches(numbers, truth, BATCH, FEWEST_BATCHES, seed)
        *_, weights = regression.fit((len(names) + 1, 1), batches, logistic_loss, RECIPE, seed)
        kept = zip(names, regression.rounded(weights[1:, 0]).tolist())
        return cls({name: weight for name, weight in kept if weight})

    def fields(self) -> dict[str, Any]:
        weights = regression.to_stored(np.array(list(self.weights.values())))
        return {"features": list(self.weights), "weights": weights}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        names = fields.strings("features")
        return cls(dict(zip(names, regression.restore(fields, "weights", (len(names),)).tolist())))
