"""Word context: how a word under a tag changes the odds of the tags on either side of it.

Each table has a row of ratios P(neighbour | word, tag) / P(neighbour | tag) for each context:

    row 0                      no word: all ratios are 1
    1 + case * T + tag         a letter case: 1 for a capitalised word, else 0
    1 + CASES * T + pair       a (word, tag) pair of the dictionary

A lexicalised model uses a pair's own row, and for a pair never seen that of the rare words
with its case.
TnT sees only capitalisation, so it uses the cases for every word. The textbook HMM uses row 0.
"""

from itertools import pairwise

import numpy as np

from hmmtag.arrays import Floats, Ints, as_ints, group_sum, normalised, offsets_of, tally
from hmmtag.lattice.graph import Transitions
from hmmtag.models.hmm.smoothing import witten_bell
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import tag_groups

BACKOFF, CASE_BACKOFF = 4.0, 15.0
CASES = 2


def cases(words: list[str]) -> list[int]:
    return [1 if word[:1].isupper() else 0 for word in words]


class Contexts:
    """Which row applies to a word, and the estimation of the tables."""

    def __init__(self, dictionary: TagDictionary, options: Options) -> None:
        self._dictionary, self._tags = dictionary, len(dictionary.tags)
        self._by_word = options.lexicalize
        self._used = options.lexicalize or options.unknown == "suffix"
        self._pair_keys = dictionary.word * self._tags + dictionary.tag
        self.case = as_ints(cases(dictionary.words))  # (words,)
        self.of_cases = (1 + np.arange(CASES * self._tags).reshape(CASES, -1)) * self._used
        self.group = (
            tag_groups(dictionary.tags, dictionary.tag_count)
            if self._used
            else np.arange(self._tags + 1)
        )

    def of_known(self, word: Ints, tag: Ints) -> Ints:
        tags = self._tags
        by_case = self.of_cases[self.case[word], tag]
        if not self._by_word:
            return by_case
        keys, wanted = self._pair_keys, word * tags + tag
        pair = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[pair] == wanted, 1 + CASES * tags + pair, by_case)

    def tables(
        self, emitted: Counts, following: Counts, transitions: Transitions, rows: Ints, mass: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Logs, (contexts, groups) each: `before` and `after` for a lattice, and the normaliser.

        The normaliser makes the next transition sum to 1. It depends on the previous tag, so it
        is folded into `before`. Both tables of counts have the dictionary's rows, and the
        emissions have `mass` in the context `rows`.
        """
        if not self._used:
            zeros = np.zeros((1, self._tags + 1))
            return zeros, zeros, zeros
        before = self._ratios(emitted.previous, emitted.weight)
        after = self._ratios(following.next, following.weight)
        tag = np.append(np.tile(np.arange(self._tags), CASES), self._dictionary.tag)[
            : len(after) - 1
        ]
        mass, normaliser = group_sum(mass, rows, len(after)), np.ones_like(after)
        in_group = np.eye(after.shape[1])[self.group]  # (T + 1, groups)
        by_tag = 1 + np.argsort(tag.astype(np.int16), kind="stable")
        for number, (start, stop) in enumerate(pairwise(offsets_of(np.bincount(tag)).tolist())):
            own = by_tag[start:stop]
            ratios = before.take(own, 0)
            before[own] = ratios / (mass[own] @ ratios / mass[own].sum())  # emissions sum to 1
            next_group = np.exp(transitions.table[transitions.history[:, number]]) @ in_group
            normaliser[own] = after.take(own, 0) @ next_group.T.astype(np.float32)
        normaliser[normaliser == 0] = 1  # an unsmoothed history that nothing may follow
        before /= normaliser
        return (
            np.log(before, out=before),
            np.log(after, out=after),
            np.log(normaliser, out=normaliser),
        )

    def _ratios(self, neighbour: Ints, weight: Floats) -> Floats:
        """Each pair is smoothed toward its case if it is rare, and otherwise toward its tag."""
        tags, groups, pairs = self._tags, int(self.group.max()) + 1, self._dictionary
        weight = weight * (neighbour <= tags)  # a gap is no neighbour
        neighbour = np.append(self.group, 0)[neighbour]
        case = np.where(pairs.rare, self.case, CASES) if self._by_word else self.case
        source = case[pairs.word] * tags + pairs.tag  # (pairs,) a row of `by_source`

        by_source = tally(
            source[pairs.pair_of_row], neighbour, weight, ((CASES + 1) * tags, groups)
        )
        by_source = by_source.reshape(CASES + 1, tags, groups)
        by_tag = witten_bell(by_source.sum(0), normalised(by_source.sum((0, 1)) + 1), BACKOFF)
        by_case = witten_bell(by_source[:CASES], by_tag, CASE_BACKOFF)
        ratios = [np.ones((1, groups)), *(by_case / by_tag)]
        if self._by_word:  # this table is large, so single precision saves much time and memory
            backoff = np.concatenate([*by_case, by_tag], dtype=np.float32).take(source, 0)
            by_pair = tally(pairs.pair_of_row, neighbour, weight, backoff.shape).astype(np.float32)
            by_pair = witten_bell(by_pair, backoff, BACKOFF)
            by_pair /= by_tag.astype(np.float32).take(pairs.tag, 0)
            ratios.append(by_pair)
        return np.concatenate(ratios, dtype=np.float32)
