"""The probability of whole sentences, which only an HMM gives."""

import numpy as np

from hmmtag.arrays import Floats, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.errors import ModelError
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import EXACT, WIDE, Pruning
from hmmtag.models.base import Generative, Model


def require_hmm(model: Model, job: str) -> Generative:
    if not isinstance(model, Generative):
        raise ModelError(
            f"a {model.options.method} model gives no probability to words, only to their tags, "
            f"so it cannot {job}; use an hmm, tnt or TOML model"
        )
    return model


def pruning_for_totals(model: Model) -> Pruning:
    """The pruning for a total, where whatever is dropped is lost from the result."""
    return EXACT if model.pruning == EXACT else WIDE


def log_probabilities(model: Generative, batch: Batch, pruning: Pruning) -> Floats:
    """log P(words) for each sentence, summed over its tag sequences; -inf if it is impossible."""
    totals = forward(model.lattice(batch, pruning.cutoff), pruning)
    dead = np.isinf(totals).nonzero()[0]
    if len(dead) and pruning != EXACT:
        totals[dead] = forward(model.lattice(batch.select(dead), EXACT.cutoff), EXACT)
    return totals - sentence_costs(model, batch)


def sentence_costs(model: Generative, batch: Batch) -> Floats:
    """What to take off a path's score to make it log P(words, tags)."""
    costs = np.take(model.word_costs(batch.words.values), batch.words.codes)
    return np.add.reduceat(costs, offsets_of(batch.lengths)[:-1])
