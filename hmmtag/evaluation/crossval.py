"""k-fold cross-validation."""

from statistics import fmean, stdev
from typing import Any

import numpy as np

from hmmtag.arrays import owners_of
from hmmtag.categorical import MISSING
from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.errors import InputError
from hmmtag.evaluation.outcome import Gold
from hmmtag.evaluation.scores import score_model
from hmmtag.models.options import Options
from hmmtag.pipeline.search import Search
from hmmtag.progress import Progress, silent
from hmmtag.training.extras import Extras
from hmmtag.training.supervised import train


def cross_validate(
    corpus: Batch,
    options: Options,
    folds: int,
    extras: Extras,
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
    results: list[dict[str, Any]] = []
    for fold in progress(range(folds), "folds", folds):
        others = corpus.select(sentences[fold_of != fold])
        loaded = train([others], options, extras)
        gold = Gold([corpus.select(sentences[fold_of == fold])])
        result = score_model("", loaded, gold, Search(), options.seed, extras.also).result
        results.append(
            {
                "tokens": result.tokens,
                "accuracy": result.accuracy,
                "baseline": result.baseline["accuracy"],
            }
        )
        if result.also:
            results[-1]["also"] = result.also

    summary = {"folds": results, **_spread([one["accuracy"] for one in results])}
    summary["baseline"] = _spread([one["baseline"] for one in results])
    if extras.also:
        names = [name for name in LAYERS if all(name in one["also"] for one in results)]
        summary["also"] = {name: _spread([one["also"][name] for one in results]) for name in names}
    return summary


def _spread(values: list[float]) -> dict[str, Any]:
    return {"mean": fmean(values), "std": stdev(values)}
