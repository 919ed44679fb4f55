"""Choose a recipe's text and its number of states, without its test set.

Each trial trains on the recipe less a fold of the treebank that the test set is from, and is
scored on that fold. A recipe that does not train on that treebank is scored on its dev set.
"""

import argparse
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

import hmmtag
from scripts.building.pretrained import train, write_corrected
from scripts.corpora import header, row, scores_on
from scripts.recipes import RECIPES, Recipe, treebank_of

TEXTS = ("silver", "raw", "both")
FOLDS, RUN = 4, 25  # runs of sentences are dealt into folds, so that documents stay mostly whole


def write_fold(recipe: Recipe, fold: int, folder: Path) -> tuple[list[Path], Path]:
    """The files to train on, and the one to score on."""
    treebank = treebank_of(recipe.test)
    corpus = [write_corrected(recipe, file, folder) for file in recipe.labelled]
    held_out = []
    for path in (path for path in corpus if treebank_of(path.name) == treebank):
        kept = []
        for number, sentence in enumerate(path.read_text("utf-8").strip().split("\n\n")):
            (held_out if number // RUN % FOLDS == fold else kept).append(sentence + "\n\n")
        path.write_text("".join(kept), "utf-8")
    if not held_out:
        return corpus, write_corrected(recipe, f"{treebank}-ud-dev", folder)
    (folder / "held-out.conllu").write_text("".join(held_out), "utf-8")
    return corpus, folder / "held-out.conllu"


def scores_of(trial: Recipe, corpus: list[Path], gold: Path, folder: Path) -> tuple[float, ...]:
    """Of tags, lemmas and features. The bundled model lends its lexicon, which saves time."""
    lexicon = f"--lexicon={trial.name}"
    if trial.column == "upos":
        return scores_on(hmmtag.load(train(trial, corpus, folder, lexicon, "--also=all")), gold)
    tagger = hmmtag.load(train(trial, corpus, folder, lexicon))
    return (100 * hmmtag.evaluate(tagger, hmmtag.read_corpus(gold, column=trial.column)).accuracy,)


def compare(recipe: Recipe, texts: list[str], numbers: list[int], enough: int) -> None:
    names = recipe.silver or recipe.raw
    trials = {
        (text, states): recipe._replace(
            raw=names * (text != "silver"), silver=names * (text != "raw"), states=states
        )
        for text, states in product(texts, numbers or [recipe.states])
    }
    scores, words = [], []
    while len(words) < FOLDS and sum(words) < enough:
        with tempfile.TemporaryDirectory() as name:
            corpus, gold = write_fold(recipe, len(words), Path(name))
            scores.append([scores_of(one, corpus, gold, Path(name)) for one in trials.values()])
            words.append(sum(map(len, hmmtag.read_corpus(gold))))
    for trial, means in zip(trials, np.average(scores, 0, words).tolist()):
        row(f"`{recipe.name}`", *trial, sum(words), *means)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=RECIPES, metavar="MODEL")
    parser.add_argument("--text", nargs="+", choices=TEXTS, default=TEXTS)
    parser.add_argument("--states", nargs="+", type=int, help="by default, the recipe's number")
    parser.add_argument("--words", type=int, default=18_000, help="no more folds after this many")
    arguments = parser.parse_args()
    header("Model", "Text", "States", "Held-out words", "Tags", "Lemmas", "Features")
    for model in arguments.names:
        compare(RECIPES[model], arguments.text, arguments.states, arguments.words)
