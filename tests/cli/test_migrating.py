"""What docs/migrating.md claims of other taggers' files."""

from pathlib import Path

import pytest
from support import error, output, records, run, write


@pytest.mark.parametrize(
    "content",
    [
        "back\tNN back\tJJ back\nzorbs\tVBZ zorb\n",  # TreeTagger
        "back\tNN\tJJ\nzorbs\tVBZ\n",  # HunPos
        "back\tNN JJ\nzorbs\tVBZ\n",
        "\ufeffWord,Tag\r\nback,NN\r\nback,JJ\r\n\r\nzorbs,VBZ\r\n",
        'My list;\n"POS";"Word";"Note"\n"NN JJ";"back";"a; b"\n"VBZ";"zorbs";\n',
    ],
)
def test_lexicons(content):
    flags = ("-m", "en-penn", "--lexicon", write("lexicon", content), "--format=tokens")
    assert "skipped" not in run("tag", *flags, stdin="a").stderr
    (record,) = records("tag", *flags, "--to=jsonl", "--probs", "--exact", stdin="They back zorbs")
    assert list(map(set, record["probs"][1:])) == [{"NN", "JJ"}, {"VBZ"}]


def test_unusable_entries_are_skipped_with_one_note():
    write("lexicon", "back\tNOUN\nzorb\tNN\nalone\n")
    done = run("tag", "-m", "en", "--format=tokens", "--lexicon=lexicon", stdin="They back it")
    (note,) = done.stderr.splitlines()
    assert "lexicon:2: the model has no tag 'NN'" in note and note.endswith("skipped: 2")
    assert "back/NOUN" in done.stdout
    for content in ("", "zorb\tNN", "alone"):
        assert "no entry is usable" in error("tag", "--lexicon", write("lexicon", content))


@pytest.mark.parametrize("flags", [[], ["--format=vertical"]])
def test_kept_tags_may_be_candidates_or_have_lemmas(flags):
    command = ("tag", "-m", "en-penn", "--keep-tags", *flags)
    text = "They\nback\tNN\tVBP\nit\n\nThe\nback\tVBP\tNN\n\nThe\nback\tVBP rear\n\n"
    rows = [line.split("\t") for line in output(*command, "--also=lemma", stdin=text).split("\n")]
    assert [row[1:] for row in rows if row[0] == "back"] == [
        ["VBP", "back"],
        ["NN", "back"],
        ["VBP", "rear"],
    ]


def test_a_treetagger_corpus_teaches_tags_and_lemmas():
    corpus = "The\tDT\tthe\ndogs\tNNS\tdog\nran\tVVD\trun\n.\tSENT\t.\n" * 3
    output("train", write("corpus", corpus), "--also=lemma", "-o", "model")
    write("input", "<text>\n<p>\nThe\ndogs\nran\n.\n</p>\n</text>\n")
    output("tag", "-m", "model", "--preserve", "--also=lemma", "input", "-o", "output")
    assert Path("output").read_text() == f"<text>\n<p>\n{corpus[: len(corpus) // 3]}</p>\n</text>\n"


def test_hunpos_files():
    output("train", "-", "-o", "model", stdin="The\tDT\ndog\tNN\n\nIt\tPRP\nran\tVBD\n\n")
    tags = output("tag", "-m", "model", "--format=vertical", stdin="The\ndog\n\nIt\nran\n\n")
    assert tags == "The\tDT\ndog\tNN\n\nIt\tPRP\nran\tVBD\n\n"


def test_lemmas_are_escaped_among_markup():
    rows = "<s>\nR&amp;D\n&amp;\n&lt;\n</s>\n"
    written = output("tag", "--preserve", "--also=lemma", "--format=vertical", stdin=rows)
    assert [row.split("\t")[-1].lower() for row in written.split("\n")[1:4]] == [
        "r&amp;d",
        "&amp;",
        "&lt;",
    ]
    again = output("tag", "--keep-tags", "--also=lemma", "--to=jsonl", stdin=written)
    assert '"&", "<"], "known"' in again
