"""How the user asked for output to be written."""

from pathlib import PurePath
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Layout
from hmmtag.corpus.formats import conllu_writer, csv_writer, jsonl, slash, vertical_writer
from hmmtag.errors import OptionError
from hmmtag.files import PACKINGS

WRITABLE = ("slash", "conllu", "vertical", "jsonl", "csv")
BY_SUFFIX = {".conllu": "conllu", ".jsonl": "jsonl", ".csv": "csv"}


class WriteOptions(NamedTuple):
    """How the user asked for output to be written."""

    format: str | None = None  # None until `settle_format`
    column: str = "upos"
    dummy_tree: bool = False
    tag_separator: str | None = None
    preserve: bool = False
    names_files: bool = False  # there are several inputs
    also: tuple[str, ...] = ()
    probs: bool = False
    nbest: bool = False
    # CSV's further columns for a table of texts: those that name the text, and the table's own.
    row_columns: tuple[str, ...] = ()
    kept_columns: tuple[str, ...] = ()

    def settle_format(self, layout: Layout, output: str | None) -> "WriteOptions":
        """With the format that the output's name, or else the input's layout, calls for."""
        if self.preserve and layout.format not in ("vertical", "conllu"):
            raise OptionError(
                "--preserve copies the lines of vertical input; drop it, or add --format vertical"
            )
        own = layout.format if layout.format in ("conllu", "vertical") else None
        name = self.format or (own if self.preserve else format_named_by(output))
        name = name or (
            "slash" if self.tag_separator else own or ("vertical" if self.also else "slash")
        )
        for is_wrong, message in [
            (
                self.dummy_tree and name != "conllu",
                "--dummy-tree applies only to CoNLL-U; add --to conllu",
            ),
            (
                self.tag_separator and name != "slash",
                "--tag-separator applies only to word/TAG; add --to slash",
            ),
            (self.preserve and name != own, "--preserve keeps the input's format; drop --to"),
            (
                self.also and name == "slash",
                "word/TAG holds one tag, and nothing from --also; use --to vertical",
            ),
            (
                self.nbest and (name == "csv" or self.preserve),
                "these rows have no place for --nbest; use --to jsonl",
            ),
            (
                layout.table and layout.table.kept and name not in ("csv", "jsonl"),
                "--keep-columns applies only to CSV and JSON; add --to csv or --to jsonl",
            ),
        ]:
            if is_wrong:
                raise OptionError(message)
        if not (table := layout.table):
            return self._replace(format=name)
        row_columns = (
            "row",
            *["id"] * (table.id is not None),
            *["column"] * (len(table.texts) > 1),
        )
        kept = [
            table.columns[at] for at in table.kept if (at, table.columns[at]) != (table.id, "id")
        ]
        return self._replace(format=name, row_columns=row_columns, kept_columns=tuple(kept))

    def header(self, is_file: bool) -> str:
        """Without a byte-order mark, spreadsheets take a CSV file for a legacy code page."""
        return (
            "\ufeff" * is_file + csv_writer.header(self._csv_columns(), self.kept_columns)
            if self.format == "csv"
            else ""
        )

    def write(self, batch: Batch) -> bytes:
        """In UTF-8."""
        if not batch.size:
            return b""
        match self.format:
            case "conllu":
                return conllu_writer.write(batch, self.column, self.dummy_tree).encode()
            case "vertical":
                return vertical_writer.write(batch)
            case "jsonl":
                return jsonl.write(batch, self.names_files).encode()
            case "csv":
                return csv_writer.write(batch, self._csv_columns(), self.kept_columns).encode()
        return slash.write(batch, self.tag_separator or "/")

    def _csv_columns(self) -> list[str]:
        return [*self.also, *["probs", "confidence"] * self.probs, *self.row_columns]


def format_named_by(output: str | None) -> str | None:
    path = PurePath(output or "")
    path = path.with_suffix("") if path.suffix in PACKINGS else path
    return BY_SUFFIX.get(path.suffix.lower())
