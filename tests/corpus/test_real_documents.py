"""Faults that real documents showed, a kind at a time."""

import json

import pytest
from support import CASES, check_case, output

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
