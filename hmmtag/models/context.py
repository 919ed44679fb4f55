"""Word context: how a word under a tag changes the odds of the tags on either side of it.

Each table has a row of ratios P(neighbour | word, tag) / P(neighbour | tag) for each context:

    row 0                      no word: all ratios are 1
    1 + kind * T + tag         the rare words of one kind, standing in for pairs never seen
    1 + KINDS * T + pair       a (word, tag) pair of the dictionary
"""

from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from hmmtag.arrays import Floats, Ints, normalised, offsets_of, tally
from hmmtag.lattice.graph import Transitions
from hmmtag.models.counts import Counts
from hmmtag.models.dictionary import Dictionary
from hmmtag.models.smoothing import witten_bell

BACKOFF = 4.0
KIND_BACKOFF = 15.0
KINDS = 2  # capitalised or not
Number = TypeVar("Number", int, Ints)


class Context(NamedTuple):
    """Log scores, (contexts, groups) each."""

    before: Floats  # the emission's ratio by previous tag, less `normaliser`
    after: Floats  # the transition's ratio by next tag
    normaliser: Floats  # by previous tag, what makes the next transition sum to 1


def kinds(words: list[str]) -> list[int]:
    return [word[:1].isupper() for word in words]


def kind_rows(kind: Number, tag: Number, tags: int) -> Number:
    return 1 + kind * tags + tag


def pair_rows(pair: Ints, tags: int) -> Ints:
    return 1 + KINDS * tags + pair


def word_context(
    emitted: Counts,
    following: Counts,
    dictionary: Dictionary,
    kind: Ints,
    transitions: Transitions,
    mass: Floats,
) -> Context:
    """Both tables of counts have the dictionary's rows. `mass` is P(context | its tag)."""
    tags, group = len(dictionary.tags), transitions.group
    tag = np.concatenate([[0], np.tile(np.arange(tags), KINDS), dictionary.tag])  # of each context
    before = _ratios(emitted.previous, emitted.weight, dictionary, kind, group)
    after = _ratios(following.next, following.weight, dictionary, kind, group)

    # P(word | previous tag, tag) and P(next tag | previous tag, tag, word) must each sum to 1.
    normaliser = np.ones_like(before)
    in_group = np.eye(before.shape[1])[group]  # (T + 1, groups)
    by_tag = 1 + np.argsort(tag[1:].astype(np.int16), kind="stable")
    for number, (start, stop) in enumerate(pairwise(offsets_of(np.bincount(tag[1:])).tolist())):
        rows = by_tag[start:stop]
        ratios = before.take(rows, 0)
        before[rows] = ratios / (mass[rows] @ ratios / mass[rows].sum())
        next_group = np.exp(transitions.table[transitions.history[:, number]]) @ in_group
        normaliser[rows] = after.take(rows, 0) @ next_group.T.astype(np.float32)
    normaliser[normaliser == 0] = 1  # an unsmoothed history that nothing may follow
    before /= normaliser
    return Context(*(np.log(table, out=table) for table in (before, after, normaliser)))


def _ratios(
    neighbour: Ints, weight: Floats, dictionary: Dictionary, kind: Ints, group: Ints
) -> Floats:
    """Each pair is smoothed toward its kind if it is rare, and otherwise toward its tag."""
    tags, groups = len(dictionary.tags), int(group.max()) + 1
    weight = weight * (neighbour <= tags)  # a gap is no neighbour
    neighbour = np.append(group, 0)[neighbour]
    pair = dictionary.pair_of_row
    rare, kind = dictionary.rare[dictionary.word], kind[dictionary.word]  # for each pair
    source = np.where(rare, kind, KINDS) * tags + dictionary.tag

    by_source = tally(source[pair], neighbour, weight, ((KINDS + 1) * tags, groups))
    by_source = by_source.reshape(KINDS + 1, tags, groups)
    by_tag = witten_bell(by_source.sum(0), normalised(by_source.sum((0, 1)) + 1), BACKOFF)
    by_kind = witten_bell(by_source[:KINDS], by_tag, KIND_BACKOFF)
    # The table for the pairs is large, so single precision saves much time and memory.
    backoff = np.concatenate([*by_kind, by_tag], dtype=np.float32).take(source, 0)
    by_pair = tally(pair, neighbour, weight, backoff.shape).astype(np.float32)
    by_pair = witten_bell(by_pair, backoff, BACKOFF)
    by_pair /= by_tag.astype(np.float32).take(dictionary.tag, 0)
    return np.concatenate([np.ones((1, groups)), *(by_kind / by_tag), by_pair], dtype=np.float32)
