"""Learning from text that a better tagger, the teacher, has tagged.

Silver text comes with a teacher's tags. For raw text the teacher is a CRF, which sees more of each
sentence than an HMM does, and word clusters from the text besides. An HMM that is counted from the
teacher's tags takes over much of what it knows, with many new words, and runs at its own speed.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from tempfile import TemporaryFile

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError, ModelError, visible
from hmmtag.models.base import Model
from hmmtag.models.discriminative.base import MAX_TAGS
from hmmtag.models.discriminative.clusters import Clusters
from hmmtag.models.discriminative.crf import Crf
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, merged
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.spelling import plain
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import THINNING, LayerTraining
from hmmtag.training.segmenting import SegmenterTraining
from hmmtag.training.state_choice import learn_states, sample_of
from hmmtag.training.taught_counts import sharpen, weighted
from hmmtag.training.unlabelled import StoredText, WordCounts

MAX_WORDS = 100_000  # the text adds at most this many words to the vocabulary
CLUSTERED = 3  # a word needs this many uses to be given a cluster
SAMPLE = 700_000  # words of the text, which help to find the states
TAGS_SHOWN = 20  # of a tag set, in an error


class Teaching:
    """`counts` are the corpus's."""

    def __init__(
        self, counts: Counts, corpus: Batch, options: Options, extras: Extras, progress: Progress
    ) -> None:
        self._counts, self._corpus, self._options = counts, corpus, options
        self._extras, self._progress = extras, progress
        if extras.unlabelled is not None and len(counts.tags) > MAX_TAGS:
            raise ModelError(
                f"--unlabelled needs a CRF to tag the text, and {len(counts.tags):,} tags pass its "
                f"limit of {MAX_TAGS}; train on a coarser --column, and add --also for the rest"
            )
        plain_options = Options(seed=options.seed)
        self._untaught = TrainedHmm.estimate(TrainingCounts(counts), plain_options, extras.lexicon)

    def run(self, segmenting: SegmenterTraining, layers: LayerTraining) -> tuple[Model, Segmenter]:
        """For the method `crf`, the result is the CRF itself."""
        extras, is_crf = self._extras, self._options.method == "crf"
        self._segmenter = segmenting.segmenter(self._untaught, self._progress)
        with TemporaryFile() as raw_file, TemporaryFile() as tagged_file:
            raw, self._tagged = StoredText(raw_file), StoredText(tagged_file)
            raw.extend(extras.unlabelled or ())
            self._tagged.extend(self._checked(extras.silver or ()))
            self._count_words(raw)
            # Where the corpus has the word without a stop, the corpus knows better.
            is_known = self._untaught.known
            found = [word for word in self._words.abbreviations() if not is_known([word[:-1]])[0]]
            self._vocabulary.update(found)
            self._segmenter = segmenting.revise(self._segmenter, self._untaught, found)

            if is_crf or extras.unlabelled is not None:
                model: Model = self._crf(raw)
                if layers.is_wanted or not is_crf:
                    self._tagged.extend(
                        tag(model, batch._replace(words=batch.words.mapped(plain)), Search())
                        for batch in self._batches(raw, "tagging")
                    )
            if layers.is_wanted:
                self._teach_layers(layers)
            if not is_crf:
                model = self._hmm()
        return model, segmenting.revise(self._segmenter, model)

    def _batches(self, text: StoredText, label: str) -> Iterator[Batch]:
        return text.batches(self._segmenter, self._progress, label)

    def _checked(self, silver: Iterable[Batch]) -> Iterator[Batch]:
        self._silver_tokens = 0
        for batch in silver:
            tags = batch.given_tags.compact()
            if not set(tags.values) <= set(self._counts.tags):
                raise InputError(
                    f"{batch.documents[0].source or 'silver'}: the silver text has tags that the "
                    f"corpus lacks: {_some(set(tags.values) - set(self._counts.tags))}. Its tags "
                    f"are {_some(tags.values)}, and the corpus's {_some(self._counts.tags)}; "
                    "tag it with the corpus's tag set, or choose another --column"
                )
            self._silver_tokens += batch.size * bool(tags.values)
            yield batch._replace(words=batch.words.mapped(plain), tags=tags)
        if self._extras.silver is not None and not self._silver_tokens:
            raise InputError("the silver text has no tagged words; give raw text to --unlabelled")

    def _count_words(self, raw: StoredText) -> None:
        texts = (self._batches(text, "counting words") for text in (self._tagged, raw))
        self._words = words = WordCounts(chain.from_iterable(texts))
        if self._extras.unlabelled is not None and words.tokens == self._silver_tokens:
            raise InputError(
                "the unlabelled text has no words; check its path, or drop --unlabelled"
            )
        common = words.commonest(_least_uses(words.tokens))[:MAX_WORDS]
        self._vocabulary = {*self._counts.words, *common}

    def _crf(self, raw: StoredText) -> Crf:
        """It is fitted to the corpus alone. Silver text teaches the HMM whose opinion it takes."""
        seed, words = self._options.seed, self._words
        crf = Crf(self._counts, Options("crf", seed=seed), self._extras.lexicon)
        texts = (self._batches(text, "clustering words") for text in (self._tagged, raw))
        batches = chain([self._corpus], chain.from_iterable(texts))
        crf.clusters = Clusters.learn(
            words.commonest(CLUSTERED, fold=True), words.uses, batches, seed
        )
        if self._silver_tokens:
            crf.taught = self._taught_counts(States(crf.tags), self._silver_tokens)
        return crf.fit(self._corpus, self._extras.dev_accuracy, self._progress)

    def _hmm(self) -> TrainedHmm:
        tokens, tags = self._words.tokens, self._counts.tags
        parts = [sample_of(one, SAMPLE / tokens) for one in self._batches(self._tagged, "sampling")]
        states = learn_states(
            self._corpus, Batch.joined(parts), tags, self._options, self._progress
        )
        labelled = states.counts_of(self._corpus.parts())
        both = merged(labelled, self._taught_counts(states, tokens))
        counts = TrainingCounts(labelled, with_raw_text=both, split=states)
        return TrainedHmm.estimate(counts, self._options, self._extras.lexicon)

    def _taught_counts(self, states: States, tokens: int) -> Counts:
        counts = states.counts_of(self._batches(self._tagged, "counting"), self._vocabulary)
        return weighted(sharpen(counts, self._untaught.known(counts.words)), self._counts, tokens)

    def _teach_layers(self, layers: LayerTraining) -> None:
        least = THINNING * _least_uses(self._words.tokens)
        for batch in self._batches(self._tagged, "learning layers"):
            is_counted = np.array([word in self._vocabulary for word in batch.words.values])
            uses = np.array([self._words.uses[word] for word in batch.words.values])
            layers.observe_taught(batch, is_counted, uses >= least)


def _some(tags: Iterable[str]) -> str:
    names = sorted(tags)
    return visible(" ".join(names[:TAGS_SHOWN])) + " ..." * (len(names) > TAGS_SHOWN)


def _least_uses(tokens: int) -> int:
    """In a long text, the rarest words would double the model's size and add next to nothing."""
    return min(1 + tokens // 1_000_000, 4)
