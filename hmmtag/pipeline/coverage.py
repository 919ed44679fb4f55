"""Noticing that a text is not in the model's language."""

import operator
from collections import Counter
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag.arrays import flatten
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.input.encodings import Knows
from hmmtag.languages import language_of
from hmmtag.models.base import Model
from hmmtag.spelling import find_in_lower_case
from hmmtag.writing_systems import is_letters

if TYPE_CHECKING:
    from hmmtag.pipeline.language_id import LanguageGuess

SAMPLE = 1000  # tokens of each batch
KEPT = 200  # words from the start of the text, by which its language is told
# The language is looked into once this share of the words is unknown. The text must then be
# likelier in another language than in the model's, by a log ratio of at least DECISIVE.
SUSPICIOUS_SHARE, DECISIVE = 0.25, 9.0
# If no other language fits, a warning needs FEWEST_WORDS words. The unknown share must also pass
# the usual one, by MARGIN of the way from there to 100%.
FEWEST_WORDS, MARGIN = 12, 0.35
# Of each batch's sentences, so many are sampled, and so many in all. The input counts as mixed if
# this share of them is in another language, and this share is not.
SENTENCES, ALL_SENTENCES, GOOD_PART = 60, 1000, 0.1


class Coverage(NamedTuple):
    """How much of a text the model knew."""

    words: int = 0
    unknown: int = 0  # in any letter case
    start: tuple[str, ...] = ()  # the first words of the sample
    sentences: int = 0  # that were sampled
    strange: tuple[str, ...] = ()  # those of them that have many unknown words

    @classmethod
    def of(cls, model: Model, batch: Batch) -> "Coverage":
        if model.dictionary is None:
            return cls()
        sample = batch.words.take(np.arange(0, batch.size, batch.size // SAMPLE + 1)).tolist()
        words = [word for word in sample if is_letters(word[:1])]
        some = batch.select(range(0, len(batch.lengths), len(batch.lengths) // SENTENCES + 1))
        sentences = [
            [word for word in sentence[:20] if is_letters(word[:1])]
            for sentence in some.by_sentence(some.words.tolist())
        ]
        unknown = _unknown(model, list({*words, *flatten(sentences)}))
        strange = tuple(
            " ".join(sentence)
            for sentence in sentences
            if sum(word in unknown and not word.istitle() for word in sentence)
            >= max(2, SUSPICIOUS_SHARE * len(sentence))
        )
        misses = sum(map(unknown.__contains__, words))
        return cls(len(words), misses, tuple(words[:KEPT]), len(sentences), strange)

    def plus(self, other: "Coverage") -> "Coverage":
        if self.sentences >= ALL_SENTENCES:
            other = other._replace(sentences=0, strange=())
        total = Coverage(*map(operator.add, self, other))
        return total._replace(start=total.start[:KEPT])

    def warning(self, model: Model, knows: Knows) -> str | None:
        if model.dictionary is None or not self.words:
            return None
        if mixture := self._mixture(model):
            return mixture
        # New text should have about as many unknown words as the corpus had words seen once.
        expected, found = model.dictionary.novelty, self.unknown / self.words
        unknown = f"{found:.0%} of the words are unknown to the model"
        if found >= SUSPICIOUS_SHARE and (better := self._better_model(model, knows)):
            return f"{unknown}, and the text looks like {language_of(better)}; try -m {better}"
        limit = expected + MARGIN * (1 - expected)
        if self.words < FEWEST_WORDS or found < limit:
            return None
        # The corpus is small beside the lexicon, which is asked only now because that is slower.
        if knows(self.start).count(False) < MARGIN * len(self.start):
            return None
        return (
            f"{unknown}, where about {expected:.0%} would be usual; "
            "for another language, choose its model with -m (see `hmmtag models`)"
        )

    def _mixture(self, model: Model) -> str | None:
        if len(self.strange) < GOOD_PART * self.sentences or self.sentences < 2:
            return None
        from hmmtag.pipeline.language_id import identify_each

        usual = _language_of_corpus(model)
        others = Counter(filter(None, (_other(one, usual) for one in identify_each(self.strange))))
        share = others.total() / self.sentences
        largest = max(others.values(), default=0) / self.sentences
        # Where nearly all is in one other language, it is simply the wrong model.
        has_familiar = len(self.strange) <= (1 - 2 * GOOD_PART) * self.sentences
        if share < GOOD_PART or not (has_familiar or share - largest >= GOOD_PART):
            return None
        names = " or ".join(language_of(name) for name, _ in others.most_common(3))
        return f"about {share:.0%} of the sentences look like {names}; try -m mixed"

    def _better_model(self, model: Model, knows: Knows) -> str | None:
        """The bundled model of the text's language, if that is clearly not this model's."""
        # Most short texts stop here, and are spared the time that loading the profiles takes. Names
        # are unknown in any language, but one new word is enough if its letters are not ASCII.
        words = [self.start[0], *(word for word in self.start[1:] if not word.istitle())]
        new = [word for word, is_known in zip(words, knows(words)) if not is_known]
        if len(new) < 2 and all(map(str.isascii, new)):
            return None
        from hmmtag.pipeline.language_id import identify

        return _other(identify(self.start), _language_of_corpus(model))


def _unknown(model: Model, words: list[str]) -> set[str]:
    """Those that the model knows in no letter case, and not with accents either."""
    assert model.dictionary
    index, respeller = model.dictionary.index, model.respeller
    known = model.known(words) | model.known(list(map(str.capitalize, words)))
    return {
        word
        for word in compress(words, ~known)
        if find_in_lower_case(index, word) < 0
        and not (respeller and respeller.known_variants(word))
    }


def _language_of_corpus(model: Model) -> str | None:
    """A model does not record its language, but its commonest words show it."""
    from hmmtag.pipeline.language_id import identify

    assert model.dictionary
    commonest = np.argsort(-model.dictionary.word_count)[: KEPT // 2].tolist()
    guess = identify(model.dictionary.words[at] for at in commonest)
    return guess and guess.model


def _other(guess: "LanguageGuess | None", usual: str | None) -> str | None:
    """The text's language, if that is clearly not the usual one."""
    if not guess or not usual or not guess.fits:
        return None
    lead = guess.log_likelihoods[guess.model] - guess.log_likelihoods[usual]
    return guess.model if lead >= DECISIVE else None
