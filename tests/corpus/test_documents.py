"""Documents as people have them. pandoc and LibreOffice made those in cases/documents."""

import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from support import CASES, check_case, error, output, records, run, write

from hmmtag import cli

DOCUMENTS = CASES / "documents"
SHARED = json.loads((CASES / "documents.json").read_text(encoding="utf-8"))
LETTER = [
    "The old harbour",
    "The ferry left the harbour at dawn and reached the island before the first of the winter "
    "storms had begun to trouble the fishing boats .",
    "Nobody was seasick .",
    "Boat",
    "Cargo",
    "Heron",
    "Salted herring",
    "Mend the nets",
    "Paint the pier",
    "Gulls followed it closely .",
]


def sentences(*arguments, **options):
    return [" ".join(one["words"]) for one in records("tag", "--to=jsonl", *arguments, **options)]


@pytest.mark.parametrize("name", SHARED)
def test_the_cases(name):
    check_case(SHARED[name])


@pytest.mark.parametrize("suffix", ["md", "docx", "odt", "epub", "xml", "html"])
def test_a_letter_gives_its_running_text_and_no_more(suffix):
    expected = LETTER + ["Harbour"] * (suffix == "html")
    assert sorted(sentences(DOCUMENTS / f"letter.{suffix}")) == sorted(expected)


def test_a_binary_document_needs_no_name_and_its_spans_count_its_text():
    found = records("tag", "--to=jsonl", stdin=(DOCUMENTS / "letter.docx").read_bytes())
    assert found[0]["spans"] == [[0, 3], [4, 7], [8, 15]] and found[1]["spans"][0] == [17, 20]


@pytest.mark.heavy
def test_pdf():
    found = sentences(DOCUMENTS / "letter.pdf")
    assert found[:3] == [LETTER[0], LETTER[1].replace("dawn", "dawn 1"), LETTER[2]]
    assert found[-1] == f"1 {LETTER[-1]}" and "Heron Salted herring" in found
    assert set(" ".join(found).split()) == {*" ".join(LETTER).split(), "1", "•"}
    assert "locked with a password" in error("tag", CASES / "locked.pdf")
    assert "damaged" in error("tag", write("cut", (DOCUMENTS / "letter.pdf").read_bytes()[:999]))


@pytest.mark.heavy
def test_a_scan_is_refused():
    import pypdfium2

    document = pypdfium2.PdfDocument.new()
    document.new_page(100, 100)
    document.save("scan.pdf")
    assert "OCR" in error("tag", "scan.pdf")


@pytest.mark.heavy
def test_workbooks():
    import openpyxl

    found = records("tag", DOCUMENTS / "survey.xlsx", "--to=jsonl", "--keep-columns=answer")
    assert [(one["row"], one["columns"]["answer"]) for one in found] == [
        (1, "Fine"),
        *[(3, "Poor")] * 2,
    ]
    book = openpyxl.Workbook()
    book.active.append(["Tea, please.", "Go home"])
    for row in ["word", "tag"], ["Go", "VERB"], ["home", "ADV"]:
        (book["Gold"] if "Gold" in book else book.create_sheet("Gold")).append(row)
    book.save("book.xlsx")
    assert sentences("book.xlsx") == ["Tea , please .", "Go home"]
    assert "and not 'Gold'" in run("tag", "book.xlsx").stderr
    for sheet in "gold", 2:
        assert (
            output("convert", "book.xlsx", "--sheet", sheet, "--to=slash") == "Go/VERB home/ADV\n"
        )
    assert "no sheet '3'" in error("tag", "book.xlsx", "--sheet=3", code=2)


@pytest.mark.parametrize(
    ("name", "module"), [("letter.pdf", "pypdfium2"), ("survey.xlsx", "openpyxl")]
)
def test_without_the_extra_the_error_says_how_to_get_it(name, module, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, module, None)
    assert cli.run(["tag", str(DOCUMENTS / name)]) == 1
    assert "pip install 'hmmtag[documents]'" in capsys.readouterr().err


def word_file(body):
    with zipfile.ZipFile("a.docx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", f'<w:document xmlns:w="w">{body}</w:document>')
    return "a.docx"


def test_word_s_changes_fields_and_text_boxes():
    box = "<w:txbxContent><w:p><w:t>A box.</w:t></w:p></w:txbxContent>"
    body = f"""<w:p><w:r><w:t>We </w:t></w:r><w:del><w:r><w:delText>lost</w:delText></w:r></w:del>
        <w:ins><w:t>w</w:t></w:ins><w:t>on</w:t><w:instrText>PAGE</w:instrText>
        <mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback><w:tab/><w:t>it.</w:t></w:p>"""
    assert sentences(word_file(body)) == ["We won it .", "A box ."]
    assert "deleted changes: 1" in run("tag", "a.docx").stderr
    assert "gave no words" in run("tag", word_file("<w:p/>")).stderr


def test_damaged_locked_and_swollen_files_are_refused_by_cause():
    assert "damaged" in error("tag", word_file("<w:p>"))
    assert "damaged" in error("tag", write("cut", (DOCUMENTS / "letter.odt").read_bytes()[:3000]))
    locked = b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le")
    assert "locked with a password" in error("tag", write("locked.docx", locked))
    with (
        zipfile.ZipFile("bomb.docx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("word/document.xml", "w") as member,
    ):
        for _ in range(257):
            member.write(bytes(1 << 20))
    assert "limit of 256 MiB" in error("tag", "bomb.docx")
    assert "no tagged words" in error("train", DOCUMENTS / "letter.docx")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Title\n=====\n***Very* good** and snake_case, 2 * 3",
            ["Title", "Very good and snake_case , 2 * 3"],
        ),
        (
            "> Quoted\n> text here.\n\n    code()\n\n1. One\n\n    More\n- [x] Two",
            ["Quoted text here .", "One", "More", "Two"],
        ),
        (
            "![a picture](p.png) See [it][1] at <http://a.b> now\n\n[1]: http://c.d",
            ["See it at http://a.b now"],
        ),
        ("[![badge](b.svg)](http://a.b/(c)) Use ``a ` b`` well \\*", ["Use well *"]),
        ("a | b\n--|--\n`c|d` | e<br>f", ["a", "b", "e", "f"]),
        ("<!-- no\n\nno -->\nYes &amp; [so]\n~~~\nno\n```\n~~~\nYes", ["Yes & [ so ]", "Yes"]),
        ("It was\n1999. We left.\n\n---\n\nThe end", ["It was 1999 .", "We left .", "The end"]),
    ],
)
def test_markdown(text, expected):
    found = records("tag", write("a.md", text), "--to=jsonl")
    assert [" ".join(one["words"]) for one in found] == expected
    for one in found:
        assert [text[a:b].replace("&amp;", "&") for a, b in one["spans"]] == one["words"]
    assert sentences("a.md", "--format=text") != expected


def test_an_unclosed_fence_is_reported():
    assert "a.md:2: this block never closes" in run("tag", write("a.md", "Hi\n```\nlost")).stderr


def test_webvtt():
    text = (
        "WEBVTT Kind: captions\nLanguage: en\n\nNOTE by\nnobody\n\nSTYLE\n::cue {}\n\nintro\n"
        "00:01.000 --> 00:02.000 align:start\n<v Ann>We had <00:01.500><c.red>fish</c> &amp;\n\n"
        "00:02.000 --> 00:03.000\n12\nchips\n\n01:00.000 --> 01:02.000\n{\\an8}later on"
    ).replace("\n", "\r\n")
    found = records("tag", "--to=jsonl", stdin=text)
    assert [one["words"] for one in found] == [
        ["We", "had", "fish", "&", "12", "chips"],
        ["later", "on"],
    ]
    assert [text[a:b] for a, b in found[1]["spans"]] == ["later", "on"]


@pytest.mark.parametrize(
    "unit",
    ["[", "![a](", "`", "` ``", "*a ", "<a ", "<!--", "_a ", "> ", "- ", "|", "[a](b(", "&", "\\"],
)
@pytest.mark.parametrize("name", ["markdown", "subtitles"])
def test_time_is_linear(name, unit):
    """Quadratic time would take many times the limit that `output` sets for any command."""
    text = f"first\n\nx {unit * (300_000 // len(unit))}"
    assert output("convert", "--format", name, stdin=text).startswith("first/")


@pytest.mark.parametrize(
    "name", ["a.html", "a.md", "a.srt", "a.conllu", "a.jsonl", "a.xml", "a.vrt"]
)
def test_an_old_output_under_its_input_s_name(name):
    assert sentences(write(name, "We/PRON left/VERB ./PUNCT\n")) == ["We left ."]


def test_outputs_of_binary_documents_get_a_suffix_and_are_not_read_again():
    Path("in").mkdir()
    shutil.copy(DOCUMENTS / "letter.docx", "in")
    for _ in range(2):
        output("tag", "in", "-o", "in/")
    output("tag", "in/letter.docx", "-o", "out/", "--to=csv")
    assert sorted(map(str, Path().rglob("*.*"))) == [
        "in/letter.docx",
        "in/letter.docx.txt",
        "out/letter.docx.csv",
    ]


@pytest.mark.parametrize("flags", [[], ["-o", "out/"], ["--jobs=2"]])
def test_skip_bad_goes_on_after_a_file_that_cannot_be_read(flags):
    write("in/a.docx", b"PK\x03\x04 cut short")
    write("in/b.txt", "Go home")
    assert "a.docx" in error("tag", "in", *flags)
    done = run("tag", "in", "--skip-bad", *flags)
    assert re.search("skipped in/a.docx.*files that could not be read: 1", done.stderr, re.DOTALL)
    assert (done.stdout or Path("out/b.txt").read_text()) == "Go/VERB home/ADV\n"
