"""Score a bundled model on the everyday sentences in tests/cases/everyday, from raw text.

The sentences are model-written and model-labelled. Each line has a text, a TAB, and its words as
form/TAG/lemma, where `|` separates answers that are equally right.
"""

from difflib import SequenceMatcher
from pathlib import Path

import hmmtag

FOLDER = Path(__file__).resolve().parents[2] / "tests" / "cases" / "everyday"


def lines_of(model: str) -> list[list[str]]:
    text = (FOLDER / f"{model}.tsv").read_text(encoding="utf-8")
    return [line.split("\t") for line in text.splitlines()]


def share_right(model: str) -> float:
    """In percent, the words whose cut, tag and lemma are all right. Punctuation does not count."""
    texts, labels = zip(*lines_of(model))
    gold = [item.split("/") for line in labels for item in line.split(" ")]
    [sentences] = hmmtag.load(model).annotate(["\n".join(texts)], also="lemma")
    ours = [token for sentence in sentences for token in sentence]
    forms = [_key(form) for form, *_ in gold], [_key(token[0]) for token in ours]
    right = 0
    for at_gold, at_ours, size in SequenceMatcher(None, *forms, False).get_matching_blocks():
        for (form, tags, *lemmas), token in zip(gold[at_gold : at_gold + size], ours[at_ours:]):
            is_tagged = tags != "PUNCT" and token.tag in tags.split("|")
            right += is_tagged and _key(token.lemma) in _key([*lemmas, form][0]).split("|")
    return 100 * right / sum(tags != "PUNCT" for _, tags, *_ in gold)


def _key(text: str) -> str:
    return text.lower().replace("’", "'")
