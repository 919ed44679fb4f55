"""Learn from a tagged corpus how to segment raw text."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace

from hmmtag.corpus.batch import Batch
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Model
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.token_counts import TokenCounts
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training.word_finding import fit_word_finder, has_spaced_words, is_unspaced

MAX_TOKENS = 400_000  # more would cost time and teach little


class SegmenterTraining:
    """Watches the corpus go by. `base` is a model that the corpus adds to."""

    def __init__(
        self, base: LoadedModel | None, abbreviations: Iterable[str], lexicon: Lexicon | None
    ) -> None:
        self._lexicon = lexicon
        self._base = base.segmenter if base else None
        self.token_counts = deepcopy(base.token_counts) if base else TokenCounts()
        self.token_counts.listed.update(abbreviations)
        self._kept: list[Batch] = []
        self._room = MAX_TOKENS

    def observe(self, batch: Batch) -> None:
        self.token_counts.observe(batch)
        if self._room > 0:
            self._kept.append(
                batch.words_only()._replace(
                    tags=batch.tags, multiwords=batch.multiwords, texts=batch.texts
                )
            )
            self._room -= batch.size

    def segmenter(self, model: Model, progress: Progress) -> Segmenter:
        assert model.dictionary
        corpus, base, seed = (
            next(Batch.joined(self._kept).parts(MAX_TOKENS)),
            self._base,
            model.options.seed,
        )
        word_counts = dict(zip(model.dictionary.words, model.dictionary.word_count.tolist()))
        by_character = base.tokeniser.by_character if base else is_unspaced(corpus)
        tokeniser = replace(self.token_counts.tokeniser(word_counts), by_character=by_character)
        vocabulary = Vocabulary(model)
        rules = Segmenter(tokeniser, vocabulary)

        # Weights do not add up as counts do, so an update keeps those from the larger corpus.
        weights = rules.fit_sentence_ends(list(filter(None, corpus.texts or ())), seed)
        earlier = base.sentence_ends.learned if base else None
        if earlier and (not weights or earlier.examples >= weights.examples):
            weights = earlier
        finder = base.word_finder if base else None
        if not base and (by_character or has_spaced_words(corpus)):
            finder = fit_word_finder(corpus, rules, self._lexicon, seed, progress)
        return Segmenter(tokeniser, vocabulary, weights, finder)

    def with_abbreviations(self, segmenter: Segmenter, found: list[str]) -> Segmenter:
        self.token_counts.listed.update(found)
        tokeniser = replace(
            segmenter.tokeniser, abbreviations=segmenter.tokeniser.abbreviations | set(found)
        )
        return Segmenter(
            tokeniser, segmenter.vocabulary, segmenter.sentence_ends.learned, segmenter.word_finder
        )
