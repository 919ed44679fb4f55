"""The speed of calls from Python."""

import statistics
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import hmmtag
from scripts.corpora import header, paragraphs_of, per_second, read, row, treebank_path, words_of
from scripts.measuring.peers import PEERS, trained
from scripts.measuring.timing import HMMTAG, Command, medians, seconds

ROUNDS = 5


def each(call: Callable[[object], object], items: Sequence[object]) -> None:
    for item in items:
        call(item)


def loops(model: Path) -> None:
    peer_model = model.with_name("peer")
    trained("NLTK TnT", read("English UPOS", "train"), peer_model)
    header("`tagger.tag` in a loop", "Freshly loaded", "Once warm", "NLTK TnT, freshly loaded")
    for name in ("Brown", "English UPOS"):
        sentences, rounds = words_of(read(name, "test")), []
        for _ in range(2 * ROUNDS):  # Each round times all three, so a slow spell falls on all.
            tagger, peer = hmmtag.load(model), PEERS["NLTK TnT"](peer_model)
            fresh, warm = (seconds(each, tagger.tag, sentences) for _ in range(2))
            rounds.append((fresh, warm, seconds(peer.tag, sentences)))
        times = map(statistics.median, zip(*rounds))
        row(name, *(per_second(sum(map(len, sentences)), time) for time in times))


def annotating(model: Path, texts: list[str]) -> None:
    path = model.with_name("texts")
    path.write_text("\n\n".join(texts), encoding="utf-8")
    header(f"{len(texts):,} short texts", "`annotate`, s", "Command line, s", "Ratio")
    for probs in (False, True):
        command = Command([*HMMTAG, "tag", "-m", model, *["--probs"] * probs], path)
        theirs = medians({"tag": command}, ROUNDS)["tag"].seconds
        runs = (
            seconds(list, hmmtag.load(model).annotate(texts, probs=probs)) for _ in range(ROUNDS)
        )
        ours = statistics.median(runs)
        row("Tags and probabilities" if probs else "Tags", ours, theirs, ours / theirs)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        saved, corpus = Path(temporary) / "model", treebank_path("en_ewt", "train")
        hmmtag.train(hmmtag.read_corpus(corpus)).save(saved)
        short_texts = [text for paragraph in paragraphs_of(corpus) for text in paragraph][:10_000]
        loops(saved)
        annotating(saved, short_texts)
