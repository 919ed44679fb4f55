"""The bundled models: what each scores and costs, and the same text given to other tools."""

import gzip
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import hmmtag
from hmmtag.pipeline.language_id import identify
from hmmtag.storage.locations import PRETRAINED
from scripts.corpora import (
    corpus_path,
    header,
    paragraphs_of,
    per_second,
    row,
    scores_on,
    treebank_path,
)
from scripts.measuring import everyday
from scripts.measuring.timing import HMMTAG, Command, medians
from scripts.measuring.ud_scores import ud_scores
from scripts.recipes import RECIPES

LANGUAGES = [name for name, recipe in RECIPES.items() if recipe.column == "upos"]
PEER = [sys.executable, Path(__file__).with_name("language_peers.py")]
ROUNDS = 3


def test_file(name: str) -> Path:
    return corpus_path(f"ud/{RECIPES[name].test}.conllu")


def accuracy() -> None:
    header("Model", "Everyday", "UPOS", "Lemmas", "Features", "Raw: words", "Raw: UPOS", "MB")
    for name in LANGUAGES:
        gold = test_file(name)
        has_cases = (everyday.FOLDER / f"{name}.tsv").exists()
        upos, lemmas, features = scores_on(hmmtag.load(name), gold)
        raw = ud_scores(gold, name, "\n".join(map("\n".join, paragraphs_of(gold))))
        size = (PRETRAINED / f"{name}.hmmtag").stat().st_size / 1e6
        share = f"{everyday.share_right(name):.1f}" if has_cases else ""
        row(f"`{name}`", share, upos, lemmas, features, raw["Words"], raw["UPOS"], f"{size:.1f}")


def detection() -> None:
    def is_right(name: str, tokens: list[str]) -> bool:
        guess = identify(tokens)
        return guess is not None and guess.model == name

    starts = [
        is_right(
            name, [word for one in hmmtag.read_corpus(test_file(name)) for word, _ in one][:100]
        )
        for name in LANGUAGES
    ]
    sentences = [
        is_right(path.stem, [text])
        for path in everyday.FOLDER.glob("*.tsv")
        for text, _ in everyday.lines_of(path.stem)
    ]
    header("`-m auto` on", "Texts", "Right")
    row("The first 100 words of a test set", len(starts), 100 * fmean(starts))
    row("One everyday sentence", len(sentences), 100 * fmean(sentences))


def lemmas_beside_peers() -> None:
    """As `scores_on` counts them: of nouns, verbs and adjectives, on gold words."""
    from conllu import parse

    from scripts.measuring.language_peers import (
        HANTA_MODELS,
        hanta_lemmatiser,
        simplemma_lemmatiser,
    )

    header("Lemmas of", "hmmtag", "HanTa", "simplemma")
    for name in sorted(set(LANGUAGES) - {"ja", "vi", "zh"}):
        parsed = parse(test_file(name).read_text(encoding="utf-8"))
        sentences = [[word for word in one if isinstance(word["id"], int)] for one in parsed]
        cells: list[object] = []
        for make in (hanta_lemmatiser if name in HANTA_MODELS else None, simplemma_lemmatiser):
            if make is None:
                cells.append("")
                continue
            lemmatise = make(name)
            outcomes = [
                lemma.lower().replace("_", "") == word["lemma"].lower().replace("_", "")
                for one in sentences
                for word, lemma in zip(one, lemmatise([word["form"] for word in one]))
                if word["upos"] in ("NOUN", "VERB", "ADJ")
            ]
            cells.append(100 * fmean(outcomes))
        row(f"`{name}`", scores_on(hmmtag.load(name), test_file(name))[1], *cells)


def speed_beside_peers(folder: Path) -> None:
    texts = {name: folder / name for name in ("de", "ja", "zh")}
    german = gzip.decompress(corpus_path("raw-other/de-klexikon.txt.gz").read_bytes())
    texts["de"].write_bytes(german)
    parts = {
        "ja": [treebank_path("ja_gsd", part) for part in ("train", "dev", "test")],
        "zh": [treebank_path("zh_gsdsimp", part) for part in ("dev", "test")],  # jieba's script
    }
    for name in parts:
        lines = (line for path in parts[name] for one in paragraphs_of(path) for line in one)
        texts[name].write_text("\n".join(lines) + "\n", encoding="utf-8")

    def part_of(name: str, step: int) -> Path:
        """Some of a text's lines, for a peer that would take many minutes on all."""
        path = folder / f"part-{name}"
        path.write_bytes(b"".join(texts[name].read_bytes().splitlines(True)[::step]))
        return path

    def ours(name: str, *options: str) -> Command:
        return Command([*HMMTAG, "tag", "-m", name, *options], texts[name])

    commands = {
        "`de`": ours("de"),
        "`de --also lemma`": ours("de", "--also=lemma"),
        "`de --also all`": ours("de", "--also=all"),
        "HanTa, on a hundredth": Command([*PEER, "HanTa"], part_of("de", 100)),
        "simplemma": Command([*PEER, "simplemma"], texts["de"]),
        "`ja`": ours("ja"),
        "MeCab": Command([*PEER, "MeCab"], texts["ja"]),
        "`zh`": ours("zh"),
        "jieba's tagger": Command([*PEER, "jieba"], texts["zh"]),
    }
    header("Tool", "Seconds", "Characters a second", "MiB")
    for name, (time, memory) in medians(commands, ROUNDS).items():
        size = len(commands[name].stdin.read_text(encoding="utf-8"))
        row(name, time, per_second(size, time), round(memory))


def cold_starts(folder: Path) -> None:
    commands = {"": Command([sys.executable, "-c", "import numpy, click"])}
    for name in RECIPES:
        sentence = paragraphs_of(test_file(name))[0][0]
        (folder / name).write_text(sentence + "\n", encoding="utf-8")
        commands[name] = Command([*HMMTAG, "tag", "-m", name], folder / name)
    costs = medians(commands, ROUNDS)
    header("One sentence from a cold start", *(f"`{name}`" for name in RECIPES))
    ratios = (f"{costs[name].seconds / costs[''].seconds:.1f}" for name in RECIPES)
    row("Times `import numpy, click`", *ratios)


if __name__ == "__main__":
    accuracy()
    detection()
    lemmas_beside_peers()
    with tempfile.TemporaryDirectory() as temporary:
        speed_beside_peers(Path(temporary))
        cold_starts(Path(temporary))
