"""Tell which bundled language a text is in.

Each language has a small model of its words, and the one under which the text is likeliest wins:

    P(word) = P(the word itself, if it is a common one) + P(rare word) · Π P(letter | two before)

The first term settles most sentences. The second judges the words that no list has.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Bools, Floats, flatten, ints, log, offsets_of, owners_of
from hmmtag.categorical import Categorical
from hmmtag.fields import Fields
from hmmtag.spelling import composed
from hmmtag.storage import container
from hmmtag.writing_systems import pattern

PROFILES = Path(__file__).parent.parent / "pretrained" / "languages.bin"
COMMON_WORDS, COMMON_NGRAMS = 9000, 4000  # that a profile keeps
NGRAM_WEIGHTS = (0.1, 0.3, 0.6)  # of the estimates from one, two and three letters
UNSEEN_LETTER = 1e-6  # its probability
RARE_SHARE, COMMONEST_UNLISTED = 0.15, 1e-6  # as shares of running words
# A text fits a language if at least this share of its words is among the common ones.
LEAST_COMMON = 0.33
NAME_WEIGHT = 0.4
SAMPLE, LONGEST = 5000, 30  # the characters of a text, and the letters of a word, that are read
ADDRESS = re.compile(r"(?:https?://|www\.|@)\S+")
# In Chinese and Japanese no spaces mark the words, so there each character counts as one.
WORD = r"(?=\w)\p{CJ}|(?=\w)(?:(?!\p{CJ})\p{L})+"


class LanguageGuess(NamedTuple):
    model: str  # the name of the likeliest language's model
    log_likelihoods: dict[str, float]  # of the text, under each language
    fits: bool  # false if the text is more like a language that has no model
    common_share: float  # of its words that are common ones in the likeliest language
    words: dict[str, float]  # in lower case, each with its weight as evidence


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


class Profiles:
    """All the languages' counts side by side, so that a word is scored under all at once."""

    def __init__(self, profiles: Mapping[str, Profile]) -> None:
        self.names = list(profiles)
        self._word_row, self._words = _side_by_side([one.words for one in profiles.values()])
        self._ngram_row, self._ngrams = _side_by_side([one.ngrams for one in profiles.values()])

    def score(self, words: list[str]) -> tuple[Floats, Bools]:
        """(words, languages) each: its log probability, and whether it is a common word."""
        cut = [word[:LONGEST] for word in words]
        trigrams, codes = Categorical.of(flatten(map(_trigrams, cut)))
        letter = np.full((len(trigrams), len(self.names)), UNSEEN_LETTER)
        for length, weight in enumerate(NGRAM_WEIGHTS, 1):
            count = self._counts([trigram[-length:] for trigram in trigrams])
            context = self._counts([trigram[-length:-1] for trigram in trigrams])
            letter += weight * count / np.maximum(np.maximum(context, count), 1)
        first = offsets_of([len(word) + 1 for word in cut])[:-1]
        spelling = np.add.reduceat(np.log(letter).take(codes, 0), first) + math.log(RARE_SHARE)
        # A word that the list lacks cannot be commoner than those that it has, however short it is.
        spelling = -np.logaddexp(-spelling, -math.log(COMMONEST_UNLISTED))
        uses = self._words.take(ints(map(self._word_row.get, words, repeat(-1))), 0)
        return np.logaddexp(log(uses / 1e6), spelling), uses > 0

    def _counts(self, ngrams: list[str]) -> Floats:
        return self._ngrams.take(ints(map(self._ngram_row.get, ngrams, repeat(-1))), 0)


def _side_by_side(tables: list[dict[str, int]]) -> tuple[dict[str, int], Floats]:
    """Each key's row, and (keys + 1, tables) counts. The last row, of zeros, is for other keys."""
    keys, row = Categorical.of(flatten(tables))
    counts = np.zeros((len(keys) + 1, len(tables)), np.float32)
    counts[row, owners_of(list(map(len, tables)))] = flatten(table.values() for table in tables)
    return dict(zip(keys, range(len(keys)))), counts


def identify(tokens: Iterable[str]) -> LanguageGuess | None:
    """None if no token has a letter in it."""
    return identify_each([" ".join(tokens)])[0]


def identify_each(texts: Sequence[str]) -> list[LanguageGuess | None]:
    """The same for many texts at once."""
    by_text = [_weighted_words(text[:SAMPLE]) for text in texts]
    words, codes = Categorical.of(flatten(by_text))
    if not words:
        return [None] * len(texts)
    sizes = ints(map(len, by_text))
    first = offsets_of(sizes)[:-1][sizes > 0]
    weights = np.array(flatten(one.values() for one in by_text))[:, None]
    profiles = _profiles()
    scores, common = (
        np.add.reduceat(table.take(codes, 0) * weights, first) for table in profiles.score(words)
    )
    best = scores.argmax(1)
    shares = common[np.arange(len(best)), best] / np.add.reduceat(weights[:, 0], first)
    names, rows = profiles.names, zip(best.tolist(), scores.tolist(), shares.tolist())
    guesses = (
        LanguageGuess(names[at], dict(zip(names, row)), share >= LEAST_COMMON, share, words)
        for (at, row, share), words in zip(rows, filter(None, by_text))
    )
    return [next(guesses) if size else None for size in sizes.tolist()]


def _weighted_words(text: str) -> dict[str, float]:
    """Each word's uses. A name or an address may be from anywhere, so it counts for less."""
    weights: dict[str, float] = defaultdict(float)
    for place, word in enumerate(pattern(WORD).findall(composed(ADDRESS.sub(" ", text)))):
        weights[word.lower()] += NAME_WEIGHT if place and word[0].isupper() else 1
    return weights


def words_in(tokens: Iterable[str]) -> list[str]:
    return pattern(WORD).findall(composed(" ".join(tokens)).lower())


def pack_profiles(profiles: Mapping[str, Profile]) -> bytes:
    """The contents of the file PROFILES."""
    fields = {name: profile.fields() for name, profile in profiles.items()}
    return container.pack({"profiles": fields}, level=9)


@cache
def _profiles() -> Profiles:
    fields = container.unpack(PROFILES.read_bytes(), PROFILES.name).fields.section("profiles")
    return Profiles({name: Profile.restore(fields.section(name)) for name in fields.names()})


def _trigrams(word: str) -> list[str]:
    """One for each letter and one for the word's end, with spaces standing beyond the word."""
    padded = f"  {word} "
    return [padded[start : start + 3] for start in range(len(word) + 1)]
