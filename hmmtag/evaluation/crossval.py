"""k-fold cross-validation."""

from collections.abc import Callable
from statistics import fmean, stdev
from typing import Any

import numpy as np

from hmmtag.arrays import owners_of
from hmmtag.categorical import MISSING
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError
from hmmtag.evaluation.outcome import Gold
from hmmtag.models.base import Model
from hmmtag.models.options import Options
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions
from hmmtag.progress import Progress, silent
from hmmtag.training.supervised import train


def cross_validate(
    corpus: Batch,
    options: Options,
    folds: int,
    dev_accuracy: Callable[[Model], float] | None = None,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Sentences are dealt to the folds at random, by `options.seed`."""
    is_tagged = corpus.given_tags.codes != MISSING
    sentences = np.unique(owners_of(corpus.lengths)[is_tagged])
    if len(sentences) < folds:
        raise InputError(
            f"{corpus.documents[0].source}: {folds} folds need as many tagged sentences, and there "
            f"are {len(sentences)}; lower --folds"
        )
    fold_of = np.random.default_rng(options.seed).permutation(len(sentences)) % folds
    results = []
    for fold in progress(range(folds), "folds", folds):
        others = corpus.select(sentences[fold_of != fold])
        model = train([others], options, dev_accuracy=dev_accuracy).model
        gold = Gold([corpus.select(sentences[fold_of == fold])])
        outcome = gold.outcome(predictions(model, gold.batch, Search()))
        baseline, tokens = gold.baseline(model), int(outcome.scored.sum())
        assert baseline
        accuracy, floor = (float(one.correct.sum() / tokens) for one in (outcome, baseline))
        results.append({"tokens": tokens, "accuracy": accuracy, "baseline": floor})

    def spread(key: str) -> dict[str, float]:
        values = [result[key] for result in results]
        return {"mean": fmean(values), "std": stdev(values)}

    return {"folds": results, **spread("accuracy"), "baseline": spread("baseline")}
