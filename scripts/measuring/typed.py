"""The bundled models on their test sets, and on the same with no accents."""

import sys
import tempfile
from pathlib import Path

import hmmtag
from hmmtag.writing_systems import typed_forms
from scripts.corpora import corpus_path, header, row, scores_on
from scripts.recipes import RECIPES


def as_typed(word: str, language: str) -> str:
    """German has two letters for an umlaut, and the rest simply drop their accents."""

    def typed(letter: str) -> str:
        form = (typed_forms(letter.lower()) or [letter])[-1 if language == "de" else 0]
        return form.capitalize() if letter.isupper() else form

    return "".join(map(typed, word))


def stripped(gold: Path, language: str, folder: Path) -> Path:
    rows = [line.split("\t") for line in gold.read_text(encoding="utf-8").split("\n")]
    for cells in rows:
        if len(cells) > 1:
            cells[1] = as_typed(cells[1], language)
    (folder / gold.name).write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    return folder / gold.name


def main(folder: Path) -> None:
    """An argument such as pl=pl_pdb-ud-dev names another treebank."""
    usual = {name: RECIPES[name].test for name in ("es", "fr", "pt", "pl", "de")}
    header("Model", "UPOS", "With no accents", "Lemmas", "With no accents")
    for name, file in (dict(one.split("=") for one in sys.argv[1:]) or usual).items():
        tagger, gold = hmmtag.load(name), corpus_path(f"ud/{file}.conllu")
        clean, typed = (scores_on(tagger, path) for path in (gold, stripped(gold, name, folder)))
        row(f"`{name}`", clean[0], typed[0], clean[1], typed[1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
