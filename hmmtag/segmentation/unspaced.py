"""Words that spaces do not mark, as in Chinese or Vietnamese. Finding them is a tagging task.

The tokeniser cuts such text into characters or syllables. A model then tags each as the beginning,
middle or end of a word, or as a single one.
"""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Model
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens, as_batch

BEGINNING, MIDDLE, END, SINGLE = "BMES"


class WordFinder(NamedTuple):
    model: Model  # each of its tags starts with one of those four letters
    crosses_spaces: bool  # a word may have a space in it

    def continuations(self, tokens: Tokens) -> Bools:
        """(tokens,) whether each token is part of the same word as the token before."""
        model = self.model
        goes_on = np.array([tag[0] in (MIDDLE, END) for tag in model.tags])
        lattices = (
            model.lattice(part, model.pruning.cutoff)
            for part in as_batch(tokens).parts(model.batch_tokens)
        )
        continues: Bools = goes_on.take(
            np.concatenate([viterbi(one, model.pruning).tags for one in lattices])
        )
        gap = np.roll(tokens.gap, 1)  # before each token
        continues &= gap != BREAK if self.crosses_spaces else gap == GLUED
        return continues
