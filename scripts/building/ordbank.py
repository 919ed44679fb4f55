"""Norsk Ordbank as a lexicon, from the tables of the package spacy-lookups-data."""

import gzip
import json
from importlib.resources import files
from pathlib import Path

from hmmtag.spelling import shared_length

LONGEST_ENDING = 5


def write_lexicon(folder: Path) -> Path:
    """The tables have no features. A form's ending stands in for them, as "-ene" for a plural."""
    packed = (files("spacy_lookups_data") / "data" / "nb_lemma_exc.json.gz").read_bytes()
    rows = ["word\tlemma\tpos\tfeatures"]
    for pos, table in json.loads(gzip.decompress(packed)).items():
        for word, lemmas in table.items():
            for lemma in lemmas if " " not in word else ():
                shared = shared_length(word, lemma)
                is_regular = len(lemma) - shared <= 1 and len(word) - shared <= LONGEST_ENDING
                ending = f"-{word[shared:]}" if is_regular else "irregular"
                rows.append("\t".join([word, lemma, pos.upper(), ending]))
    path = folder / "nb-ordbank.tsv"
    path.write_text("\n".join(rows) + "\n", encoding="utf-8")
    return path
