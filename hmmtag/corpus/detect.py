"""Name a file's format from its first lines.

Detection goes by what most lines look like, so that one broken line is later reported as broken
and does not change the format. Where tags are not expected, prose gets the benefit of the doubt.
"""

import re
from collections.abc import Iterable

from hmmtag.corpus.block import Reading
from hmmtag.corpus.formats import columns, conllu, slash

LABEL = r"[A-Z][\w$=|+-]*"
TREE_START = rf"\s*\(\s*(\(\s*)?({LABEL}\s*\(|{LABEL} +[^\s()]+\s*\)\s*[()\n])"


def detect(sample: str, reading: Reading) -> str:
    """A format's name; "text" where no tagged or tokenised format fits."""
    lines = sample.split("\n", columns.SAMPLE_ROWS)[: columns.SAMPLE_ROWS]
    filled = [line for line in lines if line.strip() and not line.startswith("*x*")]
    if not filled:
        return "text"
    if re.match(r'\s*(\[\s*)?\{\s*"', sample) or _most(line.startswith('{"') for line in filled):
        return "jsonl"
    if conllu.PLUS_HEADER.match(sample) or _most(
        _is_conllu(row) for row in filled if row[0] != "#"
    ):
        return "conllu"
    if _are_trees(filled):
        return "trees"
    if name := _slash_or_penn(filled, reading):
        return "penn" if sample.startswith("*x*") else name
    if reading.symbols and "\t" not in sample and " " in sample.strip():
        return "tokens"
    if reading.word_column or _is_vertical(lines, reading):
        return "vertical"
    return "markup" if _is_markup(sample) else "text"


def _is_markup(sample: str) -> bool:
    """It says so, or it starts with an element that it also closes."""
    start = re.match(
        r"\s*<(?:(!DOCTYPE\s|\?xml\s|html\b)|([A-Za-z][\w:.-]*+)[^>]*+>)", sample, re.IGNORECASE
    )
    return bool(start and (start[1] or f"</{start[2]}>" in sample or sample.count("</") > 3))


def _most(verdicts: Iterable[object]) -> bool:
    """At least half, and at least one."""
    votes = list(map(bool, verdicts))
    return 2 * sum(votes) >= len(votes) > 0


def _is_conllu(row: str) -> bool:
    """An ID and about ten columns, even if the separator is wrong."""
    start = re.match(r'"?[0-9]+([-.][0-9]+)?"?([\t ,;])', row)
    cells = row.rstrip("\t").split(start[2]) if start else []
    return len(cells) >= 8 and ("\t" in row or "_" in cells or '"_"' in cells)


def _are_trees(lines: list[str]) -> bool:
    if not _most(line.lstrip().startswith("(") for line in lines):
        return False
    # The first tree may stand under a title.
    return any(re.match(TREE_START, "\n".join(lines[at : at + 20]) + "\n") for at in (0, 1))


def _slash_or_penn(lines: list[str], reading: Reading) -> str | None:
    pieces = " ".join(line[:2000] for line in lines[:100]).split(" ")
    tokens = [piece.strip("\t") for piece in pieces if piece.strip()][:300]
    words = [token for token in tokens if not re.fullmatch(r"\[|\]|=+", token)]
    separator = reading.separator or slash.likely_separator(words)
    in_columns = separator in (",", ";") and len(words) == len(lines)
    if in_columns or separator.isspace() or _most("\t" in word for word in words):
        return None
    if slash.tagged_share(words, separator) < (0.8 if reading.tagged is False else 0.5):
        return None
    if not reading.tagged and not reading.separator:  # "and/or" and URLs are prose
        tags = [slash.split_token(word, separator)[1] for word in words]
        doubtful = len(words) < 3 and not all(tag.isupper() or tag == "_" for tag in tags)
        if doubtful or "://" in words[0]:
            return None
    return "penn" if separator == "/" and len(words) < len(tokens) else "slash"


def _is_vertical(lines: list[str], reading: Reading) -> bool:
    may_be_prose = reading.tagged is False
    separator = reading.separator or columns.likely_separator(lines)
    separator = None if separator == " " else separator
    rows = columns.token_rows(lines, separator)
    width, share = columns.usual_width(rows)
    if (header := columns.find_header(lines, separator)[1]) and len(header) >= width > 1:
        return share > 0.5 and not (may_be_prose and separator is None)
    if separator == "\t" and width > 1:
        return _most(row[0] and all(cell.count(" ") < 5 for cell in row[:2]) for row in rows)
    if width == 1:  # words alone, unless they are sentences of one word: "Hello."
        sentences = sum(bool(re.search(r" |[^\W\d]{2}[.!?,]$", row[0])) for row in rows)
        return len(rows) > 1 and share > 0.95 and 5 * sentences < len(rows)
    if share < 0.6 or (may_be_prose and (len(rows) < 2 or share < 0.9)):
        return False
    rows = [row for row in rows if len(row) == width]
    tag_at = 2 if width > 2 and all(row[0].isdigit() for row in rows) else 1
    return _look_like_tags([row[tag_at] for row in rows], lenient=width == 2 and not may_be_prose)


def _look_like_tags(cells: list[str], lenient: bool) -> bool:
    """Capitals or punctuation, or a few values much repeated; if lenient, anything short."""
    capitals = sum(bool(re.match(r"[A-Z][A-Z$-]|[A-Z]$|[^\w\s]+$|_$", cell)) for cell in cells)
    if capitals >= 0.8 * len(cells) and any(cell[:1].isupper() for cell in cells):
        return True
    repeated = len(cells) >= 20 and 3 < len(set(cells)) < len(cells) / 2
    return (lenient and all(len(cell) <= 4 for cell in cells)) or repeated
