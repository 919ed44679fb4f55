"""What the training corpus says of a word, for decisions about the text around it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, group_sum
from hmmtag.cache import BoundedCache
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Model
from hmmtag.models.words.counts import Counts
from hmmtag.spelling import find

# A word's uses, those of them that open a sentence, and its commonest tag. A named tuple would take
# several times as long to make, and one is made for nearly every word of a text.
Facts: TypeAlias = tuple[float, float, str]


class Analysis(NamedTuple):
    lemma: str
    parts: frozenset[str]  # of its labels


COMMON = 15  # uses of a word, which are enough to show where it does not stand
SELDOM, OFTEN = 0.08, 0.3  # as shares of a word's uses
UNKNOWN: Facts = (0, 0, "")


class Vocabulary:
    """With no model, or one that has no corpus behind it, no word is known."""

    def __init__(self, model: Model | None = None, lexicon: Lexicon | None = None) -> None:
        self._model, self._lexicon = model, lexicon
        self.tags = model.tags if model else []
        self._dictionary = model.dictionary if model else None
        self._index = self._dictionary.index if self._dictionary else {}
        self.size = float(self._dictionary.tag_count.sum()) if self._dictionary else 0.0  # tokens
        self._is_no_name = BoundedCache(self._work_out_name)
        self._is_listed = BoundedCache[str, bool](
            lambda word: bool(lexicon and lexicon.has([word])[0])
        )

    def uses(self, word: str) -> float:
        """In this letter case."""
        uses, _, _ = self.facts(word)
        return uses

    def count(self, word: str) -> float:
        """As it is written, or else in lower case."""
        return self.uses(word) or self.uses(word.lower())

    def is_common(self, word: str) -> bool:
        return self.count(word) >= COMMON

    def uses_anywhere(self, word: str) -> float:
        """In this letter case, in the corpus and in any text that a teacher has tagged."""
        words = self._model.full_dictionary if self._model and self._dictionary else None
        return float(words.word_count[words.index[word]]) if words and word in words.index else 0

    def lists(self, word: str) -> bool:
        """Whether the lexicon has the word; true if there is none to ask."""
        return not self._lexicon or self._is_listed[word]

    def is_no_name(self, word: str) -> bool:
        """Whether a capitalised word is a common one, and often keeps its usual tag so."""
        return self._is_no_name[word]

    def _work_out_name(self, word: str) -> bool:
        if self._model is None or self._dictionary is None or not word.istitle():
            return False
        words = self._model.full_dictionary
        capital, lower = words.numbers([word, word.lower()]).tolist()
        if capital < 0 and self._lexicon:
            [entries] = self.entries([word])
            is_common = [one.lemma.islower() and "PROPN" not in one.parts for one in entries]
            return bool(entries) and all(is_common)
        if lower < 0 or capital < 0:
            return lower >= 0 and bool(words.word_count[lower] >= COMMON)
        pairs = slice(*words.offsets[capital : capital + 2])
        as_usual = words.count[pairs][words.tag[pairs] == words.commonest[lower]].sum()
        uses, lower_uses = words.word_count[[capital, lower]]
        return bool(as_usual >= OFTEN * uses and lower_uses > uses)

    def facts(self, word: str) -> Facts:
        number = find(self._index, word)
        if number < 0:
            return UNKNOWN
        uses, uses_first, commonest = self._by_number
        return uses[number], uses_first[number], self.tags[commonest[number]]

    @cached_property
    def _by_number(self) -> tuple[Any, ...]:
        """The facts as memoryviews, which give single items more quickly than arrays do."""
        assert self._dictionary
        arrays = self._dictionary.word_count, self._first_counts, self._dictionary.commonest
        return tuple(array.data for array in arrays)

    def knows(self, words: Sequence[str]) -> list[bool]:
        """Whether each is a word of the corpus, the raw text or the lexicon, in either case."""
        if self._model is None or self._dictionary is None or not words:
            return [False] * len(words)
        index = self._model.full_dictionary.index
        entries = self.entries(words)
        return [
            bool(rows) or word in index or word.lower() in index
            for word, rows in zip(words, entries)
        ]

    def likeliest_tags(self, words: Sequence[str]) -> list[str]:
        """Out of context. A word that is unknown is guessed."""
        assert self._model
        return [self.tags[tag] for tag in self._model.likeliest_tags(words)]

    def entries(self, words: Sequence[str]) -> list[list[Analysis]]:
        """What the lexicon lists each word as, if there is a lexicon."""
        entries: list[list[Analysis]] = [[] for _ in words]
        if lexicon := self._lexicon:
            matches = lexicon.matches(words, by_last_part=False)
            columns = matches.word.tolist(), matches.label_set.tolist(), lexicon.lemmas(matches)
            for word, label_set, (_, lemma) in zip(*columns):
                entries[word].append(Analysis(lemma, lexicon.parts_in(label_set)))
        return entries

    @cached_property
    def openers(self) -> frozenset[str]:
        """Words that mostly come first in a sentence, and so are no names."""
        if self._dictionary is None:
            return frozenset()
        uses = self._dictionary.word_count
        is_opener = (uses >= 2) & (2 * self._first_counts > uses)
        return frozenset(compress(self._dictionary.words, is_opener.tobytes()))

    @cached_property
    def seldom_last(self) -> frozenset[str]:
        """Common words that seldom end a sentence, with or without its stop: "the", "of"."""
        if self._dictionary is None:
            return frozenset()
        counts, words = self._counts, self._dictionary.words
        is_last = counts.next == counts.boundary
        stop = np.bincount(counts.tag, counts.weight * is_last).argmax()
        at_end = group_sum(counts.weight * (is_last | (counts.next == stop)), counts.word)
        uses = self._dictionary.word_count
        is_inner = (
            (uses >= COMMON) & (at_end < SELDOM * uses) & (self._dictionary.commonest != stop)
        )
        return frozenset(compress(words, is_inner.tobytes()))

    @property
    def _counts(self) -> Counts:
        assert self._model and self._model.counts
        return self._model.counts

    @cached_property
    def _first_counts(self) -> Floats:
        counts = self._counts
        return group_sum(counts.weight * (counts.previous == counts.boundary), counts.word)
