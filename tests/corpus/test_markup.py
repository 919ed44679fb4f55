import html
import json
import random
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import error, output, records, run, write

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.documents.flow import Flow
from hmmtag.corpus.documents.html import read_html
from hmmtag.corpus.input import source
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline.batching import batches_of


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
        ('<!DOCTYPE d [<!ENTITY e SYSTEM "secret">]><d>a &e; b</d>', ["a b"]),
        ("<html><p>cut <b short", ["cut"]),
        ("<p>Rain<a role='doc-noteref'>1</a> on the 1<sup>st</sup></p>", ["Rain on the 1st"]),
        (
            "<p>a</p><SCRIPT>x='<p>'</script foo><title>b <i>c</i></title><iframe><p>d",
            ["a", "b c", "d"],
        ),
        ("<p>a<!-->b<!-- c -- > --!>d<![if x]>e</p>", ["abde"]),
        ("<p>one\n\ntwo</p><pre>Three\n\nFour</pre>", ["one two", "Three", "Four"]),
        ("<doc>Fish & chips</doc><doc>Tea</doc>", ["Fish & chips", "Tea"]),
        ("<doc>No&nbsp;end\n\nNext one</doc>", ["No end", "Next one"]),
        (
            "<TEI><p>We <choice><sic>sae</sic><corr>saw</corr></choice><note>At noon.</note> it\n"
            "<del>not</del> to\n <lb break='no'/>day.</p></TEI>",
            ["We saw it today .", "At noon ."],
        ),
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


def read(text, name="markup"):
    reader = Reader([write("page", text)], ReadOptions(name, tagged=False))
    return Batch.joined(list(batches_of(reader.blocks())))


PIECES = [
    "<p>", "</p>", "<b>", "</b>", "<br>", " < ", " > ", "\n", "&amp;", " & ", "<!--", "-->",
    "<!-->",
    "<a href='x>y'>", "</a> ", "<script>", "</script>", "<style >", "</STYLE>", "<?x>", "</>",
    "<![x]>", "<!DOCTYPE x>", "<img src=a/>", "&eacute;", "&eacute ", "&#233;", "<li>", "\r\n",
]  # fmt: skip
PAGES = st.lists(st.sampled_from([*PIECES, *[" word ", "é", " Ж"] * 4]), max_size=25).map("".join)


@pytest.mark.heavy
@given(PAGES)
def test_the_text_is_what_html5lib_finds(text):
    import html5lib

    def text_of(element):
        is_text = isinstance(element.tag, str) and element.tag not in ("script", "style")
        inside = (element.text or "") + "".join(map(text_of, element)) if is_text else ""
        return inside + (element.tail or "")

    expected = text_of(html5lib.parse(f"<body>{text}", namespaceHTMLElements=False))
    assert "".join(read(f"<body>{text}").words.tolist()) == "".join(expected.split())


@pytest.mark.parametrize("name", ["html", "markup"])
@given(
    st.lists(st.sampled_from(["Ж", "word", "é😀", "a&amp;b", "&#233;t", "<b>in</b>"]), min_size=1)
)
def test_every_word_is_read_and_its_span_holds_it(name, words):
    text = "\n<doc>" + "".join(f"<x y='é'>{word}</x>\r\n<!-- é -->" for word in words) + "</doc>"
    batch = read(text, name)
    expected = [html.unescape(word).replace("<b>", "").replace("</b>", "") for word in words]
    assert "".join(batch.words.tolist()) == "".join(expected)
    assert [html.unescape(text[start:stop]) for start, stop in batch.spans] == batch.words.tolist()


@pytest.mark.parametrize(
    ("rest", "note"),
    [
        ("<script>a b c", "page.html:2: a <script> never closes, so 13 characters"),
        ("<!-- a b c", "page.html:2: a comment never closes, so 10 characters"),
        ("<a href='x>a b c", "page.html:2: a tag never closes, so 16 characters"),
        ("<a href='x>a</a> <a href='y'>", "page.html:2: an unclosed quote"),
    ],
)
def test_hidden_text_is_reported(rest, note):
    done = run("tag", write("page.html", f"<p>Rain</p>\n{rest}"))
    assert done.stdout.startswith("Rain/") and note in done.stderr


@pytest.mark.parametrize("fault", ["&", "& <br>", "<hi>&</p><p>", "<a b=c>&"])
def test_broken_xml_is_read_loosely_from_the_fault_on(fault):
    text = f"<?xml version='1.0'?>\n<TEI><p>Café fish {fault} chips<del>no</del> now</p></TEI>"
    done = run("tag", write("page.xml", text), "--to=jsonl")
    found = [json.loads(line) for line in done.stdout.splitlines()]
    words = [text[start:stop] for one in found for start, stop in one["spans"]]
    assert words == ["Café", "fish", "&", "chips", "now"]
    assert "page.xml:2: this XML is broken" in done.stderr
    assert "page.xml:2: this XML is broken" in error("tag", "page.xml", "--to=tei")


def test_no_entity_is_expanded():
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    done = run("tag", stdin=f'<!DOCTYPE d [<!ENTITY e0 "ha">{laughs}]><d>Go &e12;</d>')
    assert done.stdout == "Go/VERB\n" and "never expanded: 1" in done.stderr


@pytest.mark.parametrize(
    "unit",
    ["<div>", "<a ", "<a b='", "<!--", "<![CDATA[", "<!DOCTYPE x [", "&#", "</", "<?", "<a b=c/ "],
)
def test_time_is_linear(unit):
    """Quadratic time would take many times the limit that `output` sets for any command."""
    text = f"<p>first</p>{unit * (500_000 // len(unit))}"
    printed = output("convert", "--format=html", "--to=jsonl", stdin=text)
    assert json.loads(printed.partition("\n")[0])["words"] == ["first"]


def test_reading_does_not_depend_on_chunks(monkeypatch):
    path = write(
        "page", "<p>One &amp; two</p>\n<script>a='x</p>'</script><!-- y</p> --><li>z</li>" * 20
    )

    def contents():
        batches = list(batches_of(Reader([path], ReadOptions("markup", tagged=False)).blocks()))
        return len(batches), [
            pair for one in batches for pair in zip(one.words.tolist(), one.spans.tolist())
        ]

    _, whole = contents()
    monkeypatch.setattr(source, "CHUNK_BYTES", 17)
    monkeypatch.setattr("hmmtag.corpus.reader.SAMPLE", 50)
    monkeypatch.setattr("hmmtag.corpus.documents.flow.ENOUGH", 20)
    batches, chunked = contents()
    assert batches > 1 and chunked == whole


CHILDREN = {
    "div": "p ul dl table select div h2", "p": "span b", "span": "b", "b": "", "h2": "span",
    "ul": "li", "li": "p ul span", "dl": "dt dd", "dt": "span", "dd": "p dl span",
    "table": "caption thead tbody tfoot", "caption": "span", "thead": "tr", "tbody": "tr",
    "tfoot": "tr", "tr": "td th", "td": "p table span", "th": "span",
    "select": "option optgroup", "optgroup": "option", "option": "",
}  # fmt: skip
HOLD_TEXT = "div p span b h2 li dt dd caption td th option"
NEED_NO_END = "p li dt dd caption thead tbody tfoot tr td th option optgroup"


@pytest.mark.heavy
def test_hidden_elements_end_where_a_browser_ends_them():
    import html5lib

    def element(name, draw, numbers, depth):
        children = draw.choices(CHILDREN[name].split() or [""], k=2 if depth < 5 else 0)
        inside = f" w{next(numbers)} " * (name in HOLD_TEXT.split())
        inside += "".join(element(one, draw, numbers, depth + 1) for one in children if one)
        end = "" if name in NEED_NO_END.split() and draw.random() < 0.7 else f"</{name}>"
        return f"<{name}{' hidden' * (draw.random() < 0.2)}>{inside}{end}"

    def shown(node):
        inside = (shown(child) + (child.tail or "") for child in node)
        return "" if "hidden" in node.attrib else (node.text or "") + "".join(inside)

    for seed in range(1000):
        page = "<!doctype html>" + element("div", random.Random(seed), count(), 0)
        flow = Flow("page", Omissions(), print)
        list(read_html([page], flow))
        ours = "".join(part.text for part in flow.parts(is_last=True))
        assert ours.split() == shown(html5lib.parse(page)).split(), page
