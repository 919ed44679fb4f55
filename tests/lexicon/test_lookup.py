"""The stored lexicon, against plain dictionaries of the same rows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hmmtag.arrays import code_points
from hmmtag.lexicon.building import LexiconBuilder
from hmmtag.lexicon.files import RowColumns
from hmmtag.lexicon.trie import Trie
from hmmtag.spelling import lowered
from hmmtag.storage.packed_lexicon import StoredLexicon

WORDS = st.text("abAİıßẞǅé 𐐀", min_size=1, max_size=8)
ROWS = st.lists(
    st.tuples(WORDS, WORDS | st.just("_"), st.sampled_from("NV_"), st.sampled_from(["x", "y:12"])),
    min_size=1,
    max_size=30,
)


def lexicon_of(*sources):
    builder = LexiconBuilder()
    for rows in sources:
        builder.add_source([RowColumns(*map(list, zip(*rows)))])
    return StoredLexicon.of(builder.tables(), builder.form_count)


@given(st.sets(st.text("ab𐐀", max_size=5), min_size=1), st.text("ab𐐀c", max_size=12))
def test_the_trie_finds_every_string_at_every_place(strings, text):
    strings = sorted(strings)
    trie = Trie.of(strings)
    assert list(trie) == strings
    hits = trie.search(code_points(text + "\0"), np.arange(len(text)))
    assert sorted(zip(*(column.tolist() for column in hits))) == [
        (start, start + len(string), number)
        for start in range(len(text))
        for number, string in enumerate(strings)
        if text.startswith(string, start)
    ]


@given(ROWS, ROWS)
def test_every_row_comes_back_once_under_its_source(first, second):
    lexicon = lexicon_of(first, second)
    assert [sorted(lexicon.tables.rows(n)) for n in (0, 1)] == [sorted({*first}), sorted({*second})]
    assert lexicon.tables.rows_per_source() == [len({*first}), len({*second})]
    assert lexicon.form_count == len({row[0] for row in first + second})


@given(ROWS)
def test_a_listed_word_is_found_with_all_its_rows_and_no_others(rows):
    def small(word):
        return lowered(word[0]) + word[1:]

    lexicon = lexicon_of(rows)
    for word, *_ in rows:
        expected = sorted({row for row in rows if small(row[0]) == small(word)})
        assert sorted(lexicon.rows_for(word)) == expected


@pytest.mark.parametrize(
    ("word", "lemmas"),
    [
        ("äpfel", [("", "Apfel")]),
        ("ÄPFEL", [("", "Apfel")]),
        ("A\u0308pfel", [("", "Apfel")]),
        ("aufgemacht", [("", "aufmachen")]),
        ("Winteräpfel", [("Winter", "Apfel")]),
        ("Obstbaumäpfel", [("Obst", "Baumapfel")]),
        ("WEISS", [("", "wissen")]),
        ("живешь", [("", "жить")]),
        ("живё\u0301шь", [("", "жить")]),
        ("Xäpfel", []),
        ("Äpfe", []),
        ("", []),
    ],
)
def test_other_spellings_and_last_parts(word, lemmas):
    pairs = [
        ("Äpfel", "Apfel"), ("Baumäpfel", "Baumapfel"), ("aufgemacht", "aufmachen"),
        ("weiß", "wissen"), ("живёшь", "жить"),
    ]  # fmt: skip
    lexicon = lexicon_of([(form, lemma, "X", "_") for form, lemma in pairs])
    assert lexicon.lemmas(lexicon.matches([word])) == lemmas


def test_regular_words_share_a_paradigm():
    stems = [first + second + "lk" for first in "bcdfg" for second in "aeiou"]
    rows = [(stem + end, stem, "V", end or "_") for stem in stems for end in ("", "s", "ed")]
    tables = lexicon_of(rows).tables
    assert (tables.stems.size, len(tables.patterns), len(tables.cell_key)) == (25, 1, 3)


def test_a_lexicon_in_simplified_chinese_serves_traditional_text():
    lexicon = lexicon_of([("图书馆", "图书馆", "n", "_")])
    assert lexicon.lemmas(lexicon.matches(["圖書館"])) == [("", "圖書館")]


def test_many_searches_find_what_each_finds_alone():
    trie, text = Trie.of(["a", "ab", "abc", "b𐐀", "c"]), code_points("abcb𐐀ca" * 100 + "\0")
    starts = np.arange(len(text) - 1)
    together = sorted(zip(*(column.tolist() for column in trie.search(text, starts))))
    alone = (trie.search(text, starts[at : at + 1]) for at in starts)
    assert together == [
        (at, *hit) for at, hits in enumerate(alone) for hit in zip(hits.stop, hits.string)
    ]
