"""The table of formats that are written, and the choice among them."""

from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from hmmtag.corpus.block import Layout
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.errors import OptionError
from hmmtag.files import PACKINGS


class Format(NamedTuple):
    writer: str  # a class in the file that has the format's name
    suffix: str
    options: str  # those that it takes, of the ones that not every format does


FORMATS = {
    "slash": Format("SlashWriter", ".txt", "--tag-separator --nbest"),
    "conllu": Format("ConlluWriter", ".conllu", "--also --nbest --dummy-tree"),
    "vertical": Format("VerticalWriter", ".txt", "--also --nbest"),
    "jsonl": Format("JsonlWriter", ".jsonl", "--also --nbest --keep-columns"),
    "csv": Format("CsvWriter", ".csv", "--also --keep-columns"),
}
WRITABLE = tuple(FORMATS)
BY_SUFFIX = {".conllu": "conllu", ".jsonl": "jsonl", ".csv": "csv"}


def writer_for(writing: WriteOptions) -> type[Writer]:
    """Each writer is loaded only when it is needed, which keeps start-up short."""
    name = writing.format or "slash"
    module = import_module(f"hmmtag.corpus.writers.{name}")
    writer: type[Writer] = getattr(module, FORMATS[name].writer)
    return writer


def settled(writing: WriteOptions, layout: Layout, output: str | None) -> WriteOptions:
    """With the format that the output's name, or else the input's layout, calls for."""
    writing = writing._replace(format=_format_for(writing, layout, output))
    _refuse_idle_options(writing, layout)
    if not (table := layout.table):
        return writing
    row_columns = ("row", *["id"] * (table.id is not None), *["column"] * (len(table.texts) > 1))
    kept = [table.columns[at] for at in table.kept if (at, table.columns[at]) != (table.id, "id")]
    return writing._replace(row_columns=row_columns, kept_columns=tuple(kept))


def _format_for(writing: WriteOptions, layout: Layout, output: str | None) -> str:
    of_input = layout.format if layout.format in ("conllu", "vertical") else None
    if writing.preserve:
        if of_input is None:
            raise OptionError(
                "--preserve copies the lines of vertical input; drop it, or add --format vertical"
            )
        if writing.format not in (None, of_input):
            raise OptionError("--preserve keeps the input's format; drop --to")
        if writing.nbest:
            raise OptionError("these rows have no place for --nbest; use --to jsonl")
        return of_input
    if name := writing.format or format_named_by(output):
        return name
    if writing.tag_separator:
        return "slash"
    return of_input or ("vertical" if writing.also else "slash")


def _refuse_idle_options(writing: WriteOptions, layout: Layout) -> None:
    given = {
        "--dummy-tree": writing.dummy_tree,
        "--tag-separator": writing.tag_separator,
        "--also": writing.also,
        "--nbest": writing.nbest,
        "--keep-columns": layout.table and layout.table.kept,
    }
    for option, is_given in given.items():
        takers = [name for name, format in FORMATS.items() if option in format.options.split()]
        if is_given and writing.format not in takers:
            raise OptionError(
                f"{option} does not apply to {writing.format}; "
                f"drop it, or use {' or '.join(f'--to {name}' for name in takers)}"
            )


def format_named_by(output: str | None) -> str | None:
    path = PurePath(output or "")
    path = path.with_suffix("") if path.suffix in PACKINGS else path
    return BY_SUFFIX.get(path.suffix.lower())
