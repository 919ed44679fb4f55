"""k-fold cross-validation."""

from collections.abc import Callable
from statistics import fmean, stdev
from typing import Any

import numpy as np

from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import InputError
from hmmtag.evaluation.outcome import Gold
from hmmtag.models.base import Model
from hmmtag.models.options import Options
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions
from hmmtag.progress import Progress, silent
from hmmtag.training.supervised import train


def cross_validate(
    corpus: list[Sentence],
    options: Options,
    folds: int,
    dev_accuracy: Callable[[Model], float] | None = None,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Sentences are dealt to the folds at random, by `options.seed`."""
    sentences = [sentence for sentence in corpus if any(sentence.tags or ())]
    if len(sentences) < folds:
        raise InputError(
            f"{sentences[0].source}: {folds} folds need as many tagged sentences, and there are "
            f"{len(sentences)}; lower --folds"
        )
    fold_of = (np.random.default_rng(options.seed).permutation(len(sentences)) % folds).tolist()
    results = []
    for fold in progress(range(folds), "folds", folds):
        model = train(
            (one for one, at in zip(sentences, fold_of) if at != fold),
            options,
            dev_accuracy=dev_accuracy,
        ).model
        gold = Gold(one for one, at in zip(sentences, fold_of) if at == fold)
        outcome = gold.outcome(predictions(model, gold.sentences, Search()))
        baseline, tokens = gold.baseline(model), int(outcome.scored.sum())
        assert baseline
        accuracy, floor = (float(one.correct.sum() / tokens) for one in (outcome, baseline))
        results.append({"tokens": tokens, "accuracy": accuracy, "baseline": floor})

    def spread(key: str) -> dict[str, float]:
        values = [result[key] for result in results]
        return {"mean": fmean(values), "std": stdev(values)}

    return {"folds": results, **spread("accuracy"), "baseline": spread("baseline")}
