"""Smoothed emission counts: how much of each known word's count goes to each tag."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, owners_of
from hmmtag.fields import Fields, require
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import SpanRules

GUESS_WEIGHT = 0.5  # the guesser's opinion of a known word counts as this many uses
LEAST_GUESS = 1 / 300  # a guessed tag is dropped if it has less than this share of the best's mass
OPENER_SHARE = 0.05  # in span tags, B-X gets at least this share of the mass of I-X
WORDS_AT_ONCE = 2000


class Emissions(NamedTuple):
    """A ragged table, in order of (word, tag)."""

    word: Ints
    tag: Ints
    mass: Floats  # count(word) * P(tag | word)

    @classmethod
    def estimate(
        cls,
        dictionary: TagDictionary,
        guesses: Callable[[list[str]], Floats] | None,
        rules: SpanRules | None,
    ) -> Self:
        """P(tag | word) ∝ its count, plus what `guesses` gives as (words, T) counts."""
        if guesses is None and rules is None:
            return cls(dictionary.word, dictionary.tag, dictionary.count)
        parts = []
        for start in range(0, len(dictionary.words), WORDS_AT_ONCE):
            words = dictionary.words[start : start + WORDS_AT_ONCE]
            pairs = slice(dictionary.offsets[start], dictionary.offsets[start + len(words)])
            counts = np.zeros((len(words), len(dictionary.tags)))
            counts[dictionary.word[pairs] - start, dictionary.tag[pairs]] = dictionary.count[pairs]
            mass = counts.copy()
            if guesses is not None:
                mass += guesses(words)
                mass *= (counts > 0) | (mass >= LEAST_GUESS * mass.max(1, keepdims=True))
            add_openers(mass, rules)
            mass *= counts.sum(1, keepdims=True) / mass.sum(1, keepdims=True)
            word, tag = mass.nonzero()
            parts.append((word + start, tag, mass[word, tag].astype(np.float32).astype(float)))
        return cls(*map(np.concatenate, zip(*parts)))

    def rounded(self) -> "Emissions":
        """To five binary digits, which changes almost no tag and makes a file much smaller."""
        fraction, exponent = np.frexp(self.mass)
        return self._replace(mass=np.ldexp(np.rint(fraction * 32) / 32, exponent))

    def fields(self) -> dict[str, Any]:
        return {"tags_per_word": np.bincount(self.word), "tag": self.tag, "mass": self.mass}

    @classmethod
    def restore(cls, fields: Fields, words: int, tags: int) -> Self:
        sizes = fields.ints("tags_per_word", (words,), tags + 1)
        require(sizes.min() > 0, "a word has no tags")
        shape = (int(sizes.sum()),)
        tag, mass = fields.ints("tag", shape, tags), fields.floats("mass", shape, least=1e-300)
        return cls(owners_of(sizes), tag, mass)


def add_openers(mass: Floats, rules: SpanRules | None) -> None:
    """Let a word that can continue a span also begin one, so a valid path always exists."""
    for tag, opener in enumerate(rules.opener.tolist() if rules else ()):
        mass[:, opener] = np.maximum(mass[:, opener], OPENER_SHARE * mass[:, tag])
