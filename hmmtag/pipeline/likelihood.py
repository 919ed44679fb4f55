"""The probability of whole sentences, which only an HMM gives."""

from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import Floats, offsets_of
from hmmtag.corpus.sentence import Sentence, flat
from hmmtag.errors import ModelError
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import EXACT, WIDE, Pruning
from hmmtag.models.base import Generative, Model
from hmmtag.pipeline.search import Search


def generative(model: Model, job: str) -> Generative:
    if not isinstance(model, Generative):
        raise ModelError(
            f"a {model.options.method} model gives no probability to words, only to their tags, "
            f"so it cannot {job}; use an hmm, tnt or TOML model"
        )
    return model


def thorough(model: Model) -> Pruning:
    """The pruning for a total, where whatever is dropped is lost from the result."""
    return EXACT if model.pruning == EXACT else WIDE


def log_probabilities(model: Generative, sentences: Sequence[Sentence], pruning: Pruning) -> Floats:
    """log P(words) for each sentence, summed over its tag sequences; -inf if it is impossible."""
    totals = forward(Search().lattice(model, sentences, pruning), pruning)
    if len(dead := np.isinf(totals).nonzero()[0]) and pruning != EXACT:
        again = [sentences[number] for number in dead.tolist()]
        totals[dead] = forward(Search().lattice(model, again, EXACT), EXACT)
    return totals - sentence_costs(model, sentences)


def sentence_costs(model: Generative, sentences: Sequence[Sentence]) -> Floats:
    """What to take off a path's score to make it log P(words, tags)."""
    words, lengths = flat(sentences)
    return np.add.reduceat(model.word_costs(words), offsets_of(lengths)[:-1])
