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


def add_taught(labelled: Counts, taught: Counts, tokens: int, thinning: int = 1) -> Counts:
    """Both tables as one. The text had this many tokens.

    `thinning` multiplies the uses that a pair needs to keep its neighbours.
    """
    if not taught.words:
        return labelled
    least = thinning * max(tokens // TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT)
    taught = _drop_rare_contexts(taught, least)
    # The weight of a word of the text against a labelled one. A power of two keeps the file small.
    weight = 2.0 ** min(round(math.log2(labelled.weight.sum() / tokens) / 2), -1)
    return merged(labelled, taught._replace(weight=taught.weight * weight))


def sharpen(counts: Counts, is_known: Bools) -> Counts:
    """Where the teacher had to guess a word, its minority tags are often errors.

    So each such word's count is shared out anew, by the squares of its tags' counts.
    """
    pairs = TagDictionary(counts)
    scale = pairs.count * (pairs.word_count / group_sum(pairs.count**2, pairs.word))[pairs.word]
    scale = np.maximum(np.rint(8 * scale), 1) / 8  # eighths keep the file small
    scale[is_known[pairs.word]] = 1
    return counts._replace(weight=counts.weight * scale[pairs.pair_of_row()])


def _drop_rare_contexts(counts: Counts, least: int) -> Counts:
    _, pair = np.unique(counts.word * len(counts.tags) + counts.tag, return_inverse=True)
    is_rare = group_sum(counts.weight, pair).take(pair) < least
    previous, following = (
        np.where(is_rare, counts.gap, tags) for tags in (counts.previous, counts.next)
    )
    return counts._replace(previous=previous, next=following)
