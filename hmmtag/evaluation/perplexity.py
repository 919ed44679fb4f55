"""An HMM as a language model."""

from typing import NamedTuple

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.errors import ModelError
from hmmtag.lattice.graph import Pruning
from hmmtag.models.base import Generative
from hmmtag.models.hmm.matrices import MatrixHmm
from hmmtag.pipeline.likelihood import log_probabilities


class Likelihood(NamedTuple):
    log_prob: float
    tokens: int
    unknown: int


class Scorer:
    """Scores batches, and keeps the totals for the perplexity."""

    def __init__(self, model: Generative, pruning: Pruning) -> None:
        self._model, self._pruning = model, pruning
        self._log_prob, self._tokens, self._unknown = 0.0, 0, 0
        self._sentences = self._impossible = 0

    def score(self, batch: Batch) -> list[Likelihood]:
        unknown = ~self._model.known(batch.words.values).take(batch.words.codes)
        log_probs = log_probabilities(self._model, batch, self._pruning)
        self._log_prob += float(log_probs.sum())
        self._tokens += batch.size
        self._unknown += int(unknown.sum())
        self._sentences += len(batch.lengths)
        self._impossible += int(np.isinf(log_probs).sum())
        counts = map(sum, batch.by_sentence(unknown.tolist()))
        return list(map(Likelihood, log_probs.tolist(), batch.lengths.tolist(), counts))

    def summary(self) -> str:
        """Perplexity is per token: exp(-log probability / tokens)."""
        with np.errstate(over="ignore"):
            perplexity = f"{np.exp(-self._log_prob / self._tokens):.6g}" if self._tokens else "n/a"
        return (
            f"perplexity {perplexity}, log probability {self._log_prob:.4f}; "
            f"sentences {self._sentences:,} ({self._impossible:,} impossible), "
            f"tokens {self._tokens:,} ({self._unknown:,} unknown)"
        )


def check_comparable(models: list[Generative], names: list[str]) -> None:
    """Probabilities compare only if they are spread over the same things."""
    terms = [_terms(model) for model in models]
    for name, other in zip(names, terms):
        if other != terms[0]:
            raise ModelError(
                f"{names[0]} and {name} cannot be compared on equal terms: they differ in how they "
                "pay for unknown words or a sentence's end; score with each alone"
            )


def _terms(model: Generative) -> object:
    """A value that is equal for models which pay alike for unknown words and a sentence's end."""
    if not isinstance(model, MatrixHmm):
        return model.options.smoothing == "none"  # unsmoothed, it sets nothing aside for them
    # One symbol for all unknown words is cheaper the fewer words a model knows.
    return model.stops_itself, frozenset(model.symbols) if model.takes_any_word else None
