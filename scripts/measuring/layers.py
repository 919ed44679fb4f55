"""Lemmas and features on gold tokens."""

import tempfile
from pathlib import Path

import hmmtag
from scripts.corpora import header, row, treebank_path
from scripts.measuring.ud_scores import ud_scores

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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        layers(Path(temporary) / "model")
