"""Whole processes beside the peers, on prose and on tokens, with models trained on EWT's UPOS."""

import argparse
import sys
import tempfile
from pathlib import Path

import hmmtag
from scripts.corpora import (
    ROOT,
    accuracy,
    corpus_path,
    header,
    per_second,
    prose_in,
    read,
    row,
    treebank_path,
    words_of,
)
from scripts.measuring.chart import draw
from scripts.measuring.peers import PEERS, trained
from scripts.measuring.timing import FLOOR, HMMTAG, PEER, Command, cost_of, medians

LOOKUP = "dictionary look-up"
PARSE = "import conllu, sys; sum(1 for _ in conllu.parse_incr(sys.stdin))"
CORPUS = treebank_path("en_ewt", "train")


def train_all(folder: Path, peers: list[str], methods: list[str]) -> dict[str, float]:
    """Saves each tagger under its name, and gives its accuracy on gold tokens."""
    train, test = read("English UPOS", "train"), read("English UPOS", "test")
    accuracies = {
        name: accuracy(test, trained(name, train, folder / name).tag(words_of(test)))
        for name in peers
    }
    for method in methods:
        name = f"hmmtag {method}"
        cost_of(Command([*HMMTAG, "train", CORPUS, "--method", method, "-o", folder / name]))
        accuracies[name] = 100 * hmmtag.evaluate(hmmtag.load(folder / name), test).accuracy
    return accuracies


def race(
    text: Path, text_format: str, accuracies: dict[str, float], rounds: int
) -> dict[str, tuple[float, float]]:
    """Prints a table, and gives each tagger's words a second and accuracy."""
    commands = {}
    for name in accuracies:
        model = text.with_name(name)
        if name == LOOKUP:
            commands[name] = Command([*FLOOR, model], text)
        elif name in PEERS:
            commands[name] = Command([*PEER, name, model, text_format], text)
        else:
            commands[name] = Command([*HMMTAG, "tag", "-m", model, "--format", text_format], text)

    costs, words = medians(commands, rounds), len(text.read_bytes().split())
    header(
        f"Tagger, on {text.name}", "Accuracy", "Seconds", "Times the floor", "Words a second", "MiB"
    )
    for name, (time, memory) in sorted(costs.items(), key=lambda item: item[1]):
        ratio = f"{time / costs[LOOKUP].seconds:.1f}"
        row(name, accuracies[name], time, ratio, per_second(words, time), round(memory))
    return {name: (words / cost.seconds, accuracies[name]) for name, cost in costs.items()}


def other_work(folder: Path, rounds: int) -> None:
    prose, tokens = folder / "prose", folder / "tokens"
    text = prose.read_text(encoding="utf-8")
    (folder / "ten").write_text(text * 10, encoding="utf-8")
    # Each copy doubles a different letter, so new words never stop coming.
    novel = "".join(text.replace(letter, 2 * letter) for letter in "etaoinsrhl")
    (folder / "novel").write_text(novel, encoding="utf-8")

    tag, train = [*HMMTAG, "tag", "-m", folder / "hmmtag hmm"], [*HMMTAG, "train", CORPUS, "-o"]
    references = {
        "the floor on prose": Command([*FLOOR, folder / LOOKUP], prose),
        "the floor on tokens": Command([*FLOOR, folder / LOOKUP], tokens),
        "prose": Command(tag, prose),
        "prose with `en`": Command([*HMMTAG, "tag", "-m", "en"], prose),
        "`conllu.parse_incr`": Command([sys.executable, "-c", PARSE], CORPUS),
    }
    work = {
        f"Prose `--to {name}`": (Command([*tag, "--to", name], prose), "the floor on prose")
        for name in ("vertical", "conllu", "jsonl", "csv")
    }
    work["Prose with `--probs`"] = Command([*tag, "--probs"], prose), "prose"
    for layers in ("lemma", "all"):
        command = Command([*HMMTAG, "tag", "-m", "en", "--also", layers], prose)
        work[f"Prose with `-m en --also {layers}`"] = command, "prose with `en`"
    work |= {
        "Ten times the prose": (Command(tag, folder / "ten"), "prose"),
        "The same with ever new words": (Command(tag, folder / "novel"), "prose"),
        "Ten times the prose, `--jobs 2`": (
            Command([*tag, "--jobs=2"], folder / "ten", 2),
            "prose",
        ),
        "CoNLL-U in and out (EWT train)": (Command(tag, CORPUS), "`conllu.parse_incr`"),
        "Train on EWT": (Command([*train, folder / "new"]), "the floor on tokens"),
        "Train with `--also all`": (
            Command([*train, folder / "new", "--also=all"]),
            "the floor on tokens",
        ),
    }

    costs = medians(references | {name: command for name, (command, _) in work.items()}, rounds)
    header("Work", "Seconds", "MiB", "Time ratio", "To")
    for name, (_, reference) in work.items():
        time, memory = costs[name]
        row(name, time, round(memory), time / costs[reference].seconds, reference)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="no slow peers, and no chart")
    parser.add_argument("--chart", type=Path, default=ROOT / "docs" / "speed.svg")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        brown = words_of(list(hmmtag.read_corpus(corpus_path("brown"))))
        (folder / "tokens").write_text("".join(" ".join(one) + "\n" for one in brown), "utf-8")
        if arguments.quick:
            accuracies = train_all(folder, [LOOKUP], ["hmm"])
        else:
            accuracies = train_all(folder, list(PEERS), ["hmm", "crf"])

        # Behind NLTK's tokeniser, rustling's time would say little about rustling.
        on_prose = {name: share for name, share in accuracies.items() if "rustling" not in name}
        points = race(prose_in(folder), "text", on_prose, arguments.rounds)
        if not arguments.quick:
            draw({name: point for name, point in points.items() if name != LOOKUP}, arguments.chart)
        race(folder / "tokens", "tokens", accuracies, arguments.rounds)
        other_work(folder, arguments.rounds)


if __name__ == "__main__":
    main()
