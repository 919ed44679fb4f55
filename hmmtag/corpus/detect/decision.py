"""Name a file's format, and work out its layout. What a file declares comes before any guess."""

import re
from collections.abc import Callable
from typing import NamedTuple

from hmmtag.corpus.block import NAMED_COLUMNS, Layout, ReadOptions
from hmmtag.corpus.detect import guessing
from hmmtag.corpus.formats import columns, conllu, jsonl, names, slash, word_rows
from hmmtag.corpus.formats.registry import DOCUMENTS, UNTAGGED
from hmmtag.corpus.input.decoding import ignore, with_lf
from hmmtag.corpus.tables.header import column_names, find_table, listed
from hmmtag.errors import InputError
from hmmtag.files import suffix_of

SAMPLE = 100_000  # characters
PROLOG = r"(?:\s|<!--(?s:.*?)-->|<\?(?!xml\s)[^>]*+>)*+"  # what may come before a doctype
# How a text may begin, and the format that this makes it. The first that matches counts.
SIGNATURES = [
    (rf"(?i){PROLOG}(?:<\?xml\s[^>]*+>{PROLOG})?<(?:!DOCTYPE\s++)?html\b", "html"),
    (rf"{PROLOG}<(?:\?xml|!DOCTYPE)\s", "xml"),
    (r"WEBVTT(?:\s|\Z)", "subtitles"),
    (conllu.PLUS_HEADER.pattern, "conllu"),
    (",".join(word_rows.HEADER) + "[,\n]", "vertical"),
]
SUFFIXES = {
    ".html": "html", ".htm": "html", ".xhtml": "html", ".xml": "xml", ".tei": "xml",
    ".md": "markdown", ".markdown": "markdown", ".rmd": "markdown", ".qmd": "markdown",
    ".srt": "subtitles", ".vtt": "subtitles",
    ".conllu": "conllu", ".jsonl": "jsonl", ".vrt": "vertical",
}  # fmt: skip
MIXES = re.compile(
    r"[^\s>]</[A-Za-z][\w:.-]*+>"
)  # in a corpus, no element shares a line with words
LATEX = re.compile(r"(?m)\A(?:\s|%.*+)*+\\(?:documentclass|documentstyle|RequirePackage)\b")
SHORT = 20_000  # characters
LIKE_CELLS = re.compile(r"\t|[,;][^\s0-9\"”’]|\\|  [A-Z]{2}|^WEBVTT")
# It starts with a word, and has many more, or else ends as a sentence does.
PROSE_LINE = re.compile(
    r"[\"'“‘„«]?[^\W_](?:(?:\S*+ ++){12}|.*? .*? .*[^\W\dA-Z_][.?!][\"'”’“»]?$)"
)
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
# Corpus formats that are recognised but not read.
OTHER_FORMATS = {
    "the NEGRA export format": r"(?m)^#(BOS [0-9]|FORMAT [34])",
    "TIGER-XML": r"<terminals>\s*<t\s",
    "WebAnno TSV": r"\A#FORMAT=WebAnno",
}


class Start(NamedTuple):
    """The start of an input, and all else that is known of it."""

    head: str  # as it was read
    sample: str  # whole lines of that, with LF line ends
    reading: ReadOptions
    source: str
    note: Callable[[str], None]

    @property
    def suffix(self) -> str:
        return suffix_of(self.source)


def layout_of(
    head: str, reading: ReadOptions, source: str, note: Callable[[str], None] = ignore
) -> Layout:
    """`head` is the start of the file."""
    start = Start(head, _sample_of(with_lf(head)), reading, source, note)
    if _is_plainly_prose(start):
        return Layout("text")
    name = format_of(start)
    if not reading.tagged and (name == "jsonl" or reading.text_columns):
        name = "texts" if find_table(head, reading, source, False) else name
    if reading.tagged and name in UNTAGGED:
        kind = (
            "HTML or XML, whose tags hmmtag does not read"
            if name in ("html", "xml")
            else "plain text"
        )
        raise InputError(
            f"{source}:1: this reads as {kind}, with no tagged words; "
            "give a tagged corpus such as CoNLL-U, or name its --format"
        )
    if name == "texts":
        return Layout(name, table=find_table(head, reading, source, start.suffix in TABLE_SUFFIXES))
    if name in LAYOUTS:
        return LAYOUTS[name](head if name == "jsonl" else start.sample, reading, source)
    if reading.column and reading.column not in NAMED_COLUMNS:
        names.chosen(reading.column, (), source)  # refuses a name
    if reading.column == "xpos" and name in UNTAGGED and reading.model_column not in (None, "xpos"):
        note(f"{source}: it has no columns for --column to choose; for XPOS tags, use --tags xpos")
    if name == "text" and reading.format == "auto":
        _point_out_columns(start)
    return guessing.slash_layout(start.sample, reading) if name == "slash" else Layout(name)


LAYOUTS = {"conllu": conllu.layout, "vertical": columns.layout, "jsonl": jsonl.layout}


def _is_plainly_prose(start: Start) -> bool:
    """A short cut for a short text, since a folder may have thousands. It changes no verdict."""
    reading, sample = start.reading, start.sample
    has_options = reading.column or reading.word_column or reading.text_columns or reading.separator
    is_usual = reading.format == "auto" and reading.tagged is False and not reading.symbols
    if has_options or not is_usual or len(sample) > SHORT or start.suffix not in ("", ".txt"):
        return False
    has_few_marks = 5 * sum(map(sample.count, slash.SEPARATORS)) <= sample.count(" ")
    lines = filter(None, map(str.strip, sample.split("\n")))
    return has_few_marks and not LIKE_CELLS.search(sample) and all(map(PROSE_LINE.match, lines))


def format_of(start: Start) -> str:
    """The first of these that speaks decides. The last always does."""
    steps = (_by_option, _by_signature, _by_suffix, _by_header, _by_content)
    return next(name for step in steps if (name := step(start)))


def _by_option(start: Start) -> str | None:
    if start.reading.text_columns:
        return "texts"
    if start.reading.format == "markup":
        declared = _signature_of(start.sample) or SUFFIXES.get(start.suffix)
        return declared if declared in ("html", "xml") else guessing.kind_of_markup(start.sample)
    if start.reading.format != "auto":
        return start.reading.format
    has_commands = start.suffix in (".tex", ".ltx") and re.search(r"\\[a-z]{2}", start.sample)
    if has_commands or LATEX.match(start.sample):
        start.note(
            f"{start.source}: this is LaTeX, which is read as plain text, with its commands; "
            "for its prose alone, give its PDF, or convert it with `pandoc -t markdown`"
        )
        return "text"
    _refuse_other_formats(start)
    return None


def _signature_of(sample: str) -> str | None:
    return next((name for pattern, name in SIGNATURES if re.match(pattern, sample)), None)


def _by_signature(start: Start) -> str | None:
    name = _signature_of(start.sample)
    # A corpus with a word on each line may stand inside XML's declaration and elements.
    return _corpus_in_markup(start) or name if name == "xml" else name


def _by_suffix(start: Start) -> str | None:
    name = SUFFIXES.get(start.suffix)
    if name is None or start.reading.word_column:
        return None
    if name == "xml":
        return _corpus_in_markup(start) or (name if start.sample.lstrip().startswith("<") else None)
    content = _by_content(start)
    if name in DOCUMENTS:  # these may look like anything, bar a tagged corpus
        fits = not _has_tags(content, start) or (
            name == "html" and content == "vertical" and "</" in start.sample
        )
        fits &= name != "subtitles" or "->" in start.sample
    else:  # and a file of these that is only broken should be reported as broken
        is_bare = content == "text" or (content in DOCUMENTS and not MIXES.search(start.sample))
        fits = content == name or (is_bare and guessing.could_be(name, start.sample))
    if not fits and content != name:
        start.note(f"{start.source}: its content is not what its name says, so the content decides")
    return name if fits else None


def _by_header(start: Start) -> str | None:
    """A header such as "id,text" declares a table of texts."""
    reading, is_declared = start.reading, start.suffix in TABLE_SUFFIXES
    if reading.word_column or reading.tagged:
        return None
    return "texts" if find_table(start.head, reading, start.source, is_declared) else None


def _by_content(start: Start) -> str:
    return guessing.guess_format(start.sample, start.reading, start.source)


def _corpus_in_markup(start: Start) -> str | None:
    content = _by_content(start)
    is_meant = start.suffix == ".vrt" or start.reading.expects_columns
    is_vertical = content == "vertical" and (is_meant or guessing.has_runs_of_words(start.sample))
    mixes = MIXES.search(start.sample)
    return content if is_vertical or (_has_tags(content, start) and not mixes) else None


def _has_tags(name: str, start: Start) -> bool:
    if name != "vertical":
        return name not in UNTAGGED
    return columns.layout(start.sample, start.reading, start.source).tag_index is not None


def is_tagged(head: str, reading: ReadOptions) -> bool:
    start = Start(head, _sample_of(with_lf(head)), reading, "", ignore)
    return _has_tags(format_of(start), start)


def _sample_of(head: str) -> str:
    sample = head.lstrip("\n")[:SAMPLE] if head[:SAMPLE].isspace() else head[:SAMPLE]
    return sample[: sample.rindex("\n")] if len(head) > SAMPLE and "\n" in sample else sample


def _refuse_other_formats(start: Start) -> None:
    for name, pattern in OTHER_FORMATS.items():
        if re.search(pattern, start.sample):
            raise InputError(
                f"{start.source}:1: this is {name}, which hmmtag does not read; "
                "export it as CoNLL-U, or as a word and its tag on each line"
            )


def _point_out_columns(start: Start) -> None:
    if header := column_names(start.head, start.reading, start.suffix in TABLE_SUFFIXES):
        start.note(
            f"{start.source}: this looks like a table, and all of it is read as prose; "
            f"to tag a column, choose with --text-column among {listed(header)}"
        )
