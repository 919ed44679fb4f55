"""Counts from text that a model has tagged, made fit to add to those of a labelled corpus."""

import math

import numpy as np

from hmmtag.arrays import Bools, group_sum
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary

# A (word, tag) pair keeps its neighbours if it comes once in this many tokens. Rarer pairs would
# fill most of the table. With very few uses, their neighbours would also let the model recognise
# the very sentences that it learned from, and be sure of the teacher's every mistake in them.
TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT = 60_000, 4
# Neighbours matter most to a word that has several tags, so its pairs need far fewer uses.
FOR_AMBIGUOUS = 10


def add_taught(labelled: Counts, taught: Counts, tokens: int, thinning: int = 1) -> Counts:
    """Both tables as one."""
    return merged(labelled, weighted(taught, labelled, tokens, thinning))


def weighted(taught: Counts, labelled: Counts, tokens: int, thinning: int = 1) -> Counts:
    """The counts of a text that had this many tokens, thinned and scaled down.

    `thinning` multiplies the uses that a pair needs to keep its neighbours, and spares no word.
    """
    if not taught.words:
        return taught
    pairs = TagDictionary(taught)
    least = np.full(len(pairs.tag), tokens // TOKENS_PER_CONTEXT)
    if thinning == 1:
        least[(np.diff(pairs.offsets) > 1).take(pairs.word)] //= FOR_AMBIGUOUS
    is_rare = pairs.count < thinning * np.maximum(least, FEWEST_FOR_CONTEXT)
    previous, following = (
        np.where(is_rare.take(pairs.pair_of_row()), taught.gap, tags)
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
    pairs = TagDictionary(counts)
    scale = pairs.count * (pairs.word_count / group_sum(pairs.count**2, pairs.word))[pairs.word]
    scale = np.maximum(np.rint(8 * scale), 1) / 8  # eighths keep the file small
    scale[is_known[pairs.word]] = 1
    return counts._replace(weight=counts.weight * scale[pairs.pair_of_row()])
