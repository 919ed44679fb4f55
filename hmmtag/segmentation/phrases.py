"""Listed words with spaces in them, such as French "10 000" and "tout à fait"."""

from collections.abc import Iterable

import numpy as np

from hmmtag.arrays import Bools
from hmmtag.segmentation.tokeniser import MAX_ATOMS
from hmmtag.segmentation.tokens import BREAK, Tokens
from hmmtag.spelling import folded


class Phrases:
    """Finds the longest listed word at each place."""

    def __init__(self, words: Iterable[str]) -> None:
        self.listed = frozenset(word for word in words if " " in word)
        self.first_parts = frozenset(word.split(" ")[0] for word in self.listed)

    def continuations(self, tokens: Tokens, text: str) -> Bools:
        """(tokens,) whether each token is part of the same word as the token before."""
        values, codes = tokens.words
        may_start = np.array([folded(word) in self.first_parts for word in values]).take(codes)
        starts, stops, gaps = tokens.start.data, tokens.stop.data, tokens.gap.data
        continues = np.zeros(len(codes), bool)
        for first in may_start.nonzero()[0].tolist():
            if continues[first]:
                continue
            for last in range(first + 1, first + MAX_ATOMS):
                if gaps[last - 1] == BREAK:
                    break
                if folded(" ".join(text[starts[first] : stops[last]].split())) in self.listed:
                    continues[first + 1 : last + 1] = True
        return continues
