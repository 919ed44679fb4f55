"""Learning from raw text: a CRF tags it, and an HMM is counted from that and the labelled corpus.

The CRF sees more of each sentence than an HMM does, and word clusters from the text besides. The
HMM takes over much of what it knows, with many new words, and still runs at an HMM's speed.
"""

from itertools import chain
from tempfile import TemporaryFile

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError, ModelError
from hmmtag.models.base import Model
from hmmtag.models.discriminative.base import MAX_TAGS
from hmmtag.models.discriminative.clusters import Clusters
from hmmtag.models.discriminative.crf import Crf
from hmmtag.models.hmm.trained import Hmm, TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, CountsBuilder
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.spelling import plain
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import THINNING, LayerTraining
from hmmtag.training.segmenting import SegmenterTraining
from hmmtag.training.taught_counts import add_taught, sharpen
from hmmtag.training.unlabelled import RawText, WordCounts

MAX_WORDS = 100_000  # the raw text adds at most this many words to the vocabulary
CLUSTERED = 3  # a word needs this many uses to be given a cluster


def teach(
    counts: Counts,
    corpus: Batch,
    options: Options,
    extras: Extras,
    segmenting: SegmenterTraining,
    layers: LayerTraining,
    progress: Progress,
) -> tuple[Model, Segmenter]:
    """`counts` are the corpus's. For the method `crf`, the result is the teacher itself."""
    if len(counts.tags) > MAX_TAGS:
        raise ModelError(
            f"--unlabelled needs a CRF to tag the text, and {len(counts.tags):,} tags pass its "
            f"limit of {MAX_TAGS}; train on a coarser --column, and add --also for the rest"
        )
    untaught = Hmm.estimate(TrainingCounts(counts), Options(seed=options.seed), extras.lexicon)
    segmenter = segmenting.segmenter(untaught, progress)
    with TemporaryFile() as file:
        text = RawText(extras.unlabelled or (), file)
        words = WordCounts(text.batches(segmenter, progress, "counting words"))
        if not words.tokens:
            raise InputError(
                "the unlabelled text has no words; check its path, or drop --unlabelled"
            )
        # Where the corpus has the word without a stop, the corpus knows better.
        found = [word for word in words.abbreviations() if not untaught.known([word[:-1]])[0]]
        segmenter = segmenting.revise(segmenter, untaught, found)

        teacher = Crf(counts, Options("crf", seed=options.seed), extras.lexicon)
        batches = chain([corpus], text.batches(segmenter, progress, "clustering words"))
        teacher.clusters = Clusters.learn(
            words.commonest(CLUSTERED, fold=True), words.uses, batches, options.seed
        )
        teacher = teacher.fit(corpus, extras.dev_accuracy, progress)
        if options.method == "crf" and not layers.is_wanted:
            return teacher, segmenting.revise(segmenter, teacher)
        least_uses = _least_uses(words.tokens)
        common = words.commonest(least_uses)[:MAX_WORDS]
        vocabulary, builder = {*counts.words, *found, *common}, CountsBuilder(teacher.tags)
        for batch in text.batches(segmenter, progress, "tagging"):
            tagged = tag(teacher, batch._replace(words=batch.words.mapped(plain)), Search())
            is_counted = np.array([word in vocabulary for word in tagged.words.values])
            builder.add_batch(tagged, is_counted)
            uses = np.array([words.uses[word] for word in tagged.words.values])
            layers.observe_taught(tagged, is_counted, uses >= THINNING * least_uses)
    if options.method == "crf":
        return teacher, segmenting.revise(segmenter, teacher)
    taught = builder.counts()
    taught = sharpen(taught, untaught.known(taught.words))
    both = TrainingCounts(counts, with_raw_text=add_taught(counts, taught, words.tokens))
    model = Hmm.estimate(both, options, extras.lexicon)
    return model, segmenting.revise(segmenter, model)


def _least_uses(tokens: int) -> int:
    """In a long text, the rarest words would double the model's size and add next to nothing."""
    return min(1 + tokens // 1_000_000, 4)
