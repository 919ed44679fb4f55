"""Words that were lost or cut wrongly, a kind at a time."""

import json

import pytest
from support import CASES, CORPORA, check_case, needs_corpora

ALL = json.loads((CASES / "losses.json").read_text(encoding="utf-8"))


def marks_of(case):
    return [pytest.mark.heavy, needs_corpora] * ("path" in case)


@pytest.mark.parametrize(
    "case", [pytest.param(case, id=name, marks=marks_of(case)) for name, case in ALL.items()]
)
def test_a_case(case):
    if "path" in case:
        case = case | {"path": CORPORA / case["path"].removeprefix("../corpora/")}
    check_case(case)


@pytest.mark.parametrize(
    ("model", "sentences"),
    [
        ("en", ["She went to Mass.", "Peter stayed at home."]),
        ("en", ["We met Dr. Smith and the Rev. King on Jan. 5 in Fig. 3."]),
        ("fr", ["Il a raté son vol.", "Marie l'attendait."]),
        ("pl", ["W 2004 r. Polska weszła do Unii."]),
        ("pl", ["Mieszka przy ul. Mickiewicza od roku."]),
        ("da", ["Han kom den 12. marts til byen."]),
        ("zh", ["“你去哪儿？”他问。"]),
    ],
)
def test_sentence_ends_beside_them(model, sentences):
    check_case({"options": ["-m", model], "text": " ".join(sentences), "sentences": sentences})
