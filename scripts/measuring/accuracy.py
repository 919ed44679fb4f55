"""Accuracy with gold tokens: hmmtag beside its peers, and with each of its parts switched off."""

import argparse
import tempfile
from pathlib import Path

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import EXACT
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions
from scripts.corpora import TREEBANKS, accuracy, header, read, row, words_of
from scripts.measuring.peers import trained

VARIANTS = {
    "`hmm`, the default": {},
    "`--no-lexicalize`": {"lexicalize": False},
    "`--ngram 2`": {"ngram": 2},
    "`--smoothing interpolation`": {"smoothing": "interpolation"},
    "`--smoothing add-k`": {"smoothing": "add-k"},
    "`--smoothing none`": {"smoothing": "none"},
    "`--unknown suffix`": {"unknown": "suffix"},
    "`--unknown uniform`": {"unknown": "uniform"},
    "bigram, add-k, uniform, not lexicalised": {
        "ngram": 2, "smoothing": "add-k", "unknown": "uniform", "lexicalize": False,
    },
    "`--method tnt`": {"method": "tnt"},
    "`--method baseline`": {"method": "baseline"},
    "`--method crf`": {"method": "crf"},
}  # fmt: skip


def exact_accuracy(train: list, gold: list) -> float:
    sentences = Batch.of(words_of(gold))
    tags = iter(predictions(hmmtag.train(train)._model, sentences, Search(EXACT)))
    return accuracy(gold, ([next(tags) for _ in sentence] for sentence in gold))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=["dev", "test"], default="test", help="tune on dev only")
    parser.add_argument("--no-peers", action="store_true", help="skip NLTK and CRFsuite")
    arguments = parser.parse_args()
    sets = [(read(name, "train"), read(name, arguments.part)) for name in TREEBANKS]

    header("Tagger", *TREEBANKS)
    for label, options in VARIANTS.items():
        row(
            label, *(100 * hmmtag.evaluate(hmmtag.train(a, **options), b).accuracy for a, b in sets)
        )
        if not options:
            row("`tag --exact`", *(exact_accuracy(*pair) for pair in sets))
    with tempfile.TemporaryDirectory() as folder:
        for name in () if arguments.no_peers else ("NLTK TnT", "CRFsuite"):
            peers = (trained(name, train, Path(folder) / "model") for train, _ in sets)
            row(name, *(accuracy(b, peer.tag(words_of(b))) for peer, (_, b) in zip(peers, sets)))


if __name__ == "__main__":
    main()
