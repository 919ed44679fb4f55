"""Noticing that a text is not in the model's language."""

from typing import NamedTuple

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.models.base import Model
from hmmtag.spelling import find_in_lower_case

SAMPLE = 1000  # tokens of each batch
FEWEST = 12  # words that show anything
MARGIN = 0.35  # of the words that the model should know


class Coverage(NamedTuple):
    words: int = 0
    unknown: int = 0  # in any letter case

    @classmethod
    def of(cls, model: Model, batch: Batch) -> "Coverage":
        if model.dictionary is None:
            return cls()
        sample = batch.words.take(np.arange(0, batch.size, batch.size // SAMPLE + 1)).tolist()
        words = [word for word in sample if word[:1].isalpha()]
        index = model.dictionary.index
        known = model.known(words) | model.known(list(map(str.capitalize, words)))
        known |= np.array([find_in_lower_case(index, word) >= 0 for word in words], bool)
        return cls(len(words), int((~known).sum()))

    def plus(self, other: "Coverage") -> "Coverage":
        return Coverage(self.words + other.words, self.unknown + other.unknown)

    def warning(self, model: Model) -> str | None:
        """New text should have about as many unknown words as the corpus had words seen once."""
        if model.dictionary is None or self.words < FEWEST:
            return None
        expected, found = model.dictionary.novelty, self.unknown / self.words
        if found < expected + MARGIN * (1 - expected):
            return None
        return (
            f"{found:.0%} of the words are unknown to the model, where about {expected:.0%} would "
            "be usual; for another language, choose its model with -m (see `hmmtag models`)"
        )
