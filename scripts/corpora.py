"""The public corpora that the scripts use, and a way to print their results."""

import gzip
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean

import hmmtag
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.reader import Reader
from hmmtag.evaluation.layer_scores import layer_scores
from hmmtag.pipeline.batching import batches_of

ROOT = Path(__file__).resolve().parent.parent
CORPORA = Path(os.environ.get("HMMTAG_CORPORA", ROOT.parent / "shared" / "corpora"))
Tagged = list[list[tuple[str, str]]]

TREEBANKS = {
    "English UPOS": ("en_ewt", "upos"),
    "English XPOS": ("en_ewt", "xpos"),
    "French": ("fr_sequoia", "upos"),
    "Hungarian": ("hu_szeged", "upos"),
    "Turkish": ("tr_imst", "upos"),
    "Vietnamese": ("vi_vtb", "upos"),
}
LARGE = {
    "Brown": ("brown", ""),
    "Hungarian upos+feats": ("hu_szeged", "upos+feats"),
    "Turkish upos+feats": ("tr_imst", "upos+feats"),
}


def corpus_path(name: str) -> Path:
    if not (path := CORPORA / name).exists():
        sys.exit(
            f"{path} is missing; set HMMTAG_CORPORA to the folder that docs/results.md describes"
        )
    return path


def treebank_path(treebank: str, part: str) -> Path:
    return corpus_path(f"ud/{treebank}-ud-{part}.conllu")


def lexicon_path(name: str) -> Path:
    return corpus_path(f"lexicons/{name}.tsv.xz")


def scores_on(tagger: hmmtag.Tagger, gold: Path) -> tuple[float, float, float]:
    """In percent, on gold words: UPOS; the lemmas of nouns, verbs and adjectives; features.

    Lemmas are compared without regard to case and underscores, and features as `udeval` does.
    """
    batch = Batch.joined(list(batches_of(Reader([gold], ReadOptions(also=LAYERS)).blocks())))
    documents = tagger.annotate(batch.by_sentence(batch.words.tolist()), also="all")
    tokens = [token for (sentence,) in documents for token in sentence]
    tags = batch.given_tags.tolist()
    lemmas = [
        token.lemma.lower().replace("_", "") == lemma.lower().replace("_", "")
        for token, tag, lemma in zip(tokens, tags, batch.lemma.tolist())
        if tag in ("NOUN", "VERB", "ADJ")
    ]
    ours = batch._replace(feats=Categorical.of([token.feats for token in tokens]))
    upos = fmean(token.tag == tag for token, tag in zip(tokens, tags))
    return 100 * upos, 100 * fmean(lemmas), 100 * layer_scores(batch, ours, ("feats",))["feats"]


def prose_in(folder: Path) -> Path:
    """The text of the prose benchmarks, unpacked."""
    path = folder / "prose"
    path.write_bytes(gzip.decompress(corpus_path("raw/en-nonfiction.txt.gz").read_bytes()))
    return path


def paragraphs_of(treebank: Path) -> list[list[str]]:
    """The `# text` lines, grouped by the treebank's paragraph and document marks."""
    parts = re.split(r"^# new(?:par|doc).*", treebank.read_text("utf-8"), flags=re.MULTILINE)
    paragraphs = [re.findall(r"^# text = ?(.*)", part, re.MULTILINE) for part in parts]
    return list(filter(None, paragraphs))


def read(name: str, part: str) -> Tagged:
    if name == "Danish NER":
        return list(hmmtag.read_corpus(corpus_path(f"ner/da_ddt-ud-{part}.iob2")))
    if name == "Brown":  # every tenth sentence is for testing
        numbered = enumerate(hmmtag.read_corpus(corpus_path("brown")), 1)
        return [one for number, one in numbered if (number % 10 == 0) == (part != "train")]
    treebank, column = (TREEBANKS | LARGE)[name]
    return list(hmmtag.read_corpus(treebank_path(treebank, part), column=column))


def words_of(sentences: Tagged) -> list[list[str]]:
    return [[word for word, _ in sentence] for sentence in sentences]


def accuracy(gold: Tagged, predicted: Iterable[Sequence[str]]) -> float:
    """In percent."""
    pairs = [
        pair
        for one, tags in zip(gold, predicted, strict=True)
        for pair in zip(one, tags, strict=True)
    ]
    return 100 * sum(right == tag for (_, right), tag in pairs) / len(pairs)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def per_second(words: int, seconds: float) -> str:
    return f"{round(words / seconds, -3):,.0f}"


def row(*cells: object) -> None:
    """One line of a Markdown table."""
    print(
        "|",
        " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )
