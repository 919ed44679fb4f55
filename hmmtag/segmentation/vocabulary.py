"""What the training corpus says of a word, for decisions about the text around it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from hmmtag.arrays import Floats, group_sum
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Model
from hmmtag.spelling import find


class Facts(NamedTuple):
    uses: float
    uses_first: float  # as the first word of a sentence
    tag: str  # the commonest


class Entry(NamedTuple):
    lemma: str
    parts: frozenset[str]  # of its labels


UNKNOWN = Facts(0, 0, "")


class Vocabulary:
    """With no model, or one that has no corpus behind it, no word is known."""

    def __init__(self, model: Model | None = None, lexicon: Lexicon | None = None) -> None:
        self._model, self._lexicon = model, lexicon
        self.tags = model.tags if model else []
        self._dictionary = model.dictionary if model else None
        self.size = float(self._dictionary.tag_count.sum()) if self._dictionary else 0.0  # tokens

    def uses(self, word: str) -> float:
        """In this letter case."""
        return self.facts(word).uses

    def count(self, word: str) -> float:
        """As it is written, or else in lower case."""
        return self.uses(word) or self.uses(word.lower())

    def facts(self, word: str) -> Facts:
        number = find(self._dictionary.index, word) if self._dictionary else -1
        if number < 0 or self._dictionary is None:
            return UNKNOWN
        uses, tag = (
            self._dictionary.word_count.data[number],
            self._dictionary.commonest.data[number],
        )
        return Facts(uses, self._first_counts.data[number], self._dictionary.tags[tag])

    def knows(self, words: Sequence[str]) -> list[bool]:
        """Whether each is a word of the corpus, the raw text or the lexicon, in either case."""
        if self._model is None or self._dictionary is None:
            return [False] * len(words)
        index = self._model.full_dictionary.index
        entries = self.entries(words)
        return [
            bool(own) or word in index or word.lower() in index for word, own in zip(words, entries)
        ]

    def likeliest_tags(self, words: Sequence[str]) -> list[str]:
        """Out of context. A word that is unknown is guessed."""
        assert self._model
        return [self.tags[tag] for tag in self._model.likeliest_tags(words)]

    def entries(self, words: Sequence[str]) -> list[list[Entry]]:
        """What the lexicon lists each word as, if there is a lexicon."""
        entries: list[list[Entry]] = [[] for _ in words]
        if lexicon := self._lexicon:
            readings = lexicon.readings(words, by_last_part=False)
            columns = readings.word.tolist(), readings.label_set.tolist(), lexicon.lemmas(readings)
            for word, label_set, (_, lemma) in zip(*columns):
                entries[word].append(Entry(lemma, lexicon.parts_in(label_set)))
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
    def _first_counts(self) -> Floats:
        assert self._dictionary
        counts = self._dictionary.counts
        return group_sum(counts.weight * (counts.previous == counts.boundary), counts.word)
