"""The bundled English models beside other pretrained taggers: accuracy, and speed on prose."""

import argparse
import gzip
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

from conllu import parse

import hmmtag
from scripts.corpora import (
    accuracy,
    corpus_path,
    header,
    per_second,
    prose_in,
    row,
    treebank_path,
    words_of,
)
from scripts.measuring.peers import PRETRAINED, Peer
from scripts.measuring.timing import HMMTAG, PEER, Command, medians

TEST_SETS = {"EWT test": ("en_ewt", "test"), "GUM dev": ("en_gum", "dev")}
VERB_TAGS = ("VERB", "AUX", "MD", "VB")  # how they start, in UD and in the Penn Treebank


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


def noun_or_verb(tag: Callable[[list[list[str]]], Iterable[Sequence[str]]]) -> float:
    """In percent, how many of the noun-verb set's hard words are rightly taken for verbs or not."""
    text = gzip.decompress(corpus_path("noun-verb/dev.conll.gz").read_bytes()).decode()
    sentences = parse(text, fields=["id", "form", "lemma", "label"])
    tagged = tag([[word["form"] for word in sentence] for sentence in sentences])
    return 100 * fmean(
        name.startswith(VERB_TAGS) == (word["label"] == "VERB")
        for sentence, tags in zip(sentences, tagged, strict=True)
        for word, name in zip(sentence, tags, strict=True)
        if word["label"] != "_"
    )


def tags_by(model: str, sentences: list[list[str]]) -> list[list[str]]:
    return [[tag for _, tag in one] for one in hmmtag.load(model).tag_sents(sentences)]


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

    header("Tagger", "Tags", *TEST_SETS, "Noun or verb", "Words of prose a second", "MiB")
    for name, (time, memory) in costs.items():
        column = "upos" if name == "en" else "xpos"
        shares = []
        for treebank, part in TEST_SETS.values():
            gold = list(hmmtag.read_corpus(treebank_path(treebank, part), column=column))
            if name in peers:
                shares.append(accuracy(gold, peers[name].tag(words_of(gold))))
            else:
                shares.append(100 * hmmtag.evaluate(hmmtag.load(name), gold).accuracy)
        shares.append(noun_or_verb(peers[name].tag if name in peers else partial(tags_by, name)))
        row(name, column.upper(), *shares, per_second(words, time), round(memory))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
