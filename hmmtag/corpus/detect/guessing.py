"""Guess the format of a file that declares none, from its first lines.

A guess goes by what most lines look like, so that one broken line is later reported as broken
and does not change the format. Where tags are not expected, any doubt means prose: reading columns
as prose gives visible nonsense, but reading prose as columns loses words.
"""

import re
from collections.abc import Iterable
from itertools import pairwise

from hmmtag.corpus.block import Layout, ReadOptions, split_on_spaces
from hmmtag.corpus.formats import columns, json_objects, markup_lines, names, slash
from hmmtag.writing_systems import FULL_WIDTH_STOPS, SPACED_STOPS, STOPS, pattern

LABEL = r"[A-Z][\w$=|+-]*"
TREE_START = rf"\s*\(\s*(\(\s*)?({LABEL}\s*\(|{LABEL} +[^\s()]+\s*\)\s*[()\n])"
FIRST_ELEMENT = re.compile(r"(?:\s|<!--(?s:.*?)-->)*+<([A-Za-z][\w:.-]*+)[^>]*+>")
SENTENCE_SIGNS = [
    " ",
    rf"\p{{L}}{{2}}[{SPACED_STOPS},]$",  # a word with its stop; an initial has only one letter
    rf"\w[，、{FULL_WIDTH_STOPS}]",  # the same in full width, where no space follows
    r"(?:\p{L}|\d)</",  # a word inside markup
]


def guess_format(sample: str, reading: ReadOptions, source: str) -> str:
    """A format's name; "text" where no other fits."""
    lines = columns.sample_lines(sample)
    markup = markup_lines.elements_in(lines)
    filled = [line for line in lines if line.strip() and not line.startswith("*x*")]
    if not filled:
        return "text"
    if json_objects.OBJECT_START.match(sample) or _most(line.startswith('{"') for line in filled):
        return "jsonl"
    rows = (line for line in filled if line[0] != "#")
    if _most(map(_is_conllu, rows)):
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
    return kind_of_markup(sample) if _is_markup(sample) else "text"


def kind_of_markup(sample: str) -> str:
    """HTML's parser takes anything, so XML's is only for what is well formed and is no web page."""
    from hmmtag.corpus.documents.elements import HTML
    from hmmtag.corpus.documents.xml import is_well_formed

    first = FIRST_ELEMENT.match(sample)
    is_html = not first or first[1].lower() in (*HTML.roles, *HTML.hidden, "meta", "link")
    return "html" if is_html or not is_well_formed(sample) else "xml"


def could_be(name: str, sample: str) -> bool:
    """Whether a file that is named for this format has the least sign of it."""
    if name == "jsonl":
        return sample.lstrip().startswith("{")
    if name == "conllu":
        return bool(re.search(r"(?m)^1[\t ]|^# (sent_id|text) ?=", sample))
    lines = [line for line in sample.split("\n") if line.strip() and not line.startswith("<")]
    return _most(" " not in line.split("\t")[0] for line in lines)


def has_runs_of_words(sample: str) -> bool:
    """In a corpus, lines of words follow one another. In a record, each stands between two tags."""
    is_word = [not line.lstrip().startswith("<") for line in sample.split("\n") if line.strip()]
    return _most(after for this, after in pairwise(is_word) if this)


def _most(verdicts: Iterable[object]) -> bool:
    """Whether at least half of them are true, and at least one."""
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
    """It starts with an element, and closes that one or several others."""
    first = FIRST_ELEMENT.match(sample)
    return bool(first and (f"</{first[1]}>" in sample or sample.count("</") > 3))


def _slash_or_penn(lines: list[str], reading: ReadOptions) -> str | None:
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


def slash_layout(sample: str, reading: ReadOptions) -> Layout:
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
        found = Layout("vertical", separator, tag_index=1, markup=markup)
        found = found.with_rows(cells="pair", width=2, needs_tags=True)
        return columns.with_sentence_ends(found, lines)
    return Layout("slash", separator, markup=markup)


def _is_vertical(lines: list[str], layout: Layout, reading: ReadOptions) -> bool:
    rows = columns.token_rows(lines, layout)
    width, share = columns.usual_width(rows)
    words = [row[layout.word_index] for row in rows if len(row) > layout.word_index]
    if layout.rows.has_candidates:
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


def _are_sentences(lines: list[str], reading: ReadOptions) -> bool:
    """Lines with few spaces may be words, or sentences: "Hello.", or any line of Chinese."""
    sentences = sum(any(pattern(sign).search(line) for sign in SENTENCE_SIGNS) for line in lines)
    if 5 * sentences >= len(lines):
        return True
    # The model may well cut up a rare word, but not most of the words of a list.
    counts = reading.count_tokens([line[:200] for line in lines]) if reading.count_tokens else []
    return sum(counts) > 2 * len(lines) and _most(count > 1 for count in counts)
