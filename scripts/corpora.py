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


def gold_of(path: Path) -> Batch:
    return Batch.joined(list(batches_of(Reader([path], ReadOptions(also=LAYERS)).blocks())))


def scores_on(tagger: hmmtag.Tagger, path: Path) -> tuple[float, float, float]:
    gold = gold_of(path)
    documents = tagger.annotate(gold.by_sentence(gold.words.tolist()), also="all")
    return scores_of([(t.tag, t.lemma, t.feats) for (one,) in documents for t in one], gold)


def scores_of(tokens: Sequence[Sequence[str]], gold: Batch) -> tuple[float, float, float]:
    """In percent, on gold words: UPOS; the lemmas of nouns, verbs and adjectives; features.

    Lemmas are compared without regard to case and underscores, and features as `udeval` does.
    """
    tags, lemmas, feats = zip(*tokens)
    right_tags = gold.given_tags.tolist()
    are_right = [
        ours.lower().replace("_", "") == right.lower().replace("_", "")
        for ours, tag, right in zip(lemmas, right_tags, gold.lemma.tolist())
        if tag in ("NOUN", "VERB", "ADJ")
    ]
    features = layer_scores(gold, gold._replace(feats=Categorical.of(feats)), ("feats",))["feats"]
    upos = fmean(ours == right for ours, right in zip(tags, right_tags))
    return 100 * upos, 100 * fmean(are_right), 100 * features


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
