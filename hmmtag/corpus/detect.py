"""Name a file's format from its first lines, and work out its layout.

Detection goes by what most lines look like, so that one broken line is later reported as broken
and does not change the format. Where tags are not expected, any doubt means prose: reading columns
as prose gives visible nonsense, but reading prose as columns loses words.
"""

import re
from collections.abc import Iterable

from hmmtag.corpus.block import NAMED_COLUMNS, Layout, Reading, split_on_spaces
from hmmtag.corpus.formats import columns, conllu, jsonl, markup_lines, names, slash, texts
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.formats.vertical import STOPS
from hmmtag.errors import InputError

SAMPLE = 100_000  # characters
LABEL = r"[A-Z][\w$=|+-]*"
TREE_START = rf"\s*\(\s*(\(\s*)?({LABEL}\s*\(|{LABEL} +[^\s()]+\s*\)\s*[()\n])"
MARKUP_START = r"(?i)\s*<(?:(!DOCTYPE\s|\?xml\s|html\b)|([a-z][\w:.-]*+)[^>]*+>)"
SENTENCE_SIGNS = [
    re.compile(" "),
    re.compile(r"[^\W\d]{2}[.!?,]$"),  # a word with its stop; an initial has only one letter
    re.compile(r"\w[，、。！？]"),  # the same in full width, where no space follows
    re.compile(r"\w</"),  # a word inside markup
]
# Corpus formats that are recognised but not read.
OTHER_FORMATS = {
    "the NEGRA export format": r"(?m)^#(BOS [0-9]|FORMAT [34])",
    "TIGER-XML": r"<terminals>\s*<t\s",
    "WebAnno TSV": r"\A#FORMAT=WebAnno",
}


def layout_of(head: str, reading: Reading, source: str) -> Layout:
    """`head` is the start of the file."""
    sample = head.lstrip("\n")[:SAMPLE] if head[:SAMPLE].isspace() else head[:SAMPLE]
    if len(head) > SAMPLE and "\n" in sample:
        sample = sample[: sample.rindex("\n")]
    name = reading.format
    if reading.text_column:
        name = "texts"
    elif name == "auto":
        _refuse_other_formats(sample, source)
        name = detect(sample, reading, source)
    elif name == "jsonl" and not reading.tagged and texts.likely_layout(sample, reading):
        name = "texts"
    if reading.tagged and name in UNTAGGED:
        kind = "HTML or XML, whose tags hmmtag does not read" if name == "markup" else "plain text"
        raise InputError(
            f"{source}:1: this reads as {kind}, with no tagged words; "
            "give a tagged corpus such as CoNLL-U, or name its --format"
        )
    if name in LAYOUTS:
        return LAYOUTS[name](sample, reading, source)
    if reading.column and reading.column not in NAMED_COLUMNS:
        names.chosen(reading.column, (), source)  # refuses a name
    return _slash_layout(sample, reading) if name == "slash" else Layout(name)


LAYOUTS = {
    "conllu": conllu.layout,
    "vertical": columns.layout,
    "jsonl": jsonl.layout,
    "texts": texts.layout,
}


def detect(sample: str, reading: Reading, source: str) -> str:
    """A format's name; "text" where no other fits."""
    lines = columns.sample_lines(sample)
    markup = markup_lines.elements_in(lines)
    filled = [line for line in lines if line.strip() and not line.startswith("*x*")]
    if not filled:
        return "text"
    if not (reading.word_column or reading.tagged) and texts.likely_layout(sample, reading):
        return "texts"
    if re.match(r'\s*(\[\s*)?\{\s*"', sample) or _most(line.startswith('{"') for line in filled):
        return "jsonl"
    rows = (line for line in filled if line[0] != "#")
    if conllu.PLUS_HEADER.match(sample) or _most(map(_is_conllu, rows)):
        return "conllu"
    if _are_trees(filled):
        return "trees"
    unmarked = [line for line in filled if not markup_lines.element_of(line, markup)]
    layout = columns.layout(sample, reading, source)
    if not layout.columns and (name := _slash_or_penn(unmarked, reading)):
        return "penn" if sample.startswith("*x*") else name
    if reading.symbols and "\t" not in sample and " " in sample.strip():
        return "tokens"
    if (
        reading.word_column
        or (reading.expects_columns and "\t" in sample)
        or _is_vertical(lines, layout, reading)
    ):
        return "vertical"
    return "markup" if _is_markup(sample) else "text"


def is_tagged(layout: Layout) -> bool:
    is_word_list = layout.format == "vertical" and layout.tag_index is None
    return layout.format not in UNTAGGED and not is_word_list


def _refuse_other_formats(sample: str, source: str) -> None:
    for name, pattern in OTHER_FORMATS.items():
        if re.search(pattern, sample):
            raise InputError(
                f"{source}:1: this is {name}, which hmmtag does not read; "
                "export it as CoNLL-U, or as a word and its tag on each line"
            )


def _most(verdicts: Iterable[object]) -> bool:
    """At least half, and at least one."""
    votes = list(map(bool, verdicts))
    return 2 * sum(votes) >= len(votes) > 0


def _is_conllu(row: str) -> bool:
    """An ID and about ten columns, even if the separator is wrong."""
    start = re.match(r'"?[0-9]+([-.][0-9]+)?"?([\t ,;])', row)
    cells = row.rstrip("\t").split(start[2]) if start else []
    return 8 <= len(cells) <= 11 and (
        "_" in cells or '"_"' in cells or (len(cells) == 10 and row.count(" ") < 3 and "\t" in row)
    )


def _are_trees(lines: list[str]) -> bool:
    if not _most(line.lstrip().startswith("(") for line in lines):
        return False
    # The first tree may stand under a title.
    return any(re.match(TREE_START, "\n".join(lines[at : at + 20]) + "\n") for at in (0, 1))


def _is_markup(sample: str) -> bool:
    """It says so, or it starts with an element that it also closes."""
    start = re.match(MARKUP_START, sample)
    return bool(start and (start[1] or f"</{start[2]}>" in sample or sample.count("</") > 3))


def _slash_or_penn(lines: list[str], reading: Reading) -> str | None:
    pieces = " ".join(line[:2000] for line in lines[:100]).split(" ")
    tokens = [piece.strip("\t") for piece in pieces if piece.strip()][:300]
    pairs = [token for token in tokens if not re.fullmatch(r"\[|\]|=+", token)]
    separator = reading.separator or slash.likely_separator(pairs)
    in_columns = separator in (",", ";") and len(pairs) == len(lines)
    if in_columns or separator.isspace() or _most("\t" in pair for pair in pairs):
        return None
    if slash.tagged_share(pairs, separator) < (0.8 if reading.tagged is False else 0.5):
        return None
    if not reading.tagged and not reading.separator:  # "and/or", dates and paths are prose
        words, tags = zip(*(slash.split_token(pair, separator) for pair in pairs))
        is_likely = reading.tagged is None and (len(pairs) > 2 or all(map(str.isupper, tags)))
        has_tags = names.are_tags(tags, reading.model_tags, 0.5) or names.repeat_as_tags(
            words, tags
        )
        # Another tag set shows itself by the punctuation, which prose never joins to a label.
        has_stops = any(word in STOPS for word in words) and len(pairs) > 2
        if not (is_likely or has_tags or has_stops) or "://" in pairs[0]:
            return None
    return "penn" if separator == "/" and len(pairs) < len(tokens) else "slash"


def _slash_layout(sample: str, reading: Reading) -> Layout:
    lines = columns.sample_lines(sample)
    markup = markup_lines.elements_in(lines)
    filled = [line for line in lines if line.strip() and not markup_lines.element_of(line, markup)]
    rows = [split_on_spaces(line[:8000]) for line in filled]
    pairs = [pair for row in rows for pair in row][:300]
    separator = reading.separator or slash.likely_separator(pairs)
    has_ends = len(filled) < len(lines) or any(
        slash.split_token(pair, separator)[0] in STOPS for pair in pairs
    )
    if len(rows) > 2 and has_ends and sum(len(row) == 1 for row in rows) > 0.95 * len(rows):
        found = Layout("vertical", separator, tag_index=1, markup=markup, cells="pair", width=2)
        return columns.with_sentence_ends(found._replace(needs_tags=True), lines)
    return Layout("slash", separator, markup=markup)


def _is_vertical(lines: list[str], layout: Layout, reading: Reading) -> bool:
    rows = columns.token_rows(lines, layout)
    width, share = columns.usual_width(rows)
    words = [row[layout.word_index] for row in rows if len(row) > layout.word_index]
    if layout.has_candidates:
        return _are_words(words)
    if layout.columns:
        return _most(len(row) <= len(layout.columns) for row in rows) and _are_words(words)
    if width == 1 and (reading.tagged or layout.tag_index is None):
        is_one_column = len(rows) > 1 and share > (0.95 if reading.tagged else 0.999)
        return is_one_column and not _are_sentences(words, reading)
    if layout.tag_index is None:
        return False
    tags = [row[layout.tag_index] for row in rows if len(row) > layout.tag_index]
    if layout.separator == "\t":
        return _are_words(words) and _most(tag.count(" ") < 5 for tag in tags)
    if reading.tagged is False:
        return len(rows) > 1 and share >= 0.9
    is_short = all(len(tag) <= 4 for tag in tags)
    return share >= 0.6 and (columns.look_like_tags(tags) or (width == 2 and is_short))


def _are_words(cells: list[str]) -> bool:
    return _most(cell and cell.count(" ") < 2 for cell in cells)


def _are_sentences(lines: list[str], reading: Reading) -> bool:
    """Lines with few spaces may be words, or sentences: "Hello.", or any line of Chinese."""
    sentences = sum(any(sign.search(line) for sign in SENTENCE_SIGNS) for line in lines)
    if 5 * sentences >= len(lines):
        return True
    # The model may well cut up a rare word, but not most of the words of a list.
    counts = reading.count_tokens([line[:200] for line in lines]) if reading.count_tokens else []
    return sum(counts) > 2 * len(lines) and _most(count > 1 for count in counts)
