"""Learning from raw text."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import TEST, TRAIN, error, output, words_of, write

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.sentences import tagged_batches
from hmmtag.storage import locations
from hmmtag.training.taught_counts import sharpen

TEXT = "The zorbs sell fish. We saw the zorbs, approx. ten. Write to ann@example.org now.\n\n" * 60


def test_the_hmm_learns_new_words_but_known_still_means_the_corpus():
    output("train", TRAIN, "-o", "plain")
    output(
        "train", TRAIN, "--unlabelled", "-", "--unlabeled", write("more", "Go home."), stdin=TEXT
    )
    model = locations.load("model.hmmtag").model
    assert "zorbs" in model.symbols and not any("@" in word for word in model.symbols)
    tagger = hmmtag.load("model.hmmtag")
    assert not next(tagger.annotate([["zorbs"]]))[0][0].known
    assert words_of(tagger.tag_text("Add approx. two")) == [["Add", "approx.", "two"]]
    assert tagger.score(["The", "zorbs"]) > hmmtag.load("plain").score(["The", "zorbs"])

    taught, plain = (json.loads(output("eval", TEST, "--json", *m)) for m in ([], ["-m", "plain"]))
    assert taught["baseline"] == plain["baseline"] and "unlabelled" in taught["signature"]
    assert taught["unknown"]["tokens"] == plain["unknown"]["tokens"]
    for command in ["sample"], ["inspect", "model.hmmtag"], ["reestimate", "more", "-o", "em"]:
        assert output(*command)


def test_an_update_keeps_what_was_taught():
    output("train", TRAIN, "--unlabelled", write("text", TEXT))
    output("train", "-", "--update=model.hmmtag", "-o", "updated", stdin="Zounds/NEW fish/NOUN")
    assert {"zorbs", "Zounds"} <= set(locations.load("updated").model.symbols)


def test_python_takes_paths_and_texts():
    corpus, path = list(hmmtag.read_corpus(TRAIN)), write("text", TEXT)
    sources = "text", path, [path], [TEXT], iter(TEXT.split("\n\n"))
    assert len({hmmtag.train(corpus, unlabelled=one).__reduce__()[1] for one in sources}) == 1


def test_a_crf_keeps_its_clusters():
    output("train", TRAIN, "--method=crf", "--unlabelled", write("text", TEXT))
    assert "zorbs" in locations.load("model.hmmtag").model.clusters.rows
    assert json.loads(output("eval", TEST, "--json"))["accuracy"] > 0.9


@pytest.mark.parametrize(
    ("flags", "message", "code"),
    [
        ([TRAIN, "--unlabelled=absent"], "absent", 1),
        ([TRAIN, "--unlabelled=empty"], "no words", 1),
        (["many", "--unlabelled=empty"], "limit of 150", 1),
        ([TRAIN, "--unlabelled=empty", "--method=maxent"], "does not apply", 2),
        ([TRAIN, "--unlabelled=empty", "--update=en"], "drop --update", 2),
    ],
)
def test_what_it_refuses(flags, message, code):
    write("empty", "")
    write("many", " ".join(f"w/T{n}" for n in range(200)))
    assert message in error("train", *flags, code=code) and not Path("model.hmmtag").exists()


def test_guessed_words_are_shared_out_by_squares():
    builder = CountsBuilder()
    sentences = [[(word, tag)] for word in ("new", "old") for tag in "AAAB"]
    builder.add_batch(Batch.joined(list(tagged_batches(sentences, None))))
    counts = sharpen(builder.counts(), np.array([False, True]))
    assert (counts.words, counts.tags) == (["new", "old"], ["A", "B"])
    assert counts.weight == pytest.approx([3.6, 0.4, 3, 1], abs=0.2)  # 4 uses, as 9 to 1
