"""Faults that real documents showed, a kind at a time."""

import json

import pytest
from support import CASES, check_case, output, records, run, write

ALL = json.loads((CASES / "real-documents.json").read_text(encoding="utf-8"))


def needs_extra(case):
    return case.get("path", "").endswith((".pdf", ".xlsx"))


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id=name, marks=[pytest.mark.heavy] * needs_extra(case))
        for name, case in ALL.items()
    ],
)
def test_a_case(case):
    check_case(case)


@pytest.mark.heavy
@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_rotated_text_reads_as_upright_text_does(degrees):
    import pypdfium2

    upright = CASES / "files" / "two-columns.pdf"
    document = pypdfium2.PdfDocument(upright)
    page, turn = document[0], pypdfium2.PdfMatrix().translate(-300, -600).rotate(degrees)
    for item in page.get_objects():
        item.transform(turn.translate(300, 400))
    page.gen_content()
    document.save("turned.pdf")
    assert output("tag", "turned.pdf") == output("tag", upright)


def pdf_of(pages, size=(595, 842)):
    """Each page is a list of (x, y, size of type, text), in Helvetica."""
    objects = ["<</Type/Catalog/Pages 2 0 R>>", ""]
    font = "<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>>>"
    for lines in pages:
        text = " ".join(f"BT /F {n} Tf {x} {y} Td ({words}) Tj ET" for x, y, n, words in lines)
        box = f"/MediaBox[0 0 {size[0]} {size[1]}]"
        objects += [
            f"<</Type/Page/Parent 2 0 R{box}/Resources{font}/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(text)}>>stream\n{text}\nendstream",
        ]
    kids = " ".join(f"{number} 0 R" for number in range(3, len(objects), 2))
    objects[1] = f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"
    body = "".join(f"{number} 0 obj\n{one}\nendobj\n" for number, one in enumerate(objects, 1))
    return write("made.pdf", f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode("cp1252"))


def words_in(path):
    return [word for one in records("tag", path, "--to=jsonl") for word in one["words"]]


@pytest.mark.heavy
@pytest.mark.parametrize(("size", "title_type"), [((720, 405), 18), ((595, 842), 28)])
def test_titles_and_points_that_repeat_are_text_and_a_small_footer_is_not(size, title_type):
    top = size[1]
    pages = [
        [
            (40, top - 45, title_type, f"Step {n} explained"),
            (60, top - 130, 18, "Check the weather first"),
            (60, top - 155, 18, f"Dig the row that is called {'abcdef'[n]} by hand"),
            (60, 60, 18, "• Water it well"),
            (40, 15, 9, f"Soil Society {n} / 6"),
        ]
        for n in range(6)
    ]
    words = words_in(pdf_of(pages, size))
    assert list(map(words.count, ["explained", "weather", "Water", "Society"])) == [6, 6, 6, 0]


@pytest.mark.heavy
def test_narrow_spaces_accents_drawn_apart_and_hyphens():
    # In this type, "height" is 27.24 points wide, "H" 7.22, "Ha" 12.78 and "Vall" 16.67.
    lines = [
        (50, 700, 10, "height"), (78.64, 700, 10, "in pixels, said"),
        (50, 688, 10, "Ha"), (58.3, 688, 10, "¨"), (62.78, 688, 10, "rdle, who often per-"),
        (50, 676, 10, "forms in the town that they call"),
        (50, 664, 10, "Vall"), (67.9, 664, 10, "´"), (66.67, 664, 10, "ee."),
    ]  # fmt: skip
    assert {"height", "in", "Härdle", "performs", "Vallée"} <= set(words_in(pdf_of([lines])))


@pytest.mark.heavy
def test_a_bad_text_layer_gets_a_note():
    bad = "Those w ho w ant to le arn m ore m ay w rite to the s chool."
    assert "spaces inside words" in run("tag", pdf_of([[(50, 700, 10, bad)]])).stderr
    good = "I saw a way in, and a round of plan B was a part of a long day."
    assert "spaces inside words" not in run("tag", pdf_of([[(50, 700, 10, good)]])).stderr
