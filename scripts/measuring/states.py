"""What `--states auto` gains on each treebank's test set, trained on its train file alone."""

import time

import hmmtag
from scripts.corpora import CORPORA, header, row


def main() -> None:
    header("Treebank", "No split", "`--states auto`", "States", "Training, times as long")
    for train in sorted((CORPORA / "ud").glob("*-train.conllu")):
        if not (test := train.with_name(train.name.replace("-train", "-test"))).exists():
            continue
        seconds, shares = [], []
        for states in None, "auto":
            start = time.perf_counter()
            tagger = hmmtag.train(hmmtag.read_corpus(train), states=states)
            seconds.append(time.perf_counter() - start)
            shares.append(100 * hmmtag.evaluate(tagger, hmmtag.read_corpus(test)).accuracy)
        size = len(tagger._model.states.names)
        row(train.name.partition("-")[0], *shares, size, f"{seconds[1] / seconds[0]:.1f}")


if __name__ == "__main__":
    main()
