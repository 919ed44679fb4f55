"""Tables of texts, and corpora that have been through a spreadsheet."""

import csv
import io
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import TRAIN, error, output, records, run, write

import hmmtag
from hmmtag import cli

SURVEY = (
    "Who,Age,Liked?,Disliked?,word\n"
    'R01,34,The soup.,"The wait,\nsadly.",-5\n'
    ",,,,\n"
    "R03,51,,Noise.,=1+1\n"
)
PIECES = ["Go", " home", ". ", ",", ";", "\t", '"', "\r\n", "\n", "  ", "é", "x" * 140_000]
CELLS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)


@pytest.mark.heavy
@settings(max_examples=60)
@given(st.lists(st.none() | CELLS, min_size=1, max_size=6), st.sampled_from(",;\t"))
def test_output_joins_to_its_table_in_pandas(models, texts, separator):
    import pandas

    rows = [[] if text is None else [f"k{n}", text] for n, text in enumerate([*texts, "End"])]
    with Path("in.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([["key", "text"], *rows])
    arguments = ["tag", "-q", "-m", str(models["baseline"]), "in.csv", "--keep-columns=key"]
    assert cli.run([*arguments, "-o", "out.csv"]) == cli.run([*arguments, "-o", "out.jsonl"]) == 0
    table = pandas.read_csv("in.csv", sep=separator, skip_blank_lines=False, keep_default_na=False)
    table.index += 1
    joined = pandas.read_csv("out.csv").join(table.add_suffix("_source"), on="row")
    assert (joined.key == joined.key_source).all()
    assert set(joined.row) == {n for n, row in enumerate(rows, 1) if row and row[1].strip()}
    for one in pandas.read_json("out.jsonl", lines=True, dtype=False).itertuples():
        assert [table.text[one.row][start:stop] for start, stop in one.spans] == one.words


def test_several_columns_and_kept_ones():
    flags = ["--text-column=3", "--text-column=disliked?", "--keep-columns=age,word", "--probs"]
    found = records("tag", *flags, "--to=jsonl", stdin=SURVEY)
    assert [(one["row"], one["column"], one["words"][1]) for one in found[:2]] == [
        (1, "Liked?", "soup"),
        (1, "Disliked?", "wait"),
    ]
    assert (found[-1]["row"], found[-1]["columns"]) == (3, {"Age": "51", "word": "=1+1"})
    header, *rows = csv.reader(io.StringIO(output("tag", *flags, "--to=csv", stdin=SURVEY)))
    assert header[5:] == ["probs", "confidence", "row", "column", "Age", "table_word"]
    assert (rows[0][7:], rows[-1][7:]) == (
        ["1", "Liked?", "34", "-5"],
        ["3", "Disliked?", "51", "'=1+1"],
    )
    for row in rows:
        assert f"{row[4]}:{row[6]}" in row[5].split(",")
    assert output("tag", *flags[:2], "--to=conllu", stdin=SURVEY).count("# newdoc") == 3


def test_all_columns_may_be_kept_and_the_output_read_back():
    output("tag", write("in.csv", 'id,text\n7,"Go\nhome"\n'), "--keep-columns=all", "-o", "out.csv")
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["id"], row["text"]) for row in csv.DictReader(file)] == [("7", "Go\nhome")] * 2
    assert [word for one in hmmtag.read_corpus("out.csv") for word, _ in one] == ["Go", "home"]


def test_wrong_options_list_the_columns():
    assert "3 'Liked?'" in error("tag", "--text-column=loved", stdin=SURVEY)
    assert "3 'Liked?'" in error("tag", "--text-column=9", stdin=SURVEY)
    assert "'age'" in error(
        "tag", "--text-column=3", "--keep-columns=x", "--to=csv", stdin=SURVEY, code=2
    )
    assert "--to csv" in error("tag", "--text-column=3", "--keep-columns=1", stdin=SURVEY, code=2)
    assert "no text has" in error("tag", "--keep-columns=1", "--to=csv", stdin="Go home", code=2)
    assert "--text-column" not in run("tag", stdin="Yes, go.\nNo, stay.\nWell, then.\n").stderr


@pytest.mark.parametrize(
    ("table", "first"),
    [
        ("Name\tWhat did you think?\nAnn\tGood food.\nBo\tBad food.\n", "Good"),
        ("Mood,Why\nsad,rain\nsad,wind\nglad,sun\nglad,tea\n", "rain"),
        ("Ann\tGood food.\nBo\tBad food.\n", "Good"),
        ('1\t"Good" food\n2\t"Bad food\n3\tNone\n', '"'),
        ("2024-01-05,Good food\n2024-01-06,Was it bad?\n", "Good"),
    ],
)
def test_a_header_is_told_from_a_first_row(table, first):
    found = records("tag", "--text-column=2", "--to=jsonl", stdin=table)
    assert (found[0]["row"], found[0]["words"][0]) == (1, first)


def test_stray_quotation_marks_are_reported():
    table = 'id,text\n1,Fine here.\n2,"Open\n3,Lost.\n4,Also lost'
    assert "in.csv:3: a quotation mark" in error("tag", write("in.csv", table))
    assert [one["row"] for one in records("tag", "in.csv", "--skip-bad", "--to=jsonl")] == [1, 3, 4]
    assert "in.csv:3: a cell seems" in run("tag", write("in.csv", table + '"')).stderr


def test_annotate_takes_empty_cells_and_refuses_mappings(english):
    assert list(map(len, english.annotate([None, "Go.", float("nan")]))) == [0, 1, 0]
    for texts in {"a": "Go."}, [{"text": "Go."}]:
        with pytest.raises(hmmtag.InputError, match="mapping"):
            list(english.annotate(texts))


def test_a_text_that_is_also_a_folder_s_name_is_a_text():
    write("secret.txt", "Zorbs zorbs zorbs.")

    def has_read(unlabelled):
        tagger = hmmtag.train(hmmtag.read_corpus(TRAIN), unlabelled=unlabelled)
        return "zorbs" in tagger._model.symbols

    assert not has_read([".", "It rained."]) and not has_read(["It rained.", "."])
    assert has_read(["."]) and has_read(["It rained.", Path()])


def test_a_sorted_corpus_is_put_back_in_order():
    output("convert", TRAIN, "-o", "corpus.csv")
    header, *rows = Path("corpus.csv").read_text(encoding="utf-8").splitlines()
    assert "back in order" not in run("train", "corpus.csv").stderr
    random.Random(0).shuffle(rows)
    write("sorted.csv", "\n".join([header, *rows]))
    assert list(hmmtag.read_corpus("sorted.csv")) == list(hmmtag.read_corpus(TRAIN))
    assert "back in order" in run("train", "sorted.csv").stderr


def test_a_rare_penn_tag_is_no_slip():
    corpus = write("penn", "which/WDT who/WP ran/VBD\n" * 500 + "all/PDT whose/WP$ ran/VBD\n")
    assert "slip" not in run("train", corpus).stderr


@pytest.mark.parametrize(("slip", "meant"), [("VREB", "VERB"), ("Noun", "NOUN"), ("PUNT", "PUNCT")])
def test_a_slip_in_a_tag_is_warned_of(slip, meant):
    notes = run("train", TRAIN, write("more", f"a/DET b/SYM\nc/{slip} ./PUNCT")).stderr
    assert (
        f"'{slip}' (uses: 1, the first in the sentence at more:2) may be a slip for '{meant}'"
        in notes
    )
    assert notes.count("slip") == 1


@pytest.mark.parametrize("to", ["vertical", "csv", "jsonl", "conllu"])
@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("en", "He saw the saws."),
        ("en", "is was are"),
        ("de", "Häuser und HÄUSER"),
        ("ja", "猫がいた。"),
    ],
)
def test_what_was_written_is_read_back_right(model, text, to):
    flags = ["-m", model, "--also=lemma", "--to=jsonl"]
    (expected,) = records("tag", *flags, stdin=text)
    written = output("tag", "-m", model, "--also=all", "--to", to, stdin=text)
    for command in ["tag", *flags], ["convert", "--to=jsonl"]:
        (found,) = records(*command, stdin=written)
        assert (found["words"], found["tags"]) == (expected["words"], expected["tags"])


def test_half_an_emoji_is_left_out_with_a_note():
    done = run("tag", write("a.jsonl", '{"text": "Nice \\ud83d"}\n'))
    assert done.stdout.startswith("Nice/") and "half an emoji: 1" in done.stderr
