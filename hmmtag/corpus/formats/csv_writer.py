"""CSV for spreadsheets: a row for each word. `vertical` reads it back."""

import json
import re
from collections.abc import Sequence

from hmmtag.arrays import Array, objects, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Strings
from hmmtag.corpus.formats import probabilities
from hmmtag.corpus.formats.printing import (
    NEXT_ID,
    SAME_ID,
    csv_cell,
    interleave,
    numerals,
    positions,
)
from hmmtag.errors import visible

HEADER = ("file", "sentence", "position", "word", "tag")
# A spreadsheet takes such a cell for a formula, unless an apostrophe comes first. A cell that has
# apostrophes there already gets one more, so that taking one off always gives the word back.
FORMULA = re.compile("'*[-=+@]")
NUMBER = re.compile(r"[-+]?[0-9.,]++(?:[eE][-+]?[0-9]++)?%?|-")
UNWRITABLE = re.compile("[\0\ud800-\udfff]")
DOCUMENT_FIELDS = {"row": "row", "id": "id", "column": "text_column"}  # by their columns' names


def header(further: Sequence[str], kept: Sequence[str]) -> str:
    own = [*HEADER, *further]
    names = [f"table_{name}" if name in own else name for name in kept]
    return ",".join([*own, *map(_kept_cell, names)]) + "\n"


def write(batch: Batch, further: Sequence[str], kept: Sequence[str]) -> str:
    """`further` names the columns after the tag, and `kept` those of a table that follow them."""
    sentence, position = owners_of(batch.lengths), positions(batch)

    def of_documents(field: str) -> Array:
        values = Categorical.of([getattr(document, field) for document in batch.documents])
        return _cells(values.mapped(lambda value: visible(str(value))), "").take(sentence)

    columns = [
        of_documents("source"),
        objects([NEXT_ID, SAME_ID]).take(position > 0),
        numerals(position + 1),
        _cells(batch.words, ""),
        _cells(batch.given_tags, NO_TAG),
    ]
    for name in further:
        if name == "probs" and batch.probs:
            columns.append(_cells(Categorical.of(probabilities.as_text(batch.probs).tolist()), ""))
        elif name == "confidence" and batch.probs:
            columns.append(probabilities.of_chosen(batch.probs, batch.given_tags))
        elif name in DOCUMENT_FIELDS:
            columns.append(of_documents(DOCUMENT_FIELDS[name]))
        else:
            columns.append(_cells(batch.layers()[name], "_"))
    for name in kept:
        cells = [_kept_cell((document.kept or {}).get(name)) for document in batch.documents]
        columns.append(objects(cells).take(sentence))
    return interleave(*[part for column in columns for part in (",", column)][1:], "\n")


def _kept_cell(value: object) -> str:
    """The cell as it was, unless a spreadsheet would run it. A negative number is safe."""
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = UNWRITABLE.sub("\ufffd", text)
    is_formula = text.startswith(tuple("-=+@")) and not NUMBER.fullmatch(text)
    return csv_cell("'" + text if is_formula else text)


def _cells(strings: Strings, missing: str) -> Array:
    cells = [csv_cell("'" + text if FORMULA.match(text) else text) for text in strings.values]
    return Categorical(cells, strings.codes).array(missing)


def unescape(batch: Batch) -> Batch:
    def plain(cell: str) -> str:
        return cell[1:] if cell[0] == "'" and FORMULA.match(cell) else cell

    fields = {"words": batch.words, "tags": batch.given_tags, **batch.layers()}
    return batch._replace(**{name: strings.mapped(plain) for name, strings in fields.items()})  # type: ignore[arg-type]
