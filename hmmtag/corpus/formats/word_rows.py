"""The CSV that hmmtag itself writes, a row for each word. `vertical` reads it."""

import re

from hmmtag.corpus.batch import Batch

HEADER = ("file", "sentence", "position", "word", "tag")
# A spreadsheet takes such a cell for a formula, unless an apostrophe comes first. A cell that has
# apostrophes there already gets one more, so that taking one off always gives the word back.
FORMULA = re.compile("'*[-=+@]")
UNWRITABLE = re.compile("[\0\ud800-\udfff]")


def escape(cell: str) -> str:
    return "'" + cell if FORMULA.match(cell) else cell


def plain(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


def unescape(batch: Batch) -> Batch:
    fields = {"words": batch.words, "tags": batch.given_tags, **batch.layers()}
    return batch._replace(**{name: strings.mapped(plain) for name, strings in fields.items()})  # type: ignore[arg-type]
