"""Word context: how a word under a tag changes the odds of the tags on either side of it.

Each table has a row of ratios P(neighbour | word, tag) / P(neighbour | tag) for each context:

    row 0                      no word: all ratios are 1
    1 + shape * T + tag        a shape: the letter case, and after raw text the last letter too
    1 + shapes * T + pair      a (word, tag) pair of the dictionary

A lexicalised model uses a pair's own row, and for a pair never seen that of the rare words with
its shape. TnT sees only capitalisation, so it uses the shapes for every word. The textbook HMM uses
row 0.

Where tags are split, read "state" for "tag" throughout. A row then also tells a candidate's state.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Self

import numpy as np

from hmmtag.arrays import Floats, Ints, as_ints, group_sum, normalised, offsets_of, tally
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

    def __init__(self, endings: Sequence[str] = ()) -> None:
        self._of_ending = {letter: shape for shape, letter in enumerate(endings, 2)}
        self.size = 2 + len(endings)

    @classmethod
    def by_ending(cls, dictionary: TagDictionary) -> Self:
        """With the commonest last letters, which often mark a plural or a tense."""
        letters = Counter(word[-1] for word in dictionary.words[::10] if word.islower())
        return cls([letter for letter, _ in letters.most_common(ENDINGS)])

    def __call__(self, words: list[str]) -> list[int]:
        of_ending = self._of_ending.get
        return [1 if word[:1].isupper() else of_ending(word[-1:], 0) for word in words]


class Contexts:
    """Which row applies to a word, and the estimation of the tables."""

    def __init__(
        self, dictionary: TagDictionary, states: States, options: Options, is_thinned: bool
    ) -> None:
        """If the counts are thinned, a pair that has no neighbours in them gets no row."""
        self._dictionary, self._tags = dictionary, len(dictionary.tags)
        self._by_word = options.lexicalize
        # The textbook HMM has no contexts.
        self._has_contexts = options.lexicalize or options.unknown == "suffix"
        counts = dictionary.counts
        has_neighbour = (counts.previous != counts.gap) | (counts.next != counts.gap)
        # Thinning took the neighbours from some rows of the counts. Only the other rows are used,
        # and only their pairs get a context of their own.
        self._row_is_used = has_neighbour | (not is_thinned or not has_neighbour.any())  # (rows,)
        pair_of_row = dictionary.pair_of_row().compress(self._row_is_used)
        has_context = np.zeros(len(dictionary.tag), bool)
        has_context[pair_of_row] = True
        self._word, self._tag = dictionary.word[has_context], dictionary.tag[has_context]
        self._pair_of_row = (has_context.cumsum(dtype=np.int32) - 1).take(pair_of_row)
        self._pair_keys = self._word * self._tags + self._tag
        self.shapes = Shapes.by_ending(dictionary) if is_thinned and self._by_word else Shapes()
        self.shape = as_ints(self.shapes(dictionary.words))  # (words,)
        self.of_shapes = (
            1 + np.arange(self.shapes.size * self._tags).reshape(self.shapes.size, -1)
        ) * (self._has_contexts or states.is_split)
        shape_tags = np.tile(np.arange(self._tags), self.shapes.size)
        self.tag = np.concatenate(
            [[self._tags], shape_tags, *[self._tag] * self._by_word]
        )  # (rows,)
        self.group = np.arange(self._tags + 1)
        self._states = states
        if self._has_contexts and not states.is_split:
            self.group = tag_groups(dictionary.tags, dictionary.tag_count)

    def of_known(self, word: Ints, tag: Ints) -> Ints:
        tags = self._tags
        by_shape = self.of_shapes[self.shape[word], tag]
        if not self._by_word:
            return by_shape
        keys, wanted = self._pair_keys, word * tags + tag
        pair = np.searchsorted(keys[:-1], wanted)
        return np.where(keys[pair] == wanted, 1 + self.shapes.size * tags + pair, by_shape)

    def tables(
        self, emitted: Counts, following: Counts, transitions: Transitions, rows: Ints, mass: Floats
    ) -> tuple[Floats, Floats]:
        """Logs, (contexts, groups) each: `before` and `after` for a lattice.

        A normaliser makes the next transition sum to 1. It depends on the previous tag, so it is
        subtracted from `before`. Both tables of counts have the dictionary's rows, and the
        emissions have `mass` in the context `rows`.
        """
        if not self._has_contexts:
            zeros = np.zeros((self.of_shapes.max() + 1, self._tags + 1))
            return zeros, zeros
        before = self._ratios(emitted.previous, emitted.weight)
        after = self._ratios(following.next, following.weight)
        mass = group_sum(mass, rows, len(after))
        for of_tag, normaliser in self._normalisers(after, transitions):
            ratios = before.take(of_tag, 0)
            ratios /= normalised(mass[of_tag]).astype(np.float32) @ ratios  # emissions sum to 1
            before[of_tag] = ratios / normaliser
        return np.log(before, out=before), np.log(after, out=after)

    def log_normalisers(self, log_after: Floats, transitions: Transitions) -> Floats:
        """(contexts, groups) what `tables` has subtracted from `before`."""
        logs = np.zeros_like(log_after)
        if self._has_contexts:
            for of_tag, normaliser in self._normalisers(np.exp(log_after), transitions):
                logs[of_tag] = np.log(normaliser)
        return logs

    def _normalisers(
        self, after: Floats, transitions: Transitions
    ) -> Iterator[tuple[Ints, Floats]]:
        """For each tag: its contexts, and (those contexts, groups) the sum of what may follow."""
        # (rows of the transitions, groups) the probability that the next tag is in each group
        in_group = np.eye(after.shape[1], dtype=np.float32)[self.group]
        next_group = np.exp(transitions.table, dtype=np.float32) @ in_group
        tag = self.tag[1:]
        by_tag = 1 + np.argsort(tag.astype(np.int16), kind="stable")
        for number, (start, stop) in enumerate(pairwise(offsets_of(np.bincount(tag)).tolist())):
            of_tag = by_tag[start:stop]
            sums = after.take(of_tag, 0) @ next_group[transitions.history[:, number]].T
            sums[sums == 0] = 1  # an unsmoothed history that nothing may follow
            yield of_tag, sums

    def _ratios(self, neighbour: Ints, weight: Floats) -> Floats:
        """Each pair is smoothed toward its shape if it is rare, and otherwise toward its tag."""
        tags, groups, pairs = self._tags, int(self.group.max()) + 1, self._dictionary
        neighbour, weight = neighbour[self._row_is_used], weight[self._row_is_used]
        weight *= neighbour <= tags  # a gap is no neighbour
        neighbour = np.append(self.group, 0).astype(np.int16).take(neighbour)
        shape = np.where(pairs.rare, self.shape, self.shapes.size) if self._by_word else self.shape
        source = shape[self._word] * tags + self._tag  # (pairs,) a row of `by_source`

        by_source = tally(
            source.take(self._pair_of_row),
            neighbour,
            weight,
            ((self.shapes.size + 1) * tags, groups),
        )
        by_source = by_source.reshape(self.shapes.size + 1, tags, groups)
        by_tag = witten_bell(by_source.sum(0), normalised(by_source.sum((0, 1)) + 1), BACKOFF)
        by_shape = witten_bell(by_source[: self.shapes.size], by_tag, SHAPE_BACKOFF)
        shape_rows = 1 + self.shapes.size * tags
        ratios = np.empty((len(self.tag), groups), np.float32)
        ratios[0], ratios[1:shape_rows] = 1, np.concatenate(by_shape / by_tag)
        if not self._by_word:
            return ratios

        # This table is large, so it is made in single precision, and in parts that fit the cache.
        backoffs, by_tag = np.concatenate([*by_shape, by_tag], dtype="f4"), by_tag.astype("f4")
        edges = [*range(0, len(source), PAIRS_AT_ONCE), len(source)]
        first_rows = np.searchsorted(self._pair_of_row, np.array(edges, np.int32)).tolist()
        for (start, stop), rows in zip(pairwise(edges), map(slice, first_rows, first_rows[1:])):
            backoff, strength = backoffs.take(source[start:stop], 0), BACKOFF
            counts = tally(
                self._pair_of_row[rows] - start, neighbour[rows], weight[rows], backoff.shape
            )
            counts = counts.astype(np.float32)
            if self._states.is_split:
                backoff, strength = backoff * self._odds_of_tags(counts, backoff), STATE_BACKOFF
            by_pair = witten_bell(counts, backoff, strength)
            by_pair /= by_tag.take(self._tag[start:stop], 0)
            ratios[shape_rows + start : shape_rows + stop] = by_pair
        return ratios

    def _odds_of_tags(self, counts: Floats, expected: Floats) -> Floats:
        """(pairs, S + 1) how much likelier than expected each state's tag is beside the pair.

        A few uses show which tags a word keeps company with, long before they show which states.
        """
        tag_of = self._states.tag_or_boundary
        in_tag = np.eye(tag_of[-1] + 1, dtype=np.float32)[tag_of]  # (S + 1, T + 1)
        expected = expected @ in_tag
        odds: Floats = witten_bell(counts @ in_tag, expected, BACKOFF) / expected @ in_tag.T
        return odds
