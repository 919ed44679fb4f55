"""Counts from text that a model has tagged, made fit to add to those of a labelled corpus."""

import math

import numpy as np

from hmmtag.arrays import Bools, group_sum
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary

# A (word, tag) pair keeps its neighbours if it comes once in this many tokens. Rarer pairs would
# fill most of the table. With very few uses, their neighbours would also let the model recognise
# the very sentences that it learned from, and be sure of the teacher's every mistake in them.
TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT = 600_000, 4


def weighted(taught: Counts, labelled: Counts, tokens: int, least: int = 0) -> Counts:
    """The counts of a text that had this many tokens, thinned and scaled down.

    `least` may raise the uses that a pair needs to keep its neighbours.
    """
    if not taught.words:
        return taught
    pairs = TagDictionary.of(taught)
    is_rare = pairs.count < max(tokens // TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT, least)
    previous, following = (
        np.where(is_rare.take(taught.pair_of_row()), taught.gap, tags)
        for tags in (taught.previous, taught.next)
    )
    # The weight of a word of the text against a labelled one. A power of two keeps the file small.
    weight = 2.0 ** min(round(math.log2(labelled.weight.sum() / tokens) / 2), -1)
    return taught._replace(previous=previous, next=following, weight=taught.weight * weight)


def sharpen(counts: Counts, is_known: Bools) -> Counts:
    """Where the teacher had to guess a word, its minority tags are often errors.

    So each such word's count is shared out anew, by the squares of its tags' counts.
    """
    if not counts.words:
        return counts
    pairs = TagDictionary.of(counts)
    scale = pairs.count * (pairs.word_count / group_sum(pairs.count**2, pairs.word))[pairs.word]
    scale = np.maximum(np.rint(8 * scale), 1) / 8  # eighths keep the file small
    scale[is_known[pairs.word]] = 1
    return counts._replace(weight=counts.weight * scale[counts.pair_of_row()])
