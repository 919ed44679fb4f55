"""Noticing that a text is not in the model's language."""

from typing import NamedTuple

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.input.encodings import Knows
from hmmtag.languages import language_of
from hmmtag.models.base import Model
from hmmtag.spelling import find_in_lower_case
from hmmtag.writing_systems import is_letters

SAMPLE = 1000  # tokens of each batch
KEPT = 200  # words from the start of the text, by which its language is told
# The language is looked into once this share of the words is unknown. The text must then be
# likelier in another language than in the model's, by a log ratio of at least DECISIVE.
SUSPICIOUS_SHARE, DECISIVE = 0.25, 9.0
# If no other language fits, a warning needs FEWEST_WORDS words. The unknown share must also pass
# the usual one, by MARGIN of the way from there to 100%.
FEWEST_WORDS, MARGIN = 12, 0.35


class Coverage(NamedTuple):
    """How much of a text the model knew."""

    words: int = 0
    unknown: int = 0  # in any letter case
    start: tuple[str, ...] = ()  # the first words of the sample

    @classmethod
    def of(cls, model: Model, batch: Batch) -> "Coverage":
        if model.dictionary is None:
            return cls()
        sample = batch.words.take(np.arange(0, batch.size, batch.size // SAMPLE + 1)).tolist()
        words = [word for word in sample if is_letters(word[:1])]
        index = model.dictionary.index
        known = model.known(words) | model.known(list(map(str.capitalize, words)))
        known |= np.array([find_in_lower_case(index, word) >= 0 for word in words], bool)
        return cls(len(words), int((~known).sum()), tuple(words[:KEPT]))

    def plus(self, other: "Coverage") -> "Coverage":
        start = (*self.start, *other.start)[:KEPT]
        return Coverage(self.words + other.words, self.unknown + other.unknown, start)

    def warning(self, model: Model, knows: Knows) -> str | None:
        if model.dictionary is None or not self.words:
            return None
        # New text should have about as many unknown words as the corpus had words seen once.
        expected, found = model.dictionary.novelty, self.unknown / self.words
        unknown = f"{found:.0%} of the words are unknown to the model"
        if found >= SUSPICIOUS_SHARE and (better := self._better_model(model, knows)):
            return f"{unknown}, and the text looks like {language_of(better)}; try -m {better}"
        if self.words < FEWEST_WORDS or found < expected + MARGIN * (1 - expected):
            return None
        return (
            f"{unknown}, where about {expected:.0%} would be usual; "
            "for another language, choose its model with -m (see `hmmtag models`)"
        )

    def _better_model(self, model: Model, knows: Knows) -> str | None:
        """The bundled model of the text's language, if that is clearly not this model's."""
        assert model.dictionary
        # Most short texts stop here, and are spared the time that loading the profiles takes. Names
        # are unknown in any language, but one new word is enough if its letters are not ASCII.
        words = [self.start[0], *(word for word in self.start[1:] if not word.istitle())]
        new = [word for word, is_known in zip(words, knows(words)) if not is_known]
        if len(new) < 2 and all(map(str.isascii, new)):
            return None
        from hmmtag.pipeline.language_id import identify

        # A model does not record its language, but its commonest words show it.
        commonest = np.argsort(-model.dictionary.word_count)[: KEPT // 2].tolist()
        text, corpus = (
            identify(self.start),
            identify(model.dictionary.words[at] for at in commonest),
        )
        if not text or not corpus or not text.fits:
            return None
        lead = text.log_likelihoods[text.model] - text.log_likelihoods[corpus.model]
        return text.model if lead >= DECISIVE else None
