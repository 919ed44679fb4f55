"""What `--silver`, `--unlabelled` and EM gain, EM beside hmmlearn, and how true `--probs` is."""

import tempfile
import time
from pathlib import Path

import numpy as np

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.pipeline.tagging import accuracy_on
from hmmtag.sentences import tagged_batches
from hmmtag.training import reestimation
from scripts.corpora import corpus_path, header, read, row, treebank_path, words_of
from scripts.measuring.timing import HMMTAG, Command, cost_of

ITERATIONS = 5


def taught() -> None:
    def compare(label: str, corpus: list, text: object, test: list, method: str = "hmm") -> None:
        before = hmmtag.evaluate(hmmtag.train(corpus, method=method), test).accuracy
        began = time.perf_counter()
        tagger = hmmtag.train(corpus, method=method, unlabelled=text)
        spent = time.perf_counter() - began
        row(label, 100 * before, 100 * hmmtag.evaluate(tagger, test).accuracy, round(spent))

    header("Corpus", "Alone", "With `--unlabelled`", "Training, s")
    for name in ("French", "Hungarian", "Turkish"):
        corpus = read(name, "train")
        rest = [words for number, words in enumerate(words_of(corpus)) if number % 10]
        compare(f"A tenth of {name}", corpus[::10], rest, read(name, "test"))
    corpus, test = read("English UPOS", "train"), read("English UPOS", "test")
    for method in ("hmm", "crf"):
        compare(f"English, `{method}`", corpus, corpus_path("raw"), test, method)


def from_silver(folder: Path) -> None:
    """The second copy has no new word, so it shows whether memory grows with the text."""
    silver, model = corpus_path("silver/en.tsv.xz"), folder / "model"
    train = [*HMMTAG, "train", treebank_path("en_ewt", "train"), "-o", model]
    header("EWT with", "Accuracy", "Training, s", "MiB")
    for label, copies in ("The silver text", 1), ("Two copies of it", 2):
        spent, memory = cost_of(Command([*train, *["--silver", silver] * copies]))
        result = hmmtag.evaluate(hmmtag.load(model), read("English UPOS", "test"))
        row(label, 100 * result.accuracy, round(spent), round(memory))


def gains(train: list, text: Batch) -> None:
    dev_accuracy = accuracy_on(tagged_batches(read("English UPOS", "dev"), None))
    starts = {f"{n:,} sentences": hmmtag.train(train[:n])._model for n in (100, 1000, len(train))}
    dictionary: dict[str, list[str]] = {}
    for word, tag in sorted({pair for one in train for pair in one}):
        dictionary.setdefault(word, []).append(tag)
    starts["a dictionary alone"] = reestimation.from_dictionary(dictionary, text, 2)

    header(
        "Start",
        "Before",
        *(f"{kind}, {which}" for kind in ("Soft", "Hard") for which in ("last", "best")),
    )
    for name, start in starts.items():
        cells = []
        for hard in (False, True):
            run = reestimation.iterate(
                start, text, ITERATIONS, hard, None, dev_accuracy, start.counts is None
            )
            before, *after = (100 * one.accuracy for one in run)
            cells += [f"{after[-1] - before:+.2f}", f"{max(before, *after) - before:+.2f}"]
        row(name, before, *cells)


def against_hmmlearn(text: Batch) -> None:
    from hmmlearn.hmm import CategoricalHMM

    start = reestimation.from_random(17, text, 2, seed=0)
    began = time.perf_counter()
    ours = [one.log_likelihood for one in reestimation.iterate(start, text, ITERATIONS - 1)]
    our_time = time.perf_counter() - began
    symbols = start.numbers(text.words.tolist())[:, None]

    header(
        "Baum-Welch, 17 states",
        "Seconds an iteration",
        "Times hmmtag's",
        "Largest gap in log likelihood",
    )
    row("hmmtag", our_time / ITERATIONS, 1.0, "")
    for implementation in ("scaling", "log"):
        peer = CategoricalHMM(17, n_iter=ITERATIONS, init_params="", implementation=implementation)
        peer.transmat_, peer.startprob_ = (
            start.matrices.transition[:-1],
            start.matrices.transition[-1],
        )
        peer.emissionprob_ = start.matrices.emission
        began = time.perf_counter()
        peer.fit(symbols, text.lengths)
        spent, gap = (
            time.perf_counter() - began,
            np.abs(np.subtract(ours, peer.monitor_.history)).max(),
        )
        row(f"hmmlearn, {implementation}", spent / ITERATIONS, spent / our_time, f"{gap:.0e}")


def calibration(train: list) -> None:
    test = read("English UPOS", "test")
    gold = np.array([tag for one in test for _, tag in one])
    header(
        "Method",
        "Top probability over",
        "Share of tokens",
        "Their mean probability",
        "Their accuracy",
    )
    for method in ("hmm", "crf"):
        tagger = hmmtag.train(train, method=method)
        tops = (
            next(iter(shares.items()))
            for one in words_of(test)
            for shares in tagger.probabilities(one)
        )
        tags, top = map(np.array, zip(*tops))
        for least in (0.9, 0.99):
            sure = top > least
            row(
                f"`{method}`",
                str(least),
                *(100 * x.mean() for x in (sure, top[sure], (tags == gold)[sure])),
            )


def taught_calibration() -> None:
    """On the very text that the model learned from."""
    corpus = read("Turkish", "train")
    labelled, text = corpus[:100], corpus[100:600]
    header("100 Turkish sentences", "Accuracy on 500 more", "Mean probability")
    for name, raw in ("Alone", None), ("With those as `--unlabelled`", words_of(text)):
        tagger = hmmtag.train(labelled, unlabelled=raw)
        tops = [
            max(shares.values()) for one in words_of(text) for shares in tagger.probabilities(one)
        ]
        row(name, 100 * hmmtag.evaluate(tagger, text).accuracy, 100 * float(np.mean(tops)))


if __name__ == "__main__":
    taught()
    with tempfile.TemporaryDirectory() as temporary:
        from_silver(Path(temporary))
    corpus = read("English UPOS", "train")
    untagged = Batch.of(words_of(corpus))
    gains(corpus, untagged)
    against_hmmlearn(untagged)
    calibration(corpus)
    taught_calibration()
