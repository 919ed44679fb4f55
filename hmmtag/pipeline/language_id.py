"""Tell which bundled language a text is in.

Each language has a small model of its words, and the one under which the text is likeliest wins:

    P(word) = P(the word itself, if it is a common one) + P(rare word) · Π P(letter | two before)

The first term settles most sentences. The second judges the words that no list has.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from hmmtag.arrays import ints
from hmmtag.fields import Fields
from hmmtag.spelling import composed
from hmmtag.storage import container
from hmmtag.writing_systems import pattern

PROFILES = Path(__file__).parent.parent / "pretrained" / "languages.bin"
COMMON_WORDS, COMMON_NGRAMS = 9000, 4000  # that a profile keeps
NGRAM_WEIGHTS = (0.1, 0.3, 0.6)  # of the estimates from one, two and three letters
UNSEEN_LETTER = 1e-6  # its probability
RARE_SHARE = 0.15  # of running words
# A text fits a language if at least this share of its words is among the common ones.
LEAST_COMMON = 0.33
# In Chinese and Japanese no spaces mark the words, so there each character counts as one.
WORD = r"(?=\w)\p{CJ}|(?=\w)(?:(?!\p{CJ})\p{L})+"


class LanguageGuess(NamedTuple):
    model: str  # the name of the likeliest language's model
    log_likelihoods: dict[str, float]  # of the text, under each language
    fits: bool  # false if the text is more like a language that has no model


class Profile(NamedTuple):
    """One language's counts."""

    words: dict[str, int]  # in a million running words
    ngrams: dict[str, int]  # of one to three letters; the empty one counts all letters

    @classmethod
    def estimate(cls, uses: Mapping[str, float]) -> Self:
        """`uses` says how often each token was seen."""
        words, ngrams = Counter[str](), Counter[str]()
        scale = 1e6 / sum(uses.values())
        for token, count in uses.items():
            for word in words_in([token]):
                words[word] += math.ceil(count * scale)
        # Rare words are like the list of distinct words, and not like running text.
        for word in words:
            for trigram in _trigrams(word):
                ngrams.update([trigram, trigram[1:], trigram[2:], ""])
            ngrams["  "] += 1
        return cls(dict(words.most_common(COMMON_WORDS)), dict(ngrams.most_common(COMMON_NGRAMS)))

    def log_probability(self, word: str) -> float:
        spelling = RARE_SHARE
        for trigram in _trigrams(word[:30]):
            letter = UNSEEN_LETTER
            for length, weight in enumerate(NGRAM_WEIGHTS, 1):
                ngram = trigram[-length:]
                if count := self.ngrams.get(ngram):
                    letter += weight * count / max(self.ngrams.get(ngram[:-1], 0), count)
            spelling *= letter
        return math.log(self.words.get(word, 0) / 1e6 + spelling)

    def fields(self) -> dict[str, Any]:
        return {
            name: {"texts": "\n".join(counts), "counts": ints(counts.values())}
            for name, counts in zip(self._fields, self)
        }

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        def counts(section: Fields) -> dict[str, int]:
            texts = section.value("texts", str).split("\n")
            return dict(zip(texts, section.ints("counts", (len(texts),), 2**62).tolist()))

        return cls(*(counts(fields.section(name)) for name in cls._fields))


def identify(tokens: Iterable[str]) -> LanguageGuess | None:
    """None if no token has a letter in it."""
    words = Counter(words_in(tokens))
    if not words:
        return None
    scores = {
        name: sum(count * profile.log_probability(word) for word, count in words.items())
        for name, profile in _profiles().items()
    }
    best = max(scores, key=scores.__getitem__)
    common = sum(count for word, count in words.items() if word in _profiles()[best].words)
    return LanguageGuess(best, scores, common >= LEAST_COMMON * words.total())


def words_in(tokens: Iterable[str]) -> list[str]:
    return pattern(WORD).findall(composed(" ".join(tokens)).lower())


def pack_profiles(profiles: Mapping[str, Profile]) -> bytes:
    """The contents of the file PROFILES."""
    fields = {name: profile.fields() for name, profile in profiles.items()}
    return container.pack({"profiles": fields}, level=9)


@cache
def _profiles() -> dict[str, Profile]:
    fields = container.unpack(PROFILES.read_bytes(), PROFILES.name).fields.section("profiles")
    return {name: Profile.restore(fields.section(name)) for name in fields.names()}


def _trigrams(word: str) -> Iterator[str]:
    """One for each letter and one for the word's end, with spaces standing beyond the word."""
    padded = f"  {word} "
    return (padded[start : start + 3] for start in range(len(word) + 1))
