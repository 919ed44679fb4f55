"""Where sentences end: a logistic regression on each gap, with the rules' verdict as its prior."""

import zlib
from bisect import bisect_left
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Array, Bools, Floats, Ints, code_points
from hmmtag.cache import BulkCache
from hmmtag.fields import Fields
from hmmtag.linear import regression
from hmmtag.linear.features import Features, Hashes, Templates
from hmmtag.linear.logistic import logistic_loss
from hmmtag.segmentation.sentence_rules import (
    MAY_END,
    NO_END,
    SPEAKER_FOLLOWS,
    SURE_END,
    SentenceRules,
)
from hmmtag.segmentation.tokens import BREAK, Tokens
from hmmtag.segmentation.vocabulary import Vocabulary

PRIOR = np.array([-np.inf, -2.0, 2.0, 2.0, 2.0])  # log odds of an end, by the rules' verdict
RECIPE = regression.Recipe(passes=8, rate=0.2, dropout=0.5)
BATCH, FEWEST_BATCHES = 256, 10

# A gap is described by five tokens: a, b and c come before it, and d and e after it.
PLACES = {"a": -2, "b": -1, "c": 0, "d": 1, "e": 2}
OFFSETS = np.array(list(PLACES.values()))
# A token's description is a record with these fields. It is packed into a string, a character to a
# field, so that it is quick to cache and to join into an array. A word's hash takes two characters.
# `_description` alone packs it, and leaves the last two blank for `_hashes` to fill.
ATTRIBUTES = ("word", "word", "tag", "case", "lower", "first", "ending", "length", "class", "gap")
TEMPLATES = Templates(
    [f"{place}.{name}" for place in PLACES for name in ATTRIBUTES],
    [
        template.split()
        for template in [
            "c.class d.class",
            "c.word d.class",
            "d.word d.case c.class",
            "c.word d.word",
            "b.word b.gap c.class",
            "b.class b.gap c.word d.class d.gap",
            "a.class a.gap b.class b.gap c.class d.class",
            "c.class d.class d.gap e.class",
            "c.class d.word e.class",
            "c.class d.case d.lower d.first",
            "c.tag d.tag d.case",
            "c.tag d.lower d.first",
            "b.tag c.word",
            "b.tag c.tag c.case d.case",
            "c.class d.tag e.tag e.case",
            "b.ending c.class",
            "b.length b.case b.tag c.word d.case",
            "b.case c.case d.case e.case",
            "c.class d.class e.lower e.first",
            "c.ending d.class",
            "a.gap b.gap c.class d.class",
            "a.class b.class c.class d.case d.lower",
            "d.word e.word",
            "b.word c.word",
            "a.tag b.tag c.tag d.case",
            "c.word d.tag d.case",
            "c.tag d.word d.case",
            "c.word",
            "d.word d.case",
        ]
    ],
)
# A share, such as that of a word's uses in lower case, is known only by its place among these.
SHARES = (0.02, 0.3, 0.7, 0.95)
LONGEST = 6  # letters; a longer word counts as this long


class Weights(NamedTuple):
    features: Features
    weights: Floats  # (features, 1)
    examples: int  # gaps that they were fitted on

    def fields(self) -> dict[str, Any]:
        weights = regression.to_stored(self.weights)
        return {"features": self.features.fields(), "weights": weights, "examples": self.examples}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        features = Features.restore(fields.section("features"))
        weights = regression.restore(fields, "weights", (features.size, 1))
        return cls(features, weights, fields.value("examples", int))


class SentenceEnds:
    """With no weights, the rules decide."""

    def __init__(self, rules: SentenceRules, vocabulary: Vocabulary, learned: Weights | None):
        self.learned, self._vocabulary = learned, vocabulary
        self._rules = rules
        self._descriptions = BulkCache[str, str](lambda words: list(map(self._description, words)))

    def __call__(self, tokens: Tokens) -> Ints:
        """The tokens after which a sentence ends, apart from those before a break."""
        verdicts = self._rules(tokens)
        self._close_unlikely_gaps(verdicts, tokens)
        token = verdicts.nonzero()[0]
        verdict = verdicts.take(token)
        log_odds, doubtful = PRIOR.take(verdict), (verdict != SURE_END).nonzero()[0]
        if self.learned and len(doubtful):
            features = self.learned.features.numbers(self._hashes(tokens, token.take(doubtful)))
            log_odds[doubtful] += regression.scores(self.learned.weights, features)[:, 0]
        return token.compress((log_odds > 0) & (verdict != SPEAKER_FOLLOWS))

    def fit(self, tokens: Tokens, is_last: Bools, seed: int) -> Weights | None:
        """`is_last` marks the tokens that truly end a sentence."""
        verdicts = self._rules(tokens)
        token = verdicts.nonzero()[0]
        if not len(token):
            return None
        hashes = self._hashes(tokens, token)
        features = Features.learn(hashes, least=2)
        numbers = features.numbers(hashes)
        truth = np.column_stack([PRIOR.take(verdicts.take(token)), is_last.take(token)])
        batches = regression.shuffled_minibatches(numbers, truth, BATCH, FEWEST_BATCHES, seed)
        *_, weights = regression.fit((features.size, 1), batches, logistic_loss, RECIPE, seed)
        return Weights(features, regression.rounded(weights), len(token))

    def _close_unlikely_gaps(self, verdicts: Array, tokens: Tokens) -> None:
        """Most gaps that the rules leave open are like the one in "of London".

        Describing them all would take most of the time, so none after such a word is scored.
        """
        open_gaps = (verdicts == MAY_END).nonzero()[0]
        values, codes = tokens.words.take(open_gaps)
        goes_on = np.array(list(map(self._vocabulary.seldom_last.__contains__, values)), bool)
        verdicts[open_gaps.compress(goes_on.take(codes))] = NO_END

    def _hashes(self, tokens: Tokens, token: Ints) -> Hashes:
        """(gaps, templates)"""
        # (gaps, places); the break that ends the text also serves before its start
        window = (token[:, None] + OFFSETS) % len(tokens.gap)
        values, codes = tokens.words.take(window.ravel())
        text = "".join(self._descriptions(values))
        described = code_points(text).reshape(len(values), -1).take(codes, 0)
        described = described.reshape(*window.shape, -1)  # (gaps, places, attributes)
        described[:, :, -2] = tokens.classes.take(window)
        described[:, :, -1] = gap = tokens.gap.take(window)
        # Nothing beyond a break may count, since the reader may cut the text there. A break after
        # a hides a, one after b hides both a and b, and one after d hides e.
        a, b, _, d, e = range(len(PLACES))
        for before_break, hidden in [(a, a), (b, a), (b, b), (d, e)]:
            described[gap[:, before_break] == BREAK, hidden] = 0
        return TEMPLATES.hashes(described)

    def _description(self, word: str) -> str:
        """The word's ATTRIBUTES, a character each."""
        lower = word.lower()
        uses, uses_first, tag = self._vocabulary.facts(word)
        if uses <= 1:  # such a word counts as unknown, so that training meets unknown words too
            tag = ""
        # A word with a capital also has the share of its uses that are in lower case, and the share
        # that open a sentence. Too few uses show neither.
        case, lower_share, first_share = "x", "?", "?"
        if word != lower:
            case = "X" if word.isupper() else "T"
            lower_uses, _, lower_tag = self._vocabulary.facts(lower)
            if not tag and lower_uses > 1:
                tag = lower_tag
            if uses + lower_uses > 1:
                lower_share = str(bisect_left(SHARES, lower_uses / (uses + lower_uses)))
            if uses > 3:
                first_share = str(bisect_left(SHARES, uses_first / uses))
        high, low = divmod(_hash(lower), 1 << 16)
        ending, length = _letter(lower[-2:]), min(len(word), LONGEST)
        return f"{high:c}{low:c}{_letter(tag)}{case}{lower_share}{first_share}{ending}{length}  "


@lru_cache(maxsize=4096)
def _letter(text: str) -> str:
    """A hash that fits in one character."""
    return chr(_hash(text) >> 16)


def _hash(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "surrogatepass"))
