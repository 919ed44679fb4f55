"""Name a file's format from its first lines."""

import re

from hmmtag.corpus import columns, conllu, slash
from hmmtag.corpus.block import Reading

TREE_START = re.compile(
    r"\s*\(\s*(\(\s*)?([A-Z][\w$=|+-]*\s*\(|[A-Z][\w$=|+-]* +[^\s()]+\s*\)\s*[()\n])"
)
CONLLU_ROW = re.compile(r"\"?[0-9]+([-.][0-9]+)?\"?([\t ,;])")


def is_undecided(sample: str) -> bool:
    """Whether the whole lines so far are only blanks and comments, which many formats share."""
    return all(
        re.match(r"\s*$|# ?[\w. ]+ = |# new|%%|\*x\*", line) for line in sample.split("\n")[:-1]
    )


def detect(sample: str, reading: Reading) -> str:
    """A format's name; "text" where no tagged or tokenised format fits."""
    lines = sample.split("\n", columns.SAMPLE_ROWS)[: columns.SAMPLE_ROWS]
    filled = [line for line in lines if line.strip() and not line.startswith("*x*")]
    if not filled:
        return "text"
    if (
        re.match(r'\s*\{\s*"', filled[0])
        or sum(line.startswith('{"') for line in filled) > len(filled) / 2
    ):
        return "jsonl"
    if conllu.PLUS_HEADER.match(sample) or _is_conllu(filled):
        return "conllu"
    if any(
        TREE_START.match("\n".join(filled[start : start + 20]) + "\n") for start in (0, 1)
    ) and _bracketed(filled):
        return "trees"
    if found := _slash_or_penn(sample, filled, reading):
        return found
    if reading.symbols and "\t" not in sample and " " in sample.strip():
        return "tokens"
    return "vertical" if _is_vertical(lines, reading) else "text"


def _is_conllu(lines: list[str]) -> bool:
    """Rows that start with an ID and have about ten columns, even if the separator is wrong."""
    rows = [line for line in lines[:60] if not line.startswith(("#", '"#'))]

    def fits(row: str) -> bool:
        start = CONLLU_ROW.match(row)
        cells = row.rstrip("\t").split(start[2]) if start else []
        return len(cells) >= 8 and ("\t" in row or "_" in cells or '"_"' in cells)

    return bool(rows) and 2 * sum(map(fits, rows)) >= len(rows)


def _bracketed(lines: list[str]) -> bool:
    return 2 * sum(line.lstrip().startswith("(") for line in lines) >= len(lines)


def _slash_or_penn(sample: str, lines: list[str], reading: Reading) -> str | None:
    tokens = [token for line in lines[:100] for token in line[:2000].split(" ") if token.strip()][
        :300
    ]
    tokens = [token.strip("\t") for token in tokens]
    words = [token for token in tokens if not re.fullmatch(r"\[|\]|=+", token)]
    separator = reading.separator or slash.likely_separator(words)
    if separator.isspace() or 2 * sum("\t" in token for token in words) > len(words) > 0:
        return None
    if slash.tagged_share(words, separator) < (0.8 if reading.tagged is False else 0.5):
        return None
    if reading.separator in (",", ";") and len(words) == len(lines):
        return None
    if not reading.tagged and not reading.separator:  # "and/or" and URLs are prose
        tags = [slash.split_token(word, separator)[1] for word in words]
        if "://" in words[0] or (
            len(words) < 3 and not all(tag.isupper() or tag == "_" for tag in tags)
        ):
            return None
    is_penn = separator == "/" and (len(words) < len(tokens) or sample.startswith("*x*"))
    return "penn" if is_penn else "slash"


def _is_vertical(lines: list[str], reading: Reading) -> bool:
    separator = reading.separator or columns.likely_separator(lines)
    rows = columns.token_rows(lines, None if separator == " " else separator)
    width, share = columns.usual_width(rows)
    if reading.word_column or (any(map(columns.header_names, rows[:5])) and share > 0.5):
        return (
            reading.tagged is not False
            or bool(reading.word_column)
            or (len(rows[0]) <= width and len(rows) > 1)
        )
    if separator == "\t" and width > 1:
        short = sum(all(cell.count(" ") < 5 for cell in row[:2]) and bool(row[0]) for row in rows)
        return short > len(rows) / 2
    if width == 1:  # words alone, unless they are sentences of one word: "Hello."
        ended = sum(bool(re.search(r"[^\W\d]{2}[.!?,]$", row[0])) for row in rows)
        spaced = sum(" " in row[0] for row in rows)
        return len(rows) > 1 and share > 0.95 and 5 * (ended + spaced) < len(rows)
    if share < 0.6 or (reading.tagged is False and (len(rows) < 2 or share < 0.9)):
        return False
    rows = [row for row in rows if len(row) == width]
    at = 2 if width > 2 and all(row[0].isdigit() for row in rows) else 1
    return _look_like_tags([row[at] for row in rows], reading.tagged is not False and width == 2)


def _look_like_tags(cells: list[str], lenient: bool) -> bool:
    """Capitals or punctuation; or, where tags are expected, anything short or much repeated."""
    capitals = sum(bool(re.match(r"[A-Z][A-Z$-]|[A-Z]$|[^\w\s]+$|_$", cell)) for cell in cells)
    if capitals >= 0.8 * len(cells) and any(cell[0].isupper() for cell in cells):
        return True
    repeated = len(cells) >= 20 and len(set(cells)) < len(cells) / 2
    return lenient and (repeated or all(len(cell) <= 4 for cell in cells))
