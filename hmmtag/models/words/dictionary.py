"""The tag dictionary: which tags each word was seen with. It is also the baseline tagger."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress, repeat
from typing import Self

import numpy as np

from hmmtag.arrays import (
    Bools,
    Floats,
    Ints,
    group_first,
    group_max,
    group_sum,
    ints,
    items_of,
    offsets_of,
)
from hmmtag.models.words.counts import Counts
from hmmtag.spelling import find

RARE = 10  # words seen no more often than this show how unknown ones behave


class TagDictionary:
    """A ragged table of (word, tag) pairs."""

    def __init__(
        self, words: list[str], tags: list[str], word: Ints, tag: Ints, count: Floats
    ) -> None:
        """The arrays have an item for each pair, in order of (word, tag)."""
        self.words, self.tags, self.word, self.tag, self.count = words, tags, word, tag, count
        self.offsets = offsets_of(np.bincount(word))  # (words + 1,)
        self.word_count: Floats = group_sum(count, word)
        self.tag_count: Floats = group_sum(count, tag, len(tags))

    @classmethod
    def of(cls, counts: Counts) -> Self:
        pair = counts.pair_of_row()
        first_rows = offsets_of(np.bincount(pair))[:-1]
        word, tag = counts.word[first_rows], counts.tag[first_rows].astype(np.intp)
        return cls(counts.words, counts.tags, word, tag, group_sum(counts.weight, pair))

    @cached_property
    def index(self) -> dict[str, int]:
        return dict(zip(self.words, range(len(self.words))))

    @cached_property
    def rare(self) -> Bools:
        """(words,) In a corpus with no rare words, the rarest serve."""
        rare: Bools = self.word_count <= max(RARE, self.word_count.min())
        return rare

    @property
    def rare_words(self) -> list[str]:
        return list(compress(self.words, self.rare.tobytes()))

    @property
    def novelty(self) -> float:
        """The likely share of unknown words in new text, which is that of the words seen once."""
        return float((self.word_count < 1.5).sum() / self.word_count.sum())

    @cached_property
    def preference(self) -> Floats:
        """(pairs,) Counts, nudged so that a tie goes to the tag that is commoner overall."""
        nudged: Floats = self.count * (1 + 1e-7 * self.tag_count / self.tag_count.sum())[self.tag]
        return nudged

    def best_pairs(self, values: Floats) -> Ints:
        """For each word, its pair with the largest value."""
        best = group_max(values, self.word, len(self.words))
        return group_first(values == best[self.word], self.word, len(self.words))

    @cached_property
    def commonest(self) -> Ints:
        """(words,) Each word's most frequent tag."""
        return self.tag[self.best_pairs(self.preference)]

    @cached_property
    def tags_seen_once(self) -> Floats:
        """(tags,) The tag counts of the words seen once, or else of the rarest."""
        once = (self.word_count <= max(1, self.word_count.min()))[self.word]
        return group_sum(self.preference[once], self.tag[once], len(self.tags))

    def targets(self, words: Ints) -> Floats:
        """(words, T) for fitting to word types: each weighs count ** 0.3, shared among its tags."""
        pair, word = items_of(self.offsets, words)
        targets = np.zeros((len(words), len(self.tags)), np.float32)
        uses = self.word_count[self.word[pair]]
        targets[word, self.tag[pair]] = self.count[pair] * uses ** (0.3 - 1)
        return targets

    def numbers(self, words: Sequence[str]) -> Ints:
        """Each word's number; -1 for an unknown word."""
        numbers = ints(map(self.index.get, words, repeat(-1)))
        for place in (numbers < 0).nonzero()[0].tolist():
            numbers[place] = find(self.index, words[place])
        return numbers

    def baseline(self, words: Sequence[str]) -> list[int]:
        tags = np.append(self.commonest, self.tags_seen_once.argmax())[self.numbers(words)]
        return list(tags.tolist())
