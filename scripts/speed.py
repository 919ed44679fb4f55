"""Speed and memory beside the peers, with the English UPOS model on Brown's words."""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from chart import draw
from corpora import ROOT, accuracy, corpus_path, header, read, row, treebank_path, words_of
from peers import PEERS, trained
from timing import HMMTAG, Command, medians, seconds

import hmmtag

SCRIPTS = ROOT / "scripts"
FLOOR = "dictionary look-up"
PARSE = "import conllu, sys; sum(1 for _ in conllu.parse_incr(sys.stdin))"


def against_peers(folder: Path, rounds: int, names: list[str], chart: Path | None) -> None:
    train, test = read("English UPOS", "train"), read("English UPOS", "test")
    text, commands, accuracies = folder / "text", {}, {}
    for name in names:
        accuracies[name] = accuracy(test, trained(name, train, folder / name).tag(words_of(test)))
        program = [SCRIPTS / "floor.py"] if name == FLOOR else [SCRIPTS / "peers.py", name]
        commands[name] = Command([sys.executable, *program, folder / name], text)
    for method in ("hmm", "crf") if chart else ("hmm",):
        tagger = hmmtag.train(train, method=method)
        tagger.save(folder / method)
        accuracies[f"hmmtag {method}"] = 100 * hmmtag.evaluate(tagger, test).accuracy
        commands[f"hmmtag {method}"] = Command(
            [*HMMTAG, "tag", "-m", folder / method, "--format=tokens"], text
        )

    costs, tokens = medians(commands, rounds), len(text.read_bytes().split())
    header("Tagger", "Accuracy", "Seconds", "Times the floor", "Words a second", "MiB")
    for name, (time, memory) in sorted(costs.items(), key=lambda item: item[1]):
        row(
            name,
            accuracies[name],
            time,
            f"{time / costs[FLOOR].seconds:.1f}",
            f"{round(tokens / time, -3):,.0f}",
            round(memory),
        )
    if chart:
        draw(
            {name: (tokens / cost.seconds, accuracies[name]) for name, cost in costs.items()}, chart
        )


def other_work(folder: Path, rounds: int) -> None:
    tag, corpus = [*HMMTAG, "tag", "-m", folder / "hmm"], treebank_path("en_ewt", "train")
    tokens, text = [*tag, "--format=tokens"], (folder / "text").read_text(encoding="utf-8")
    (folder / "one").write_text("She promised to back the bill.\n")
    (folder / "ten").write_text(text * 10, encoding="utf-8")
    # Each copy doubles a different letter, so new words never stop coming.
    (folder / "novel").write_text(
        "".join(text.replace(c, c + c) for c in "etaoinsrhl"), encoding="utf-8"
    )
    commands = {
        "the floor": Command(
            [sys.executable, SCRIPTS / "floor.py", folder / FLOOR], folder / "text"
        ),
        "tagging the text": Command(tokens, folder / "text"),
        "Train on EWT": Command([*HMMTAG, "train", corpus, "-o", folder / "trained"]),
        "`import numpy, click`": Command([sys.executable, "-c", "import numpy, click"]),
        "One sentence from a cold start": Command(tag, folder / "one"),
        "`conllu.parse_incr`": Command([sys.executable, "-c", PARSE], corpus),
        "CoNLL-U in and out (EWT train)": Command(tag, corpus),
        "`--probs`": Command([*tokens, "--probs"], folder / "text"),
        "`--format text`": Command([*tag, "--format=text"], folder / "text"),
        "Ten times the text": Command(tokens, folder / "ten"),
        "Ten times the text, ever new words": Command(tokens, folder / "novel"),
        "Ten times the text, `--jobs 2`": Command([*tokens, "--jobs=2"], folder / "ten", cores=2),
    }
    costs = medians(commands, rounds)
    header("Work", "Seconds", "MiB", "Time ratio", "Memory ratio", "To")
    for name, reference in [
        ("Train on EWT", "the floor"),
        ("One sentence from a cold start", "`import numpy, click`"),
        ("CoNLL-U in and out (EWT train)", "`conllu.parse_incr`"),
        ("`--probs`", "tagging the text"),
        ("`--format text`", "tagging the text"),
        ("Ten times the text", "tagging the text"),
        ("Ten times the text, ever new words", "tagging the text"),
        ("Ten times the text, `--jobs 2`", "Ten times the text"),
    ]:
        ratios = (ours / theirs for ours, theirs in zip(costs[name], costs[reference]))
        row(name, costs[name].seconds, round(costs[name].mebibytes), *ratios, reference)


def in_a_loop(folder: Path, rounds: int, brown: list[list[str]]) -> None:
    def loop(tag: Callable[[list[str]], object], sentences: list[list[str]]) -> None:
        for words in sentences:
            tag(words)

    header("`tagger.tag` in a loop, freshly loaded", "Words a second", "NLTK TnT", "Ratio")
    texts = {
        "Brown": brown,
        "Brown's first 5,000 sentences": brown[:5000],
        "EWT test": words_of(read("English UPOS", "test")),
    }
    for name, sentences in texts.items():
        runs = [
            (
                seconds(loop, hmmtag.load(folder / "hmm").tag, sentences),
                seconds(loop, PEERS["NLTK TnT"](folder / "NLTK TnT").model.tag, sentences),
            )
            for _ in range(rounds)
        ]
        ours, theirs = (sum(map(len, sentences)) / statistics.median(times) for times in zip(*runs))
        row(name, f"{round(ours, -3):,.0f}", f"{round(theirs, -3):,.0f}", ours / theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="no slow peers, and no chart")
    parser.add_argument("--chart", type=Path, default=ROOT / "docs" / "speed.svg")
    arguments = parser.parse_args()
    brown = words_of(list(hmmtag.read_corpus(corpus_path("brown"))))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "text").write_text(
            "".join(" ".join(one) + "\n" for one in brown), encoding="utf-8"
        )
        peers, chart = (
            ([FLOOR, "NLTK TnT"], None) if arguments.quick else (list(PEERS), arguments.chart)
        )
        against_peers(folder, arguments.rounds, peers, chart)
        other_work(folder, arguments.rounds)
        in_a_loop(folder, arguments.rounds, brown)


if __name__ == "__main__":
    main()
