"""Odd inputs that must not cost much more than their ordinary twins."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, error, output, records, write

from hmmtag.arrays import in_pieces
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.detect import decision
from hmmtag.corpus.tables import rows
from hmmtag.lexicon import files


@pytest.mark.heavy
def test_far_cells_of_a_sheet_keep_their_rows():
    import openpyxl

    book = openpyxl.Workbook()
    for place, value in {"A1": "id", "XFD1": "text", "XFD2": "Near.", "XFD1048576": "Far."}.items():
        book.active[place] = value
    book.save("far.xlsx")
    found = records("tag", "far.xlsx", "--to=jsonl")
    assert [(one["row"], one["words"][0]) for one in found] == [(1, "Near"), (1_048_575, "Far")]


@pytest.mark.heavy
def test_a_column_after_a_wide_gap_is_found_by_its_number():
    import openpyxl

    book = openpyxl.Workbook()
    for place, value in {"A1": "id", "IR1": "said", "A2": 7, "IR2": "Far."}.items():
        book.active[place] = value
    book.save("wide.xlsx")
    for number in 252, 2:  # the second is its place once the gap is closed
        assert output("tag", "wide.xlsx", "--text-column", number).startswith("Far/")


def test_a_quotation_mark_that_never_closes_is_found_within_the_limit(monkeypatch):
    monkeypatch.setattr(rows, "MAX_ROW", 1000)
    lines = iter(['1,"open\n', *["2,more\n"] * 10_000])
    assert next(rows.read_rows(lines, ",")).fault == rows.NEVER_CLOSED
    assert len(list(lines)) > 9000


def test_a_long_sentence_is_cut_into_pieces():
    assert in_pieces(np.array([2, 7, 3]), 3).tolist() == [2, 3, 3, 1, 3]


def test_a_hunspell_dictionary_is_no_lexicon():
    corpus, stems = write("corpus", "a/X b/Y\n"), write("en.dic", "3\ndog/SM\nrun/GS\ncat/SM\n")
    assert "Hunspell" in error("train", corpus, "--lexicon", stems)


def test_short_files_together_give_what_each_gives_alone():
    texts = [
        "It rained.\n\nWe stayed in, e.g. at home.\n",
        "No stop here",
        "\n\nA late start. Then more.",
    ]
    files = [write(f"in/{number}.txt", text) for number, text in enumerate(texts)]
    alone = [
        one | {"file": str(file)} for file in files for one in records("tag", file, "--to=jsonl")
    ]
    assert records("tag", "in", "--to=jsonl") == alone
    assert output("tag", "in", "--to=conllu").count("# newdoc") == len(files)


def test_the_short_cut_for_prose_changes_no_verdict(monkeypatch):
    texts = [
        case["text"]
        for file in CASES.glob("*.json")
        for case in json.loads(file.read_text(encoding="utf-8")).values()
        if isinstance(case, dict) and isinstance(case.get("text"), str) and "file" not in case
    ]
    reading = ReadOptions(tagged=False)
    quick = [
        text
        for text in texts
        if decision._is_plainly_prose(decision.Start(text, text, reading, "", print))
    ]
    monkeypatch.setattr(decision, "_is_plainly_prose", lambda start: False)
    assert len(quick) > 50
    assert {decision.layout_of(text, reading, "").format for text in quick} == {"text"}


@given(
    st.lists(st.lists(st.sampled_from(["a", "B c", "", " ", '"d"', "_"]), min_size=2, max_size=4))
)
def test_a_table_that_is_split_at_once_has_the_rows_that_cleaning_gives(table):
    lines = ["\t".join(row) for row in [["walks", "walk", "VERB"], *table]]
    layout = files.TableLayout("\t", 0, 1, (2,), width=3)
    if at_once := files._plain_table("\n".join(lines), 1, layout):
        cleaned = files.LexiconFile("lexicon", ReadOptions())._rows(lines, 1, layout)
        assert list(map(list, at_once)) == list(map(list, cleaned))
