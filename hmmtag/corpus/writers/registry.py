"""The table of formats that are written, and the choice among them."""

from importlib import import_module
from typing import NamedTuple

from hmmtag.corpus.batch import LAYERS
from hmmtag.corpus.block import Layout
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.errors import OptionError
from hmmtag.files import suffix_of


class Format(NamedTuple):
    writer: str  # a class in the file that has the format's name
    options: str  # those that it takes, of the ones that not every format does
    layers: tuple[str, ...] = ()  # written unasked, if the model has them
    suffix: str = ""  # under -o FOLDER/, where an input's name would mislead


WORDS = " --only --except --stop-words"
FORMATS = {
    "slash": Format("SlashWriter", "--tags --surface --probs --nbest --color --tag-separator"),
    "conllu": Format("ConlluWriter", "--also --probs --nbest --dummy-tree"),
    "vertical": Format("VerticalWriter", "--also --tags --surface --probs --nbest --color"),
    "jsonl": Format("JsonlWriter", "--also --tags --surface --probs --nbest --keep-columns"),
    "csv": Format("CsvWriter", "--also --tags --surface --probs --keep-columns" + WORDS),
    "tei": Format("TeiWriter", "--also --tags --surface", ("lemma",), ".xml"),
    "vrt": Format("VrtWriter", "--also --tags --surface --keep-columns", ("lemma",), ".vrt"),
    "html": Format("HtmlWriter", "--also --tags --probs --keep-columns", LAYERS, ".html"),
    "lemmas": Format(
        "LemmasWriter", "--also --surface --per --keep-columns" + WORDS, ("lemma",), ".txt"
    ),
    "counts": Format("CountsWriter", "--also --tags --surface" + WORDS, (), ".tsv"),
}
WRITABLE = ("slash", "conllu", "vertical", "jsonl", "csv")  # these hold a corpus, and read back
BY_SUFFIX = {".conllu": "conllu", ".jsonl": "jsonl", ".csv": "csv"}


def writer_for(writing: WriteOptions) -> type[Writer]:
    """Each writer is loaded only when it is needed, which keeps start-up short."""
    if writing.question:
        from hmmtag.corpus.writers.concordance import ConcordanceWriter
        from hmmtag.corpus.writers.frequencies import FrequencyWriter

        return ConcordanceWriter if writing.question.context is not None else FrequencyWriter
    if writing.in_place:
        from hmmtag.corpus.writers.tei_in_place import InPlaceWriter

        return InPlaceWriter
    name = writing.format or "slash"
    module = import_module(f"hmmtag.corpus.writers.{name}")
    writer: type[Writer] = getattr(module, FORMATS[name].writer)
    return writer


def settled(
    writing: WriteOptions, layout: Layout, output: str | None, to_terminal: bool
) -> WriteOptions:
    """With the format that the output's name, or else the input's layout, calls for."""
    if writing.question:
        return writing._replace(color=to_terminal and writing.format == "kwic")
    name = _format_for(writing, layout, output)
    _refuse_idle_options(writing._replace(format=name))
    writing = writing._replace(
        format=name,
        surface=writing.surface or name in ("tei", "vrt"),
        color=(to_terminal if writing.color is None else writing.color)
        and "--color" in FORMATS[name].options,
        in_place=(name, layout.format) == ("tei", "xml"),
    )
    if not (table := layout.table):
        return writing
    row_columns = ("row", *["id"] * (table.id is not None), *["column"] * (len(table.texts) > 1))
    has_id = name == "csv" and table.id is not None and table.columns[table.id] == "id"
    kept = [column for column in writing.kept_columns if not (has_id and column == "id")]
    is_all = set(writing.kept_columns) >= set(table.columns)
    texts = [table.columns[at] for at in table.texts if is_all]
    return writing._replace(
        row_columns=row_columns, kept_columns=tuple(kept), text_columns=tuple(texts)
    )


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


def _refuse_idle_options(writing: WriteOptions) -> None:
    has_tags = writing.only or writing.excepted
    given = {
        "--dummy-tree": writing.dummy_tree,
        "--tag-separator": writing.tag_separator,
        "--also": writing.also,
        "--probs": writing.probs,
        "--nbest": writing.nbest,
        "--tags": writing.as_xpos and not (writing.format == "lemmas" and has_tags),
        "--surface": writing.surface,
        "--only": writing.only,
        "--except": writing.excepted,
        "--stop-words": writing.stop_words,
        "--per": writing.per_text,
        "--color": writing.color,
        "--keep-columns": writing.kept_columns,
    }
    for option, is_given in given.items():
        takers = [name for name, format in FORMATS.items() if option in format.options.split()]
        if is_given and writing.format not in takers:
            way_out = f"drop it, or use {' or '.join(f'--to {name}' for name in takers)}"
            if writing.also == ("xpos",) and option == "--also":
                way_out = "for word/XPOS, use --tags xpos in its place"
            raise OptionError(f"{option} does not apply to {writing.format}; {way_out}")


def format_named_by(output: str | None) -> str | None:
    return BY_SUFFIX.get(suffix_of(output or ""))
