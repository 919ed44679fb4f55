"""Words and sentences from raw text, beside BlingFire and pySBD; and letter case."""

import tempfile
import textwrap
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from pathlib import Path

import blingfire
import pysbd
from pysbd.languages import LANGUAGE_CODES

import hmmtag
from scripts.corpora import header, paragraphs_of, read, row, treebank_path
from scripts.measuring.ud_scores import ud_scores

# A name, the treebank that trains the model, and the gold.
SETS = [
    ("EWT", "en_ewt", ("en_ewt", "test")),
    ("GUM dev", "en_ewt", ("en_gum", "dev")),
    ("Sequoia", "fr_sequoia", ("fr_sequoia", "test")),
    ("Szeged", "hu_szeged", ("hu_szeged", "test")),
    ("IMST", "tr_imst", ("tr_imst", "test")),
    ("VTB", "vi_vtb", ("vi_vtb", "test")),
]
CASES = {
    "As written": str,
    "Capitals": str.upper,
    "Capitalised": str.capitalize,
    "Lower case": str.lower,
}


def spans(sentences: Iterable[str]) -> set[tuple[int, int]]:
    """In characters other than white space, as udeval counts them."""
    sizes = (len("".join(sentence.split())) for sentence in sentences)
    return set(pairwise(accumulate(filter(None, sizes), initial=0)))


def sentence_f1(paragraphs: list[list[str]], split: Callable[[str], list[str]]) -> float:
    """A paragraph at a time, so that a character which a peer drops costs it no more than that."""
    right = total = 0
    for sentences in paragraphs:
        gold, found = spans(sentences), spans(split(" ".join(sentences)))
        right, total = right + len(gold & found), total + len(gold) + len(found)
    return 200 * right / total


def wrapped(sentences: list[str]) -> str:
    return textwrap.fill(" ".join(sentences), 80, break_long_words=False, break_on_hyphens=False)


def segmenting(model: Path) -> None:
    header("Treebank", "Words", "UPOS", "Sentences", "BlingFire", "pySBD", "Sentences, one a line")
    for name, treebank, test_set in SETS:
        hmmtag.train(hmmtag.read_corpus(treebank_path(treebank, "train"))).save(model)
        gold = treebank_path(*test_set)
        paragraphs = paragraphs_of(gold)
        as_prose = ud_scores(gold, model, "\n\n".join(map(wrapped, paragraphs)))
        by_line = ud_scores(gold, model, "\n".join(map("\n".join, paragraphs)))
        language = treebank[:2] if treebank[:2] in LANGUAGE_CODES else "en"
        row(
            name,
            *(as_prose[unit] for unit in ("Words", "UPOS", "Sentences")),
            sentence_f1(paragraphs, lambda text: blingfire.text_to_sentences(text).split("\n")),
            sentence_f1(paragraphs, pysbd.Segmenter(language).segment),
            by_line["Sentences"],
        )


def letter_case() -> None:
    train, test = read("English UPOS", "train"), read("English UPOS", "test")
    header("Method", *CASES)
    for method in ("hmm", "crf", "tnt"):
        tagger = hmmtag.train(train, method=method)
        golds = (
            [[(case(word), tag) for word, tag in one] for one in test] for case in CASES.values()
        )
        row(f"`{method}`", *(100 * hmmtag.evaluate(tagger, gold).accuracy for gold in golds))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        segmenting(Path(temporary) / "model")
    letter_case()
