"""Expectation-maximisation on untagged text: Baum-Welch, or with `hard` Viterbi training.

The E-step counts tag windows as the current model expects them. The M-step estimates a new model
from those counts, to which a trained HMM adds its labelled ones.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Floats, offsets_of, slices_within
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.forward_backward import Windows, windows
from hmmtag.lattice.graph import Lattice, for_sums
from hmmtag.lattice.pieces import EDGES_AT_ONCE, columns_of, edge_counts
from hmmtag.lattice.viterbi import best_windows
from hmmtag.models.base import Generative
from hmmtag.models.hmm.matrices import MatrixHmm
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.words.counts import Counts, CountsBuilder
from hmmtag.pipeline.likelihood import sentence_costs
from hmmtag.progress import Progress, silent
from hmmtag.training import em_matrices

DENSE_CELLS = 1_000_000  # tokens times states, at once
LEAST_COUNT = 0.01  # a trained HMM drops smaller expected counts, which would swell its tables


class Round(NamedTuple):
    model: Generative
    log_likelihood: float  # of the text under this model; of its best paths, for hard EM
    impossible: int  # sentences that the model cannot generate, which are left out


def rounds(
    model: Generative, text: Batch, hard: bool, lock: str | None, progress: Progress = silent
) -> Iterator[Round]:
    """The starting model, then each re-estimate, for as long as the caller asks."""
    is_trained = isinstance(model, TrainedHmm)
    parts = list(text.parts() if is_trained else text.parts(DENSE_CELLS // len(model.tags)))
    for number in count():
        batches = progress(parts, f"iteration {number}", len(parts))
        if isinstance(model, TrainedHmm):
            this, expected = _expected_counts(model, batches, hard)
            yield this
            model = model.reestimated(expected, lock)
        else:
            assert isinstance(model, MatrixHmm)
            this, statistics = _statistics(model, batches, hard)
            yield this
            model = MatrixHmm(em_matrices.maximise(model, statistics, lock))


def _windows(
    model: Generative, batch: Batch, hard: bool, least: float
) -> Iterator[tuple[Floats, Windows]]:
    """Log totals and windows, a bounded part at a time. Tokens are numbered within the batch."""
    lattice = model.lattice(batch, model.pruning.cutoff)
    scores, entries, lengths = lattice
    columns, offsets = columns_of(lattice), offsets_of(lengths)
    edges = edge_counts(columns, 2, model.pruning)
    for run in slices_within(np.add.reduceat(edges, columns.offsets[:-1]), EDGES_AT_ONCE):
        part = Lattice(scores, entries[offsets[run.start] : offsets[run.stop]], lengths[run])
        if hard:
            totals, found = best_windows(part, model.pruning)
        else:
            totals, found = windows(part, for_sums(model.pruning), least)
        yield totals, found._replace(token=found.token + offsets[run.start])


def _expected_counts(
    model: TrainedHmm, batches: Iterable[Batch], hard: bool
) -> tuple[Round, Counts]:
    builder, log_likelihood, impossible = CountsBuilder(model.states.names), 0.0, 0
    for batch in batches:
        words, codes = batch.words
        numbers = model.full_dictionary.numbers(words).tolist()
        known = [model.symbols[n] if n >= 0 else word for word, n in zip(words, numbers)]
        log_likelihood -= sentence_costs(model, batch).sum()
        for totals, found in _windows(model, batch, hard, LEAST_COUNT):
            log_likelihood += totals[totals > -np.inf].sum()
            impossible += int(np.isinf(totals).sum())
            token, previous, tag, following, weight = found
            word = codes[token]
            builder.add_counts(
                Counts(known, model.states.names, word, tag, previous, following, weight)
            )
    expected = builder.counts()
    weight = expected.weight.astype(np.float32).astype(float)  # halves the model file
    return Round(model, log_likelihood, impossible), expected._replace(weight=weight)


def _statistics(
    model: MatrixHmm, batches: Iterable[Batch], hard: bool
) -> tuple[Round, em_matrices.Statistics]:
    log_likelihood, impossible = 0.0, 0
    total: list[Floats] = [np.zeros(1)] * 3
    for batch in batches:
        for totals, part in _batch_statistics(model, batch, hard):
            log_likelihood += totals[totals > -np.inf].sum()
            impossible += int(np.isinf(totals).sum())
            total = [so_far + more for so_far, more in zip(total, part)]
    return Round(model, log_likelihood, impossible), em_matrices.Statistics(*total)


def _batch_statistics(
    model: MatrixHmm, batch: Batch, hard: bool
) -> Iterator[tuple[Floats, em_matrices.Statistics]]:
    symbol = model.numbers(batch.words.values).take(batch.words.codes)
    if not hard and em_matrices.is_dense(model.matrices):
        log_total, statistics = em_matrices.dense_statistics(model.matrices, symbol, batch.lengths)
        if log_total > -np.inf:  # otherwise the general way says which sentences are impossible
            yield np.array([log_total]), statistics
            return
    for totals, found in _windows(model, batch, hard, 0.0):
        yield totals, em_matrices.window_statistics(model, symbol, found)
