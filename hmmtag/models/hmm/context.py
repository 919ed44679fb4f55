"""Word context: how a word in a state changes the odds of the states on either side of it.

Each table has a row of ratios P(neighbour | word, state) / P(neighbour | state) for each context:

    row 0                      no word: all ratios are 1
    1 + shape * S + state      a shape: the letter case, and after raw text the last letter too
    1 + shapes * S + pair      a (word, state) pair of the corpus

A lexicalised model uses a pair's own row, and for a pair never seen that of the rare words with
its shape. TnT sees only capitalisation, so it uses the shapes for every word. In the textbook HMM
every ratio is 1.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hmmtag.arrays import (
    Floats,
    Ints,
    as_ints,
    normalised,
    offsets_of,
    small_products,
    tally,
)
from hmmtag.lattice.graph import Transitions
from hmmtag.models.hmm.smoothing import witten_bell
from hmmtag.models.hmm.states import States
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import tag_groups

# How strongly a word's neighbours, and a shape's, lean on the broader estimate in Witten-Bell.
BACKOFF, SHAPE_BACKOFF = 4.0, 15.0
STATE_BACKOFF = 12.0  # the same for the states beside a word, on the tags beside it
PAIRS_AT_ONCE = 1024
ENDINGS = 4  # this many of the commonest last letters each make a shape


class Shapes:
    """Classes of rare words: 1 if capitalised, from 2 by some last letters, and otherwise 0."""

    def __init__(self, endings: list[str]) -> None:
        self.endings, self.size = endings, 2 + len(endings)
        self._of_ending = {letter: shape for shape, letter in enumerate(endings, 2)}

    def __call__(self, words: list[str]) -> Ints:
        of_ending = self._of_ending.get
        return as_ints([1 if word[:1].isupper() else of_ending(word[-1:], 0) for word in words])


def commonest_endings(words: list[str]) -> list[str]:
    """Last letters, which often mark a plural or a tense."""
    letters = Counter(word[-1] for word in words[::10] if word.islower())
    return [letter for letter, _ in letters.most_common(ENDINGS)]


class Contexts:
    """Numbers the rows, and estimates their ratios. `pairs` is the dictionary of `counts`."""

    def __init__(
        self,
        counts: Counts,
        pairs: TagDictionary,
        states: States,
        options: Options,
        is_thinned: bool,
        groups: Ints | None,
    ) -> None:
        self._pairs, self._states, self._by_word = pairs, states, options.lexicalize
        self._is_textbook = not options.lexicalize and options.unknown != "suffix"
        self._size = size = len(states.names)
        self.shapes = Shapes(commonest_endings(pairs.words) if is_thinned and self._by_word else [])
        self.shape = self.shapes(pairs.words)  # (words,)
        # (S + 1,) Neighbours count by their groups. States that were learned are never grouped.
        self.group = np.arange(size + 1)
        if not self._is_textbook and not states.is_split:
            self.group = tag_groups(pairs.tags, pairs.tag_count) if groups is None else groups

        # Thinning took the neighbours from some rows of the counts. Only the other rows are used,
        # and only their pairs get a context of their own.
        has_neighbour = (counts.previous != counts.gap) | (counts.next != counts.gap)
        self._is_used = has_neighbour | (not is_thinned or not has_neighbour.any())  # (rows,)
        pair_of_row = counts.pair_of_row().compress(self._is_used)
        has_context = np.bincount(pair_of_row, minlength=len(pairs.tag)) > 0
        self._word, self._state = pairs.word[has_context], pairs.tag[has_context]
        self._pair_of_row = (has_context.cumsum(dtype=np.int32) - 1).take(pair_of_row)

        # (contexts,) the state of each row, with the boundary for row 0
        self.state = np.append(size, np.tile(np.arange(size), self.shapes.size))
        self._first_pair_row = len(self.state)
        if self._by_word:
            self.state = np.append(self.state, self._state)

    def of_known(self, word: Ints, tag: Ints) -> Ints:
        """The row for each of these words under its tag."""
        state = self._states.of(self._pairs.words, word, tag)
        by_shape = 1 + self.shape[word] * self._size + state
        if not self._by_word:
            return by_shape
        keys, wanted = self._word * self._size + self._state, word * self._size + state
        pair = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[pair] == wanted, self._first_pair_row + pair, by_shape)

    def log_ratios(
        self, emitted: Counts, following: Counts, transitions: Transitions, mass: Floats
    ) -> tuple[Floats, Floats]:
        """(contexts, groups) each: `before` and `after` for a lattice.

        Both tables of counts have the same rows, and `mass` is what is emitted in each context.
        The sum that normalises the next transition depends on the previous state, as `before` does.
        So it is divided out of `before`, which saves the search a step.
        """
        if self._is_textbook:
            zeros = np.zeros((len(self.state), self._size + 1), np.float32)
            return zeros, zeros
        before = self._ratios(emitted.previous, emitted.weight)
        after = self._ratios(following.next, following.weight)
        for rows, normaliser in normalisers(after, transitions, self.state):
            ratios, shares = before.take(rows, 0), normalised(mass[rows]).astype(np.float32)
            ratios /= np.einsum("r,rg->g", shares, ratios)  # so that the emissions sum to 1
            before[rows] = ratios / normaliser
        return np.log(before, out=before), np.log(after, out=after)

    def _ratios(self, neighbour: Ints, weight: Floats) -> Floats:
        """Each pair is smoothed toward its shape if it is rare, and otherwise toward its state."""
        size, groups, shapes = self._size, int(self.group.max()) + 1, self.shapes.size
        neighbour, weight = neighbour[self._is_used], weight[self._is_used]
        weight *= neighbour <= size  # a gap is no neighbour
        neighbour = np.append(self.group, 0).astype(np.int16).take(neighbour)

        # Common words count under one further shape, so that they do not colour the rare ones'.
        shape = np.where(self._pairs.rare, self.shape, shapes) if self._by_word else self.shape
        kind = shape[self._word] * size + self._state  # (pairs,)
        by_kind = tally(
            kind.take(self._pair_of_row), neighbour, weight, ((shapes + 1) * size, groups)
        ).reshape(shapes + 1, size, groups)
        by_state = witten_bell(by_kind.sum(0), normalised(by_kind.sum((0, 1)) + 1), BACKOFF)
        by_shape = witten_bell(by_kind[:shapes], by_state, SHAPE_BACKOFF)
        ratios = np.ones((len(self.state), groups), np.float32)
        ratios[1 : self._first_pair_row] = np.concatenate(by_shape / by_state)
        if not self._by_word:
            return ratios

        # The pairs are many, so they are done in single precision, in parts that fit the cache.
        backoffs = np.concatenate([*by_shape, by_state], dtype=np.float32)
        by_state, of_pairs = by_state.astype(np.float32), ratios[self._first_pair_row :]
        for first in range(0, len(kind), PAIRS_AT_ONCE):
            pairs = slice(first, first + PAIRS_AT_ONCE)
            rows = slice(*self._pair_of_row.searchsorted(np.array([first, pairs.stop], np.int32)))
            backoff = backoffs.take(kind[pairs], 0)
            counts = tally(
                self._pair_of_row[rows] - first, neighbour[rows], weight[rows], backoff.shape
            )
            of_pairs[pairs] = self._smoothed(counts.astype(np.float32), backoff)
            of_pairs[pairs] /= by_state.take(self._state[pairs], 0)
        return ratios

    def _smoothed(self, counts: Floats, backoff: Floats) -> Floats:
        """(pairs, groups) P(neighbour | pair)"""
        if not self._states.is_split:
            return witten_bell(counts, backoff, BACKOFF)
        # A few uses show which tags a word keeps company with, long before they show which states.
        tag_of = self._states.tag_or_boundary
        in_tag = np.eye(tag_of[-1] + 1, dtype=np.float32)[tag_of]  # (S + 1, T + 1)
        expected = small_products(backoff, in_tag)
        odds = witten_bell(small_products(counts, in_tag), expected, BACKOFF) / expected
        return witten_bell(counts, backoff * odds.take(tag_of, 1), STATE_BACKOFF)


def normalisers(
    after: Floats, transitions: Transitions, state_of_context: Ints
) -> Iterator[tuple[Ints, Floats]]:
    """For each state: its rows, and (those rows, groups) the sum over all that may follow it."""
    # (rows of the transitions, groups) the probability that the next state is in each group
    in_group = np.eye(after.shape[1], dtype=np.float32)[transitions.group]
    next_group = small_products(np.exp(transitions.table, dtype=np.float32), in_group)
    by_state = 1 + np.argsort(state_of_context[1:].astype(np.int16), kind="stable")
    offsets = offsets_of(np.bincount(state_of_context[1:])).tolist()
    for state, (start, stop) in enumerate(pairwise(offsets)):
        rows = by_state[start:stop]
        sums = small_products(after.take(rows, 0), next_group[transitions.history[:, state]].T)
        sums[sums == 0] = 1  # an unsmoothed history that nothing may follow
        yield rows, sums
