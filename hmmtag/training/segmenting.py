"""Learn from a tagged corpus how to segment raw text."""

from collections.abc import Iterable
from copy import deepcopy

from hmmtag.corpus.batch import Batch
from hmmtag.models.base import Model
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.token_counts import TokenCounts
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.storage.model_file import LoadedModel

MAX_TEXT = 2_000_000  # characters; more would cost time and teach little


class SegmenterTraining:
    """Watches the corpus go by. `base` is a model that the corpus adds to."""

    def __init__(self, base: LoadedModel | None, abbreviations: Iterable[str]) -> None:
        self._base = base
        self.token_counts = deepcopy(base.token_counts) if base else TokenCounts()
        self.token_counts.listed.update(abbreviations)
        self._texts: list[str] = []
        self._characters = 0

    def observe(self, batch: Batch) -> None:
        self.token_counts.observe(batch)
        for text in filter(None, batch.texts or ()):
            if self._characters < MAX_TEXT:
                self._texts.append(text)
                self._characters += len(text)

    def segmenter(self, model: Model) -> Segmenter:
        assert model.dictionary
        word_counts = dict(zip(model.dictionary.words, model.dictionary.word_count.tolist()))
        tokeniser, vocabulary = self.token_counts.tokeniser(word_counts), Vocabulary(model)
        weights = Segmenter(tokeniser, vocabulary).fit_sentence_ends(
            self._texts, model.options.seed
        )
        # Weights do not add up as counts do, so an update keeps those from the larger corpus.
        earlier = self._base.segmenter.sentence_ends.learned if self._base else None
        if earlier and (not weights or earlier.examples >= weights.examples):
            weights = earlier
        return Segmenter(tokeniser, vocabulary, weights)
