"""What `train --lexicon` gains, and what it costs."""

import gzip
import lzma
import random
import sys
import tempfile
from pathlib import Path

import hmmtag
from scripts.corpora import corpus_path, header, lexicon_path, row, scores_on, treebank_path
from scripts.measuring.timing import HMMTAG, Command, cost_of, medians

# The training file, the test set's treebank, and the lexicon.
SETS = [
    (("de_gsd", "dev"), "de_gsd", "de"),
    (("fr_gsd", "dev"), "fr_gsd", "fr"),
    (("ru_taiga", "train"), "ru_taiga", "ru"),
    (("sv_talbanken", "train"), "sv_talbanken", "sv"),
    (("pl_pud", "test"), "pl_pdb", "pl"),
]
SPLIT_CELLS = "import sys\nfor line in open(sys.argv[1], encoding='utf-8'): line.split('\\t')"


def renamed(lexicon: Path, path: Path) -> Path:
    """A copy in which each part of speech, and each string of features, has a random name."""
    draw, names = random.Random(0), {}
    with (
        lzma.open(lexicon, "rt", encoding="utf-8") as lines,
        path.open("w", encoding="utf-8") as out,
    ):
        out.write(next(lines))
        for line in lines:
            word, lemma, *labels = line.rstrip("\n").split("\t")
            for label in labels:
                if label not in names:
                    names[label] = "".join(draw.choices("bcdfghjklm", k=8))
            out.write("\t".join([word, lemma, *map(names.get, labels)]) + "\n")
    return path


def accuracy(folder: Path) -> None:
    header("Trained on", "UPOS", "With it", "Renamed", "Lemmas", "With it", "Features", "With it")
    for training, treebank, name in SETS:
        corpus, gold = hmmtag.read_corpus(treebank_path(*training)), treebank_path(treebank, "test")
        scores = [
            scores_on(hmmtag.train(corpus, also="all", lexicon=lexicon), gold)
            for lexicon in (None, lexicon_path(name))
        ]
        blind = hmmtag.train(corpus, lexicon=renamed(lexicon_path(name), folder / "renamed"))
        upos, lemmas, feats = zip(*scores)
        blind_upos = 100 * hmmtag.evaluate(blind, hmmtag.read_corpus(gold)).accuracy
        row(" ".join(training), *upos, blind_upos, *lemmas, *feats)


def made_from_corpus(folder: Path) -> None:
    """A tenth of a train file is the corpus, and all its words are the lexicon."""
    header("A tenth of", "No lexicon", "With the whole file's words")
    for treebank in "hu_szeged", "tr_imst":
        train, test = (treebank_path(treebank, part) for part in ("train", "test"))
        cells = (line.split("\t") for line in train.read_text("utf-8").splitlines())
        rows = sorted({"\t".join(one[1:4]) for one in cells if one[0].isdigit()})
        (folder / "words.tsv").write_text("\n".join(["word\tlemma\tpos", *rows]), "utf-8")
        corpus = list(hmmtag.read_corpus(train))[::10]
        taggers = (hmmtag.train(corpus, lexicon=one) for one in (None, folder / "words.tsv"))
        gold = hmmtag.read_corpus(test)
        row(treebank, *(100 * hmmtag.evaluate(tagger, gold).accuracy for tagger in taggers))


def costs(folder: Path) -> None:
    table, prose, sentence = folder / "de.tsv", folder / "prose", folder / "sentence"
    table.write_bytes(lzma.decompress(lexicon_path("de").read_bytes()))
    prose.write_bytes(gzip.decompress(corpus_path("raw-other/de-klexikon.txt.gz").read_bytes()))
    sentence.write_text("Hast du Hunger? Ich aß zwei Äpfel.\n", encoding="utf-8")
    plain, listed = folder / "plain.hmmtag", folder / "listed.hmmtag"
    train = [*HMMTAG, "train", treebank_path("de_gsd", "dev"), "--also=all", "-o"]
    without = cost_of(Command([*train, plain]))
    learning = cost_of(Command([*train, listed, "--lexicon", table]))
    splitting = cost_of(Command([sys.executable, "-c", SPLIT_CELLS, table]))
    commands = {
        "import": Command([sys.executable, "-c", "import numpy, click"]),
        "sentence": Command([*HMMTAG, "tag", "-m", listed], sentence),
        "plain": Command([*HMMTAG, "tag", "-m", plain], prose),
        "listed": Command([*HMMTAG, "tag", "-m", listed], prose),
    }
    seconds = {name: cost.seconds for name, cost in medians(commands, 3).items()}
    header("The German lexicon", "Figure")
    row("Adds to the model, MB", (listed.stat().st_size - plain.stat().st_size) / 1e6)
    row(
        "Learning it, to splitting its rows",
        (learning.seconds - without.seconds) / splitting.seconds,
    )
    row("Training's memory, MiB", round(learning.mebibytes))
    row("Tagging prose, to a model without it", seconds["listed"] / seconds["plain"])
    row("A cold start, to `import numpy, click`", seconds["sentence"] / seconds["import"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        accuracy(Path(temporary))
        made_from_corpus(Path(temporary))
        costs(Path(temporary))
