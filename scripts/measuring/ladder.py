"""Every method on English UPOS beside CRFsuite; named entities; and the large tag sets."""

import sys
import tempfile
from pathlib import Path

import hmmtag
from hmmtag.evaluation.outcome import Gold
from hmmtag.evaluation.scores import score_output
from hmmtag.sentences import tagged_batches
from scripts.corpora import LARGE, Tagged, accuracy, header, per_second, read, row, words_of
from scripts.measuring.peers import PEERS
from scripts.measuring.timing import HMMTAG, Command, cost_of, seconds

LADDER = ["baseline", "tnt", "hmm", "maxent", "memm", "bidirectional", "crf"]


def vertical(corpus: Tagged, path: Path) -> Path:
    sentences = ("".join(f"{word}\t{tag}\n" for word, tag in one) for one in corpus)
    path.write_text("\n".join(sentences), encoding="utf-8")
    return path


def training_cost(corpus: Tagged, method: str, folder: Path) -> tuple[float, float]:
    arguments = [
        "train",
        vertical(corpus, folder / "corpus"),
        "--method",
        method,
        "-o",
        folder / "model",
    ]
    return cost_of(Command([*HMMTAG, *arguments]))


def ladder(folder: Path) -> None:
    train, test = read("English UPOS", "train"), read("English UPOS", "test")
    text = words_of(read("Brown", "test"))

    def speed_and_size(time: float, path: Path) -> list[str]:
        return [per_second(sum(map(len, text)), time), f"{path.stat().st_size / 1e6:.1f}"]

    header(
        "Method",
        "All words",
        "Unknown words",
        "Training, s",
        "Training, MiB",
        "Words a second",
        "Model, MB",
    )
    for method in LADDER:
        time, memory = training_cost(train, method, folder)
        result = hmmtag.evaluate(hmmtag.load(folder / "model"), test)
        tagging = min(seconds(hmmtag.load(folder / "model").tag_sents, text) for _ in range(3))
        shares = 100 * result.accuracy, 100 * result.unknown["accuracy"]
        row(
            f"`{method}`",
            *shares,
            f"{time:.1f}",
            round(memory),
            *speed_and_size(tagging, folder / "model"),
        )

    time = seconds(PEERS["CRFsuite"].train, train, folder / "peer")
    peer, known = PEERS["CRFsuite"](folder / "peer"), {word for one in train for word, _ in one}
    tags = peer.tag(words_of(test))
    unknown = [
        right == tag
        for one, ours in zip(test, tags)
        for (word, right), tag in zip(one, ours)
        if word not in known
    ]
    tagging = min(seconds(peer.tag, text) for _ in range(3))
    shares = accuracy(test, tags), 100 * sum(unknown) / len(unknown)
    row("CRFsuite", *shares, f"{time:.1f}", "", *speed_and_size(tagging, folder / "peer"))


def entities(folder: Path) -> None:
    train, test = read("Danish NER", "train"), read("Danish NER", "test")
    results = {
        f"`{name}`": hmmtag.evaluate(hmmtag.train(train, method=name), test)
        for name in ("hmm", "crf")
    }
    PEERS["CRFsuite"].train(train, folder / "peer")
    tags = PEERS["CRFsuite"](folder / "peer").tag(words_of(test))
    gold = Gold(tagged_batches(test, None))
    results["CRFsuite"] = score_output(
        "", tagged_batches(map(zip, words_of(test), tags), None), gold, None, 0
    ).result
    header("Danish named entities", "Precision", "Recall", "F1")
    for name, result in results.items():
        row(name, *(100 * result.spans[key] for key in ("precision", "recall", "f1")))


def large_tag_sets(folder: Path) -> None:
    header(
        "Corpus",
        "Tags",
        "`hmm`",
        "NLTK TnT",
        "Training, s",
        "Training, MiB",
        "Tagging, MiB",
        "Times NLTK's speed",
    )
    for name in LARGE:
        train, test = read(name, "train"), read(name, "test")
        time, memory = training_cost(train, "hmm", folder)
        tagging = cost_of(
            Command([*HMMTAG, "tag", "-m", folder / "model"], vertical(test, folder / "test"))
        )
        PEERS["NLTK TnT"].train(train, folder / "peer")
        tagger, peer, text, theirs = (
            hmmtag.load(folder / "model"),
            PEERS["NLTK TnT"](folder / "peer"),
            words_of(test),
            [],
        )
        ratio = seconds(lambda p, t, out: out.extend(p.tag(t)), peer, text, theirs) / seconds(
            tagger.tag_sents, text
        )
        shares = 100 * hmmtag.evaluate(tagger, test).accuracy, accuracy(test, theirs)
        row(
            name,
            len(tagger.tags),
            *shares,
            f"{time:.1f}",
            round(memory),
            round(tagging.mebibytes),
            f"{ratio:.0f}",
        )


if __name__ == "__main__":
    tables = {table.__name__: table for table in (ladder, entities, large_tag_sets)}
    with tempfile.TemporaryDirectory() as temporary:
        for chosen in sys.argv[1:] or tables:
            tables[chosen](Path(temporary))
