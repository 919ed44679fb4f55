import html
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import output, records, write

from hmmtag.corpus import source
from hmmtag.corpus.block import Block, Layout, Reading
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline.reading import batch_of, batches_of
from hmmtag.segmentation.segmenter import Segmenter


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        (
            "<h1>News</h1><p>A <i>big</i>ger\nboat &lt;sank&gt;</p>",
            ["News", "A bigger boat < sank >"],
        ),
        ("<ul><li>tea<li>milk</ul><style>p{}</style><!-- <p>no -->", ["tea", "milk"]),
        ('<p title="a<b">1 < 2 at AT&T<br>Next</p>', ["1 < 2 at AT&T", "Next"]),
        (
            "<?xml version='1.0'?><d><t>Boats</t>\n<a>By <x>Ann</x> Lee</a></d>",
            ["Boats", "By Ann Lee"],
        ),
        ("<d><![CDATA[a <b> c]]></d>", ["a < b > c"]),
        ('<!DOCTYPE d [<!ENTITY e SYSTEM "secret">]><d>a &e; b</d>', ["a & e ; b"]),
        ("<html><p>cut <b short", ["cut < b short"]),
    ],
)
def test_what_is_read(text, sentences):
    write("secret", "leak")
    assert [" ".join(one["words"]) for one in records("tag", "--to=jsonl", stdin=text)] == sentences


def test_spans_point_into_the_source():
    text = "<html>\r\n<p>Caf&eacute;s &amp; <b>bars</b>\r\nisn&#39;t</p>"
    (record,) = records("tag", "--to=jsonl", stdin=text)
    assert [text[a:b] for a, b in record["spans"]] == [
        "Caf&eacute;s",
        "&amp;",
        "bars",
        "is",
        "n&#39;t",
    ]


PIECES = [
    "<p>", "</p>", "<b", ">", "<", " ", "\n", "word", "&amp;", "&", "&#", "<!--", "-->", "='", '"',
    "<![CDATA[", "]]>", "<![", "<script>", "</script>", "<?", "</", "<!DOCTYPE x [", "]>",
]  # fmt: skip


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_any_markup_gives_words_that_their_spans_hold(text):
    batch = batch_of(Block(text, Layout("markup"), "page", 1, 0), Segmenter())
    for word, (start, stop) in zip(batch.words.tolist(), batch.spans if batch.size else ()):
        span = text[start:stop]
        assert word in (span, html.unescape(span)) or "<" in span or "]]>" in span or "&" in span


@pytest.mark.parametrize(
    "unit",
    ["<div>", "<a ", "<a b='", "<!--", "<![CDATA[", "<!DOCTYPE x [", "&#", "</", "<?", "<a b=c/ "],
)
def test_time_is_linear(unit):
    """Quadratic time would take many times the limit that `output` sets for any command."""
    text = f"<p>first</p>{unit * (500_000 // len(unit))}"
    printed = output("convert", "--format=markup", "--to=jsonl", stdin=text)
    assert json.loads(printed.partition("\n")[0])["words"] == ["first"]


def test_reading_does_not_depend_on_chunks(monkeypatch):
    path = write(
        "page", "<p>One &amp; two</p>\n<script>a='x</p>'</script><!-- y</p> --><li>z</li>" * 20
    )

    def contents():
        batches = list(batches_of(Reader([path], Reading("markup", tagged=False)).blocks()))
        return len(batches), [
            pair for one in batches for pair in zip(one.words.tolist(), one.spans.tolist())
        ]

    _, whole = contents()
    monkeypatch.setattr(source, "CHUNK_BYTES", 17)
    monkeypatch.setattr("hmmtag.corpus.reader.SAMPLE", 50)
    batches, chunked = contents()
    assert batches > 1 and chunked == whole
