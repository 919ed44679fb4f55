"""How many states to split the tags into. `auto` tries a few numbers on held-out sentences."""

import math
from collections.abc import Iterator

import numpy as np

from hmmtag.arrays import Ints, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.options import AUTO, MAX_STATES, Options
from hmmtag.models.words.counts import merged
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.progress import Progress
from hmmtag.training.splitting import splits
from hmmtag.training.taught_counts import weighted

MORE_STATES = (14, 32, 64)  # than tags; `auto` tries these
FOLDS, RUN = 5, 20  # runs of sentences are dealt into folds, so that documents stay mostly whole
ENOUGH = 35_000  # held-out words; no further fold is tried after these
SURE = 1.3  # standard errors by which a split must beat none
SAMPLE = 1_000_000  # words of a corpus, from which the states are learned


def learn_states(
    corpus: Batch, taught: Batch, tags: list[str], options: Options, progress: Progress
) -> States:
    """`taught` is a sample of any text that a model has tagged."""
    corpus = sample_of(corpus, SAMPLE / corpus.size)
    most = options.states if isinstance(options.states, int) else 0
    if options.states == AUTO:
        most = _best_number(corpus, taught, tags, options, progress)
    return [States(tags), *splits(Batch.joined([corpus, taught]), tags, most)][-1]


def sample_of(batch: Batch, share: float) -> Batch:
    """Evenly spaced sentences, which make at most this share of them."""
    return batch.select(range(0, len(batch.lengths), math.ceil(1 / share)))


def _best_number(
    corpus: Batch, taught: Batch, tags: list[str], options: Options, progress: Progress
) -> int:
    sizes = [len(tags) + more for more in MORE_STATES if len(tags) + more <= MAX_STATES]
    fold_of = np.arange(len(corpus.lengths)) // RUN % FOLDS
    if not sizes or not fold_of.any():
        return 0
    folds = min(math.ceil(ENOUGH * FOLDS / corpus.size), fold_of.max() + 1)
    results = []
    for fold in progress(range(folds), "choosing states", folds):
        held_out, rest = (
            corpus.select(((fold_of == fold) == side).nonzero()[0]) for side in (1, 0)
        )
        results.append(list(_right_words(rest, taught, held_out, tags, sizes, options)))
    right = np.hstack(results)  # (sizes + 1, sentences) with no split first
    gains = right[1:] - right[0]
    is_sure = gains.sum(1) > SURE * np.sqrt((gains**2).sum(1))
    return sizes[(gains.sum(1) * is_sure).argmax()] if is_sure.any() else 0


def _right_words(
    corpus: Batch,
    taught: Batch,
    held_out: Batch,
    tags: list[str],
    sizes: list[int],
    options: Options,
) -> Iterator[Ints]:
    """(sentences,) how many words are tagged rightly, with no split and then with each size."""
    finer = [States(tags), *splits(Batch.joined([corpus, taught]), tags, sizes[-1])]
    model: TrainedHmm | None = None
    for size in 0, *sizes:
        states = min(finer, key=lambda one: abs(len(one.names) - size))
        counts = TrainingCounts(states.counts_of([corpus]), split=states)
        if not counts.labelled.words:
            yield np.zeros_like(held_out.lengths)
            continue
        if taught.size:
            more = weighted(states.counts_of([taught]), counts.labelled, taught.size)
            counts = counts._replace(with_raw_text=merged(counts.labelled, more))
        model = (
            model.in_other_states(counts) if model else TrainedHmm.estimate(counts, options, None)
        )
        is_right = tag(model, held_out, Search()).given_tags.array() == held_out.given_tags.array()
        yield np.add.reduceat(is_right.astype(int), offsets_of(held_out.lengths)[:-1])
