"""Learning from raw text: a CRF tags it, and an HMM is counted from that and the labelled corpus.

The CRF sees more of each sentence than an HMM does, and word clusters from the text besides. The
HMM takes over much of what it knows, with many new words, and still runs at an HMM's speed.
"""

import math
from collections.abc import Iterable
from itertools import chain
from tempfile import TemporaryFile
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.arrays import Bools, group_sum
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError, ModelError
from hmmtag.models.base import Model
from hmmtag.models.baseline import Baseline
from hmmtag.models.discriminative.base import MAX_TAGS
from hmmtag.models.discriminative.clusters import Clusters
from hmmtag.models.discriminative.crf import Crf
from hmmtag.models.hmm.trained import Hmm, TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, CountsBuilder, merged
from hmmtag.models.words.dictionary import TagDictionary, plain
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.training.raw_text import RawText, WordCounts
from hmmtag.training.segmenting import SegmenterTraining

if TYPE_CHECKING:
    from hmmtag.training.supervised import Extras

MAX_WORDS = 100_000  # that the text adds to the vocabulary
TOKENS_PER_CONTEXT = 60_000  # a pair keeps its neighbours if it comes once in this many tokens
CLUSTERED = 3  # uses of a word, at least


def taught(
    counts: Counts,
    corpus: Batch,
    options: Options,
    extras: "Extras",
    segmenting: SegmenterTraining,
    progress: Progress,
) -> tuple[Model, Segmenter]:
    """`counts` are the corpus's. For the method `crf`, the result is the teacher itself."""
    if len(counts.tags) > MAX_TAGS:
        raise ModelError(
            f"--unlabelled needs a CRF to tag the text, and {len(counts.tags):,} tags pass its "
            f"limit of {MAX_TAGS}; train on a coarser --column, and add --also for the rest"
        )
    baseline = Baseline(counts, options)
    segmenter = segmenting.segmenter(baseline, progress)
    with TemporaryFile() as file:
        text = RawText(extras.unlabelled or (), file)
        words = WordCounts(text.batches(segmenter, progress, "counting words"))
        if not words.tokens:
            raise InputError(
                "the unlabelled text has no words; check its path, or drop --unlabelled"
            )
        # Where the corpus has the word without a stop, the corpus knows better.
        found = [word for word in words.abbreviations() if not baseline.known([word[:-1]])[0]]
        segmenter = segmenting.with_abbreviations(segmenter, found)

        teacher = Crf(counts, Options("crf", seed=options.seed))
        batches = chain([corpus], text.batches(segmenter, progress, "clustering words"))
        teacher.clusters = Clusters.learn(
            words.commonest(CLUSTERED, fold=True), words.uses, batches, options.seed
        )
        teacher = teacher.fit(corpus, extras.dev_accuracy, progress)
        if options.method == "crf":
            return teacher, segmenter
        vocabulary = {
            *counts.words,
            *found,
            *words.commonest(_least_uses(words.tokens))[:MAX_WORDS],
        }
        learned = _counted(teacher, text.batches(segmenter, progress, "tagging"), vocabulary)
    learned = sharpened(learned, baseline.known(learned.words))
    learned = _thinned(learned, words.tokens // TOKENS_PER_CONTEXT)
    weight = _weight_of_text(words.tokens, float(counts.weight.sum()))
    both = merged(counts, learned._replace(weight=learned.weight * weight))
    return Hmm(TrainingCounts(counts, taught=both), options), segmenter


def _counted(teacher: Model, text: Iterable[Batch], vocabulary: set[str]) -> Counts:
    builder = CountsBuilder(teacher.tags)
    for batch in text:
        tagged = tag(teacher, batch._replace(words=batch.words.mapped(plain)), Search())
        builder.add_batch(tagged, np.array([word in vocabulary for word in tagged.words.values]))
    return builder.counts()


def sharpened(counts: Counts, is_known: Bools) -> Counts:
    """Where the teacher had to guess a word, its minority tags are often errors.

    So each such word's count is shared out anew, by the squares of its tags' counts.
    """
    pairs = TagDictionary(counts)
    scale = pairs.count * (pairs.word_count / group_sum(pairs.count**2, pairs.word))[pairs.word]
    scale = np.maximum(np.rint(8 * scale), 1) / 8  # eighths keep the file small
    scale[is_known[pairs.word]] = 1
    return counts._replace(weight=counts.weight * scale[pairs.pair_of_row])


def _least_uses(tokens: int) -> int:
    """In a long text, the rarest words would double the model's size and add next to nothing."""
    return min(1 + tokens // 1_000_000, 4)


def _thinned(counts: Counts, least: int) -> Counts:
    """Rare (word, tag) pairs lose their neighbours, which would fill most of the table."""
    _, pair = np.unique(counts.word * len(counts.tags) + counts.tag, return_inverse=True)
    is_rare = group_sum(counts.weight, pair).take(pair) < least
    previous, following = (
        np.where(is_rare, counts.gap, tags) for tags in (counts.previous, counts.next)
    )
    return counts._replace(previous=previous, next=following)


def _weight_of_text(tokens: int, labelled_tokens: float) -> float:
    """Of one of its words against a labelled one. A power of two keeps the file small."""
    return 2.0 ** min(round(math.log2(labelled_tokens / tokens) / 2), -1)
