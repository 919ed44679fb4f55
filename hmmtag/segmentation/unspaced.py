"""Words that spaces do not mark, as in Chinese or Vietnamese. Finding them is a tagging task.

The tokeniser cuts such text into characters or syllables. A model then tags each as the beginning,
middle or end of a word, or as a single one.
"""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Model
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens, as_batch, join_tokens
from hmmtag.segmentation.typed_words import CODE
from hmmtag.writing_systems import FULL_WIDTH_STOPS, is_unspaced

BEGINNING, MIDDLE, END, SINGLE = "BMES"
MARKS = frozenset(FULL_WIDTH_STOPS + "、，；：「」『』（）《》〈〉【】｢｣､")


class WordFinder(NamedTuple):
    model: Model  # each of its tags starts with one of those four letters
    crosses_spaces: bool  # a word may have a space in it

    def join_words(self, tokens: Tokens, text: str) -> Tokens:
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
        # Whatever the model thinks of an unfamiliar pair, these marks and codes are words alone.
        values, codes = tokens.words
        stands_alone = np.array([word in MARKS or bool(CODE.search(word)) for word in values]).take(
            codes
        )
        continues &= ~stands_alone & ~np.roll(stands_alone, 1)
        return join_tokens(tokens, continues, text, " " if self.crosses_spaces else "")


def glue_wrapped_characters(tokens: Tokens) -> None:
    """A hard wrap is no space between two characters of a script that has no spaces."""
    values, codes = tokens.words
    for last in ((np.diff(tokens.line) == 1) & (tokens.gap[:-1] != BREAK)).nonzero()[0].tolist():
        if is_unspaced(values[codes[last]][-1]) and is_unspaced(values[codes[last + 1]][0]):
            tokens.gap[last] = GLUED
