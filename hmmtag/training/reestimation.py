"""Run EM from a starting model, and choose the iteration to keep."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.errors import ImpossibleSentenceError
from hmmtag.models.base import Generative, Model
from hmmtag.models.hmm.matrices import MatrixHmm
from hmmtag.progress import Progress, silent
from hmmtag.training import em, em_matrices

CONVERGED = 1e-6  # a gain below this share of the log likelihood is as good as none


class Iteration(NamedTuple):
    number: int  # 0 is the starting model
    model: Generative
    log_likelihood: float
    gain: float  # in log likelihood, over the iteration before
    impossible: int
    accuracy: float | None

    @property
    def is_rising(self) -> bool:
        return self.gain > CONVERGED * abs(self.log_likelihood)


def _frequencies(text: Batch) -> Counter[str]:
    return Counter(text.words.tolist())


def from_dictionary(lexicon: Mapping[str, Sequence[str]], text: Batch, ngram: int) -> MatrixHmm:
    return MatrixHmm(em_matrices.dictionary_start(lexicon, _frequencies(text), ngram))


def from_random(states: int, text: Batch, ngram: int, seed: int) -> MatrixHmm:
    return MatrixHmm(em_matrices.random_start(sorted(_frequencies(text)), states, ngram, seed))


def iterate(
    start: Generative,
    text: Batch,
    count: int,
    hard: bool = False,
    lock: str | None = None,
    dev_accuracy: Callable[[Model], float] | None = None,
    open_up: bool = False,
    progress: Progress = silent,
) -> Iterator[Iteration]:
    """The start and up to `count` re-estimates, whose likelihood never falls.

    For a table model that is EM's guarantee. A trained HMM smooths its counts, which voids the
    guarantee, so an estimate that fits the text worse ends the run and is dropped.
    `open_up` lets a model that was learned from nothing but this text tag other text too.
    """
    previous = None
    for number, this in enumerate(islice(em.rounds(start, text, hard, lock, progress), count + 1)):
        if this.impossible == len(text.lengths):
            raise ImpossibleSentenceError(
                f"{text.place(0)}: the model can generate none of the sentences; "
                "`hmmtag tag` shows where their paths die"
            )
        gain = 0.0
        if previous and previous.impossible == this.impossible:
            gain = this.log_likelihood - previous.log_likelihood
        if gain < this.log_likelihood * 1e-12 - 1e-9:  # by more than rounding
            return
        model, previous = this.model, this
        if open_up and isinstance(model, MatrixHmm) and isinstance(start, MatrixHmm):
            model = MatrixHmm(em_matrices.open_to_new_text(model.matrices, start.matrices))
        accuracy = dev_accuracy(model) if dev_accuracy else None
        yield Iteration(number, model, this.log_likelihood, gain, this.impossible, accuracy)


def better(kept: Iteration, latest: Iteration) -> Iteration:
    """The more accurate, the earlier of equals; with no dev set, the latest."""
    if kept.accuracy is None or latest.accuracy is None:
        return latest
    return latest if latest.accuracy > kept.accuracy else kept
