"""Learn from a tagged corpus how to segment raw text."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import TypeVar

from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import CONTINUES, Batch
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Model
from hmmtag.progress import Progress
from hmmtag.segmentation.clitics import Clitics
from hmmtag.segmentation.context_choices import ContextChoices
from hmmtag.segmentation.segmenter import Classifiers, Segmenter
from hmmtag.segmentation.sentence_ends import Weights
from hmmtag.segmentation.token_counts import TokenCounts
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training.word_finding import fit_word_finder, has_spaced_words, is_unspaced

MAX_TOKENS = 400_000  # more would cost time and teach little
CLITIC = "Clitic=Yes"  # the feature by which a lexicon may name clitics that the corpus lacks
Fitted = TypeVar("Fitted", Weights, ContextChoices)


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

    def observe(self, batch: Batch, weight: int = 1) -> None:
        for _ in range(weight):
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
        corpus = next(Batch.joined(self._kept).parts(MAX_TOKENS))
        base, seed = self._base, model.options.seed
        earlier = base.classifiers if base else Classifiers()
        word_counts = dict(zip(model.dictionary.words, model.dictionary.word_count.tolist()))
        listed = list(self._lexicon.tables.marked_rows("-'", CLITIC)) if self._lexicon else []
        tokeniser = self.token_counts.tokeniser(word_counts, listed)
        by_character = base.tokeniser.by_character if base else is_unspaced(corpus)
        tokeniser = replace(tokeniser, by_character=by_character)
        vocabulary, splits = Vocabulary(model, self._lexicon), self.token_counts.commonest_splits()

        listed_clitics = [row.word for row in listed if CLITIC in row.features]
        clitics = Clitics.learn(
            self.token_counts.multiwords, word_counts, listed_clitics, vocabulary, seed
        )
        choices = ContextChoices.learn(_written_tokens(corpus), splits, vocabulary, seed)
        choices = _better_informed(earlier.choices, choices)
        rules = Segmenter(tokeniser, vocabulary, Classifiers(choices=choices), splits)
        weights = rules.fit_sentence_ends(list(filter(None, corpus.texts or ())), seed)
        finder = earlier.word_finder
        if not base and (by_character or has_spaced_words(corpus)):
            finder = fit_word_finder(corpus, rules, self._lexicon, seed, progress)
        weights = _better_informed(earlier.sentence_ends, weights)
        classifiers = Classifiers(weights, finder, clitics, choices)
        return Segmenter(tokeniser, vocabulary, classifiers, splits)

    def revise(
        self, segmenter: Segmenter, model: Model, abbreviations: Iterable[str] = ()
    ) -> Segmenter:
        """The same segmenter for another model of the corpus, perhaps with more abbreviations."""
        self.token_counts.listed.update(abbreviations)
        listed = segmenter.tokeniser.abbreviations.union(abbreviations)
        return Segmenter(
            replace(segmenter.tokeniser, abbreviations=listed),
            Vocabulary(model, self._lexicon),
            segmenter.classifiers,
            self.token_counts.commonest_splits(),
        )


def _better_informed(earlier: Fitted | None, new: Fitted | None) -> Fitted | None:
    """Weights do not add up as counts do, so an update keeps those from the larger corpus."""
    return earlier if earlier and (not new or earlier.examples >= new.examples) else new


def _written_tokens(corpus: Batch) -> list[list[tuple[str, bool]]]:
    """Each sentence's tokens, each with whether it stands for several words."""
    marks = corpus.multiwords or Categorical.sparse(corpus.size, {})
    tokens = corpus.words.paired(marks).mapped(
        lambda pair: None if pair[1] == CONTINUES else (pair[1] or pair[0], pair[1] is not None)
    )
    return [list(filter(None, sentence)) for sentence in corpus.by_sentence(tokens.tolist())]
