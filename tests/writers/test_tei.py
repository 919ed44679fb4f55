import random
import re
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import CORPORA, TEST, error, needs_corpora, output, records, run, write

HEADER = (
    "<teiHeader><fileDesc><titleStmt><title>The title</title></titleStmt><publicationStmt><p>None"
    "</p></publicationStmt><sourceDesc><p>None</p></sourceDesc></fileDesc></teiHeader>"
)
WORDS = [
    "the",
    "dog",
    "café",
    "isn't",
    "R&amp;D",
    "na&#239;ve",
    "ran",
    "Mr.",
    "well-known",
    ",",
    ".",
]
ADDED = re.compile(rb"</?(?:tei:)?(?:w|pc)\b[^<>]*>")


def document(body, encoding="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<!-- <p> -->\n'
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0">{HEADER}<text><body>{body}</body></text></TEI>\n'
    )


def phrase(draw, depth=0):
    """Text in which elements open and close anywhere, inside words too."""
    parts = []
    for _ in range(draw.randint(1, 6)):
        kind = draw.random()
        if kind < 0.55 or depth > 2:
            parts.append(draw.choice(WORDS))
        elif kind < 0.8:
            name = draw.choice(["hi", "hi", "emph", "persName", "unclear", "note", "del"])
            parts.append(f"<{name}>{phrase(draw, depth + 1)}</{name}>")
        else:
            parts.append(draw.choice([
                '\n<lb break="no"/>', "<lb/>", '<pb n="a>b"/>', "<![CDATA[a <b> & c]]>",
                "<![CDATA[x]]>", "<!-- w -->", "<?pi <p?>", "<g>x</g>", "<idno>an ID</idno>",
                "<choice><sic>teh</sic><corr>the</corr></choice>",
            ]))  # fmt: skip
        parts.append(draw.choice(["", " ", " ", "\n  "]))
    return "".join(parts)


def generated(seed, paragraphs):
    draw = random.Random(seed)
    return "\n".join(f"<p>{phrase(draw)}</p>" for _ in range(paragraphs))


def tagged_in_place(content, *options):
    done = run("tag", write("in.xml", content), "--to=tei", "-o", "out.xml", *options)
    return Path("out.xml").read_bytes(), done.stderr


@pytest.mark.parametrize(
    ("encoding", "line_end", "paragraphs"),
    [("UTF-8", "\n", 4000), ("ISO-8859-1", "\r\n", 300), ("UTF-16", "\r", 300)],
)
def test_taking_the_tokens_out_gives_the_input_and_a_second_run_adds_nothing(
    encoding, line_end, paragraphs
):
    text = document(generated(paragraphs, paragraphs), encoding).replace("\n", line_end)
    once, _ = tagged_in_place(text.encode(encoding), "--also=all", "--jobs=2")
    assert once.startswith("".encode(encoding))
    assert ADDED.sub(b"", once.decode(encoding).encode()).decode() == text
    assert len(ElementTree.fromstring(once).findall(".//{*}w")) > paragraphs
    assert tagged_in_place(once, "--also=all")[0] == once


@pytest.mark.parametrize(
    ("source", "wrapped"),
    [
        ("<hi>T</hi>he", "<w><hi>T</hi>he</w>"),
        ("<hi>dog</hi>.", "<hi><w>dog</w></hi><pc>.</pc>"),
        ('re\n <lb break="no"/>ad', '<w>re\n <lb break="no"/>ad</w>'),
        ("un<hi>do it</hi>", '<w part="I">un</w><hi><w part="F">do</w> <w>it</w></hi>'),
        ("a<emph>n</emph>d", '<w part="I">a</w><emph><w part="M">n</w></emph><w part="F">d</w>'),
        ("R&amp;D <![CDATA[dog]]>", "<w>R&amp;D</w> <w><![CDATA[dog]]></w>"),
        ("dog<note>A cat</note> ran", "<w>dog</w><note><w>A</w> <w>cat</w></note> <w>ran</w>"),
    ],
)
def test_where_the_elements_go(source, wrapped):
    written, _ = tagged_in_place(document(f"<p>{source}</p>"))
    assert re.sub(' (pos|lemma)=".*?"', "", written.decode()) == document(f"<p>{wrapped}</p>")


def test_an_editor_s_tokens_are_kept_and_get_what_they_lack():
    body = '<p><w>They</w> <w pos="mine" >ran</w> <w>well-known</w> <w>isn\'t</w><pc>.</pc></p>'
    written = tagged_in_place(document(body))[0].decode()
    assert '<w pos="PRON" lemma="they">They</w> <w pos="mine" lemma="run" >ran</w>' in written
    assert 'lemma="well-known">well-known</w> <w pos="AUX+PART" lemma="be+not">' in written
    assert '<pc pos="PUNCT">.</pc>' in written and "<title>The title</title>" in written


def test_text_stays_bare_where_no_token_may_stand():
    body = '<p>Go <idno>to it</idno> <mi xmlns="urn:math">x y</mi></p>'
    written, notes = tagged_in_place(document(body))
    assert len(ADDED.findall(written)) == 2 and "allows no <w>: 4" in notes


def test_prefixes_and_other_xml():
    prefixed = '<tei:TEI xmlns:tei="http://www.tei-c.org/ns/1.0"><tei:p>Go</tei:p></tei:TEI>'
    assert b'<tei:w pos="VERB" lemma="go">Go</tei:w>' in tagged_in_place(prefixed)[0]
    assert b'<desc><w pos="VERB" lemma="go">' in tagged_in_place("<doc><desc>Go</desc></doc>")[0]
    assert (
        tagged_in_place("<doc> <!-- no words --> </doc>\r\n")[0]
        == b"<doc> <!-- no words --> </doc>\r\n"
    )
    assert "-o FOLDER/" in error("tag", "in.xml", write("b.txt", "Go"), "--to=tei", code=2)


def test_other_input_becomes_a_new_document():
    text = 'A <b> & "c" isn\'t \x07 new.\n\nGo!'
    root = ElementTree.fromstring(output("tag", "--to=tei", stdin=text))
    assert ["".join(one.itertext()) for one in root.findall(".//{*}s")] == text.replace(
        "\x07", "\ufffd"
    ).split("\n\n")
    assert len(root.findall(".//{*}div/{*}p")) == 2
    assert [one.get("join") for one in root.findall(".//{*}s")[1]] == ["right", None]
    again = records(
        "tag", write("new.xml", output("tag", TEST, "--to=tei")), "--to=jsonl", "--surface"
    )
    direct = records("tag", TEST, "--to=jsonl", "--surface")
    assert [one["words"] for one in again] == [one["words"] for one in direct]


@pytest.mark.heavy
@needs_corpora
def test_valid_input_stays_valid_and_new_documents_are_valid():
    from lxml import etree

    schema = etree.RelaxNG(file=str(CORPORA.parent / "schemas" / "tei_all.rng"))
    table = write("t.csv", "id,text,more\n1,Go home.,It's <new>.\n")
    source = document(generated(1, 500)).encode()
    for content in (
        source,
        tagged_in_place(source, "--also=all")[0],
        output("tag", table, TEST, "--to=tei", "--also=all").encode(),
        output("tag", "--to=tei").encode(),
    ):
        schema.assertValid(etree.fromstring(content))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("<choice><am>~</am><ex>and</ex></choice> so", "and so"),
        ("<choice><orig>vse</orig><sic>vze</sic></choice> it", "vse it"),
        ("<choice><corr>the</corr><sic>teh</sic><reg>ye</reg></choice>", "the"),
        ("<choice><sic><unclear>a</unclear></sic><abbr>b</abbr></choice>", "a"),
        ("<subst><add>lamp</add><add>lump</add></subst>", "lamp lump"),
        ("wo<subst><del>o</del><add>r</add></subst>d", "word"),
        ("<cit><quote>Go</quote><ref>Mark</ref></cit>", "Go Mark"),
        ("a <app><rdgGrp><rdg>lamp</rdg><rdg>lump</rdg></rdgGrp><rdg>limp</rdg></app>", "a lamp"),
        ("a <app><lem/><rdg>very</rdg></app> good one", "a good one"),
        ('a pro-<lb break="no"/>mise, Anglo-<lb break="no"/>Saxon', "a promise , Anglo - Saxon"),
    ],
)
def test_one_alternative_is_read_and_neighbours_stay_apart(source, words):
    found = records("tag", write("in.xml", document(f"<p>{source}</p>")), "--to=jsonl")
    assert [word for one in found for word in one["words"]] == words.split()


@pytest.mark.heavy
@needs_corpora
def test_paragraphs_drawn_from_the_schema_stay_valid():
    from lxml import etree

    grammar = etree.parse(str(CORPORA.parent / "schemas" / "tei_all.rng"))
    schema, draw = etree.RelaxNG(grammar), random.Random(0)
    defined = {one.get("name"): one for one in grammar.iter("{*}define")}

    def drawn(node, depth):
        """Attributes are left out, so what needs one comes out invalid and is not used."""
        kind, parts = etree.QName(node).localname, node.findall(f"{{{node.nsmap[None]}}}*")
        if kind == "element":
            if depth > 5 or not node.get("name"):
                raise RecursionError
            inside = "".join(drawn(one, depth + 1) for one in parts)
            return f"<{node.get('name')}>{inside}</{node.get('name')}>"
        if kind == "ref":
            name = node.get("name")
            return "" if name.startswith("att.") else drawn(defined[name], depth)
        if kind == "choice":
            texts = [one for one in parts if one.tag.endswith("}text")]
            prefers_text = texts and draw.random() < 0.3 * depth
            return drawn(draw.choice(texts if prefers_text else parts), depth)
        if kind in ("text", "attribute"):
            return draw.choice(["ab", "cd", "-", " ef"]) * (kind == "text")
        least, most = {"optional": (0, 1), "zeroOrMore": (1, 2), "oneOrMore": (2, 2)}.get(
            kind, (1, 1)
        )
        return "".join(drawn(one, depth) for one in parts * draw.randint(least, most))

    paragraphs, names = [], [one for one in grammar.iter("{*}element") if one.get("name")]
    for element in names * 12:
        with suppress(RecursionError):
            paragraph = f"<p>x{drawn(element, 0)}y</p>"
            if schema.validate(etree.fromstring(document(paragraph).encode())):
                paragraphs.append(paragraph)
    assert len(paragraphs) > 1000
    written, _ = tagged_in_place(document("\n".join(paragraphs)), "--also=all")
    schema.assertValid(etree.fromstring(written))
