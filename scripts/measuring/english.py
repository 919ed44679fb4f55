"""The bundled English models beside other pretrained taggers: accuracy, and speed on prose."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import hmmtag
from scripts.corpora import accuracy, header, per_second, prose_in, row, treebank_path, words_of
from scripts.measuring.peers import PRETRAINED, Peer
from scripts.measuring.timing import HMMTAG, PEER, Command, medians

TEST_SETS = {"EWT test": ("en_ewt", "test"), "GUM dev": ("en_gum", "dev")}


def peers_at_hand(spacy_model: str | None) -> dict[str, Peer]:
    peers = {}
    if spacy_model:
        peers["spaCy"] = PRETRAINED["spaCy"](Path(spacy_model))
    else:
        print("skipping spaCy: give its model's folder with --spacy", file=sys.stderr)
    try:
        peers["NLTK"] = PRETRAINED["NLTK"](Path())
    except LookupError:
        print("skipping NLTK: download its averaged_perceptron_tagger_eng", file=sys.stderr)
    return peers


def main(folder: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spacy", default=os.environ.get("SPACY_MODEL"), metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    prose, peers = prose_in(folder), peers_at_hand(arguments.spacy)
    commands = {name: Command([*HMMTAG, "tag", "-m", name], prose) for name in ("en", "en-penn")}
    for name in peers:
        commands[name] = Command([*PEER, name, arguments.spacy or ".", "text"], prose)
    costs, words = medians(commands, arguments.rounds), len(prose.read_bytes().split())

    header("Tagger", "Tags", *TEST_SETS, "Words of prose a second", "MiB")
    for name, (time, memory) in costs.items():
        column = "upos" if name == "en" else "xpos"
        shares = []
        for treebank, part in TEST_SETS.values():
            gold = list(hmmtag.read_corpus(treebank_path(treebank, part), column=column))
            if name in peers:
                shares.append(accuracy(gold, peers[name].tag(words_of(gold))))
            else:
                shares.append(100 * hmmtag.evaluate(hmmtag.load(name), gold).accuracy)
        row(name, column.upper(), *shares, per_second(words, time), round(memory))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
