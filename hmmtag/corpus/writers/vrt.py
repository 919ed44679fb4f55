"""The Corpus Workbench's vertical text, which CQPweb, TXM and Sketch Engine load."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import chain, count

from hmmtag.corpus.batch import SPEAKER, Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.metadata import as_text, key_of
from hmmtag.corpus.writers.base import Target, WriteOptions
from hmmtag.corpus.writers.nested import (
    NestedWriter,
    Run,
    attributes,
    paragraph_openings,
    runs_of,
    xml_text,
)
from hmmtag.corpus.writers.printing import before_sentences, distinct_rows, separators

# In bytes, as cwb-encode takes them. The line has room for a file's name as well.
LONGEST_VALUE, LONGEST_LINE, LONGEST_NAME = 4095, 60_000, 100


class VrtWriter(NestedWriter):
    closings = ("</p>\n", "</text>\n")

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        # Files are numbered through the whole run, so the outputs in a folder make one corpus.
        self._file, self._last = target.number - 1, Document("\0")
        self._texts = 0  # of that file
        self._names: dict[str, str] = {}  # of attributes, by their columns

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> list[Run]:
        if not batch.size:
            return []
        rows = distinct_rows([batch.words, batch.given_tags, *batch.layers().values()])
        lines = rows.mapped(lambda cells: "\t".join(map(xml_text, cells))).array()
        starts = before_sentences(batch, ["<s>\n"] * len(batch.lengths))
        ends = separators(batch, "\n", "\n</s>\n").array()
        return runs_of(batch, paragraph_openings(batch), starts, lines, ends)

    def open_text(self, document: Document) -> str:
        is_same = document.source == self._last.source and (
            (document.row or document.number) > (self._last.row or self._last.number)
        )
        self._file, self._last = self._file + (not is_same), document
        self._texts = self._texts + 1 if is_same else 1
        # A table's cells are written only if they are asked for, and any other text's own always.
        own = {} if document.row else document.fields
        kept = {key_of(name): value for name, value in own.items()} | dict(document.kept)
        left_out = (*self.writing.text_columns, *[SPEAKER] * (not document.row))
        kept = {name: value for name, value in kept.items() if name not in left_out}
        number = document.row or (self._texts if self._texts > 1 else None)
        values: dict[str, object] = {
            "id": f"t{self._file}" + ("" if number is None else f"_{number}"),
            "file": document.source,
            "row": document.row,
        }
        if not document.row:
            values |= {name: kept.pop(name) for name in values if kept.get(name)}
        room = min(LONGEST_VALUE, LONGEST_LINE // (len(kept) or 1) - LONGEST_NAME)
        for column, cell in kept.items():
            is_own_language = column == "lang" and not document.row
            name = column if is_own_language else self._name_for(column)
            values[name] = self._within(as_text(cell), room)
        return f"<text{attributes(values)}>\n"

    def _within(self, text: str, room: int) -> str:
        """The text, or as much of it as takes so many bytes once it is escaped."""
        short = text[: max(room, 0)]
        while short and (excess := len(attributes({"": short}).encode()) - len(' =""') - room) > 0:
            short = short[: -(excess // len("&quot;") or 1)]
        if short != text and self.target.omissions:
            self.target.omissions.count("the ends of values that are too long for cwb-encode")
        return short

    def open_paragraph(self, run: Run) -> str:
        document = run.document
        speaker = None if document.row else document.fields.get(SPEAKER)
        values = {"column": document.text_column, "lang": run.language, SPEAKER: speaker}
        return f"<p{attributes(dict(values))}>\n"

    def _name_for(self, column: str) -> str:
        """CWB takes a to z, digits and underscores, with no digit first. No two may be alike."""
        if column not in self._names:
            bare = unicodedata.normalize("NFKD", column.casefold()).encode("ascii", "ignore")
            name = "_".join(re.findall("[a-z0-9]+", bare.decode()))[: LONGEST_NAME - 20]
            if not name[:1].isalpha() or name in ("id", "file", "row", "lang"):
                name = f"table_{name or 'column'}"
            others = (f"{name}_{number}" for number in count(2))
            taken = self._names.values()
            self._names[column] = next(one for one in chain([name], others) if one not in taken)
        return self._names[column]
