"""Lemmas and features on gold tokens, and the bundled models on raw text."""

import tempfile
from pathlib import Path

from build_pretrained import RECIPES
from corpora import header, paragraphs_of, row, treebank_path
from ud_scores import ud_scores

import hmmtag
from hmmtag.storage.locations import PRETRAINED

TREEBANKS = {
    "EWT": "en_ewt", "Sequoia": "fr_sequoia", "Szeged": "hu_szeged", "IMST": "tr_imst",
    "Bosque": "pt_bosque", "DDT": "da_ddt", "Talbanken": "sv_talbanken",
}  # fmt: skip


def layers(model: Path) -> None:
    header("Treebank", "UPOS", "Lemmas", "Features")
    for name, treebank in TREEBANKS.items():
        hmmtag.train(hmmtag.read_corpus(treebank_path(treebank, "train")), also="all").save(model)
        gold = treebank_path(treebank, "test")
        scores = ud_scores(gold, model, gold.read_text("utf-8"), "--also=all")
        row(name, scores["UPOS"], scores["Lemmas"], scores["UFeats"])


def bundled() -> None:
    header("Model", "Test set", "Words", "UPOS", "Lemmas", "MB")
    pairs = [(name, recipe.treebank) for name, recipe in RECIPES.items() if recipe.column == "upos"]
    for name, treebank in [*pairs, ("zh", "zh_gsdsimp")]:
        gold = treebank_path(treebank, "test")
        lines = "\n".join(map("\n".join, paragraphs_of(gold)))
        scores = ud_scores(gold, name, lines, "--also=lemma")
        size = (PRETRAINED / f"{name}.hmmtag").stat().st_size / 1e6
        row(f"`{name}`", treebank, scores["Words"], scores["UPOS"], scores["Lemmas"], f"{size:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        layers(Path(temporary) / "model")
    bundled()
