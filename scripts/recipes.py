"""The table in data/recipes.toml: what each bundled model is made from."""

import tomllib
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).resolve().parent.parent / "data"
TABLE = tomllib.loads((DATA / "recipes.toml").read_text(encoding="utf-8"))
LICENCE = "CC BY-SA 4.0"  # of each model, apart from its lexicon


class Source(NamedTuple):
    kind: str  # "treebank", "sentences", "lexicon" or "raw text"
    name: str
    by: str
    licence: str
    spdx: str = ""
    terms: str = ""  # the names of files, with spaces between them


class Recipe(NamedTuple):
    name: str
    language: str
    labelled: list[str]
    test: str
    column: str = "upos"
    xpos: str | None = None  # the name of its language's own tag set, if it has one
    lexicons: tuple[str, ...] = ()
    raw: tuple[str, ...] = ()
    silver: tuple[str, ...] = ()  # the raw texts that its language's silver text was drawn from
    states: int | str | None = None
    repeats: int = 1  # of its language's model-labelled sentences
    feature_teacher: str | None = None
    corrections: tuple[str, ...] = ()
    lexicon_corrections: tuple[str, ...] = ()

    @property
    def closed_classes(self) -> Path:
        return DATA / "closed-classes" / f"{self.name[:2]}.tsv"

    @property
    def open_classes(self) -> Path:
        """Common words that the language's lexicon lacks, or gives other lemmas than UD does."""
        return DATA / "open-classes" / f"{self.name[:2]}.tsv"

    @property
    def sentences(self) -> list[Path]:
        """The model-labelled files. That of symbols has universal tags alone."""
        own = DATA / "sentences" / f"{self.name[:2]}.conllu"
        return [own] * (self.repeats * own.exists()) + [DATA / "symbols.conllu"] * (
            self.column == "upos"
        )

    @property
    def abbreviations(self) -> Path:
        return DATA / "abbreviations" / f"{self.name[:2]}.txt"

    def sources(self) -> list[Source]:
        treebanks = dict.fromkeys(map(treebank_of, self.labelled))
        texts = dict.fromkeys([*self.raw, *self.silver])
        raw = [TABLE["raw"].get(name) or TABLE["raw"][name[3:]] for name in texts]
        listed = Source("lexicon", "A list of closed classes, model-written", "hmmtag", "MIT")
        common = Source("lexicon", "A list of common words, model-written", "hmmtag", "MIT")
        written = Source(
            "sentences", "Everyday sentences or emoji, model-labelled", "hmmtag", "MIT"
        )
        return [
            *(Source("treebank", *TABLE["treebanks"][name]) for name in treebanks),
            *[written] * bool(self.sentences),
            *[listed] * self.closed_classes.exists(),
            *[common] * self.open_classes.exists(),
            *(Source("lexicon", *TABLE["lexicons"][name]) for name in self.lexicons),
            *(Source("raw text", *row) for row in raw),
        ]


def treebank_of(file: str) -> str:
    return file.partition("-ud-")[0]


def _recipe(name: str) -> Recipe:
    own = dict(TABLE["models"][name])
    inherited = TABLE["models"][own.pop("like")] if "like" in own else {}
    return Recipe(name, **(inherited | own))


RECIPES = {name: _recipe(name) for name in TABLE["models"]}
