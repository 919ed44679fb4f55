"""Lexicon files: words with their tags, and perhaps their lemmas and features.

A file is a table or a list. In a table, each row is one reading of a word, and a header or the
cells themselves show what the columns are. In a list, each row is a word and all its tags.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.formats import names
from hmmtag.corpus.formats.cells import cells_of
from hmmtag.corpus.formats.column_choice import resemblance
from hmmtag.corpus.input.decoding import ignore, with_lf, within_line_limit
from hmmtag.corpus.input.opening import Binary, open_input
from hmmtag.corpus.input.source import name_of
from hmmtag.errors import InputError, quoted
from hmmtag.spelling import composed
from hmmtag.writing_systems import is_letters

HEADER = ("word", "lemma", "pos", "features")
TERM = ("term", "terms", "entry", "headword", "expression", "phrase")  # in a dictionary's header
NOTHING = "_"
TITLE_ROWS, SAMPLE_ROWS = 3, 2000
UNIMORPH_FEATURES = re.compile(r"[^\s;]+(;[^\s;]+)+")


class RowColumns(NamedTuple):
    """Some rows of a lexicon, as lists of one length. NOTHING stands for an empty cell."""

    words: list[str]
    lemmas: list[str]
    pos: list[str]
    features: list[str]
    lines: Sequence[int] = ()

    def labels(self) -> list[tuple[str, str]]:
        return list(zip(self.pos, self.features))


class TableLayout(NamedTuple):
    """Which cells of a row hold what."""

    separator: str
    word: int = 0
    lemma: int | None = None
    tags: tuple[int, ...] | None = None  # None in a list, where all the other cells hold tags
    features: int | None = None
    width: int = 0  # of a table
    first_line: int = 1  # the lines before it are a title and a header
    tags_have_lemmas: bool = False  # as in TreeTagger's "VBD walk"
    unread: tuple[str, ...] = ()  # the names of any other columns


class LexiconFile:
    def __init__(
        self,
        path: str,
        reading: ReadOptions,
        note: Callable[[str], None] = ignore,
        takes_bare_words: bool = False,
    ) -> None:
        """`reading` gives the encoding, and what a model knows of words and tags."""
        self.name, self._path, self._reading = name_of(path), path, reading
        self._note, self._takes_bare_words = note, takes_bare_words
        self._first_fault, self._faults = (1, "it is empty"), 0

    def __iter__(self) -> Iterator[RowColumns]:
        """The rows, a part of the file at a time."""
        layout = None
        for number, text in _whole_lines(self._chunks(), self.name):
            if layout is None:
                if not (rows := _entry_lines(text.split("\n"), number)):
                    continue
                self._refuse_hunspell(text)
                layout = _layout_of(rows, self._reading.model_tags, self._takes_bare_words)
                if layout.unread and self._takes_bare_words:
                    self._note(f"{self.name}: columns not read: {', '.join(layout.unread)}")
                skipped = max(layout.first_line - number, 0)
                number, text = number + skipped, "".join(text.split("\n", skipped)[skipped:])
            columns = _plain_table(text, number, layout) if text else None
            if columns := columns or self._rows(text.split("\n"), number, layout):
                yield _without_stray_commas(columns)

    def _refuse_hunspell(self, start: str) -> None:
        """It starts with a count, and its stems have the flags of affixes after a slash."""
        has_flags = len(re.findall(r"(?m)^[^\s/]++/\S++(?:\s|$)", start[:10_000])) > 1
        if re.match(r"[0-9]++[ \t]*+\n", start) and (has_flags or self.name.endswith(".dic")):
            raise InputError(
                f"{self.name}:1: this is a Hunspell dictionary, which has stems and no tags; "
                "give a table of word forms with their tags"
            )

    def _chunks(self) -> Iterator[tuple[str, bool]]:
        opened = open_input(self._path, self._reading, ignore, self._note)
        if isinstance(opened, Binary):
            raise InputError(
                f"{self.name}: this is a document, and no list of words; save it as CSV"
            )
        return opened.chunks

    def _rows(self, lines: list[str], first: int, layout: TableLayout) -> RowColumns | None:
        rows = []
        for number, line in _entry_lines(lines, first):
            cells = cells_of(line, layout.separator)
            if not cells:
                continue
            if 0 < layout.width < len(cells):
                self.skip(number, f"this row has {len(cells)} cells, and others {layout.width}")
            elif readings := _readings(cells, layout, self._takes_bare_words):
                rows += [(*reading, number) for reading in readings]
            else:
                self.skip(number, "expected a word, a TAB and its tags")
        return RowColumns._make(map(list, zip(*rows))) if rows else None

    def skip(self, line: int, cause: str) -> None:
        self._first_fault = min(self._first_fault, (line, cause)) if self._faults else (line, cause)
        self._faults += 1

    def report(self, has_entries: bool) -> None:
        """Once it has been read: say what was skipped, or refuse a file that gave nothing."""
        place = "{}:{}: {}".format(self.name, *self._first_fault)
        if not has_entries:
            raise InputError(
                f"{place}, and no entry is usable; "
                "list a word and its tags on each line (`hmmtag inspect MODEL` has the tags)"
            )
        if self._faults:
            self._note(f"{place}; such entries of the lexicon, skipped: {self._faults:,}")


def table_text(rows: Iterable[Sequence[str]]) -> str:
    """Lines that read back as these rows."""
    lines = list(map("\t".join, rows))
    return "".join((_quote_cells(line) if '"' in line else line) + "\n" for line in lines)


def _quote_cells(line: str) -> str:
    """A cell that a reader would take for a quoted one must really be quoted."""
    cells = line.split("\t")
    if cells_of(line, "\t") == cells:
        return line
    return "\t".join('"' + cell.replace('"', '""') + '"' for cell in cells)


def _without_stray_commas(rows: RowColumns) -> RowColumns:
    """A lexicon made from a dictionary's headwords, as in "give, giv", may have kept the comma."""
    if "," not in "".join(rows.lemmas):
        return rows
    lemmas = [
        lemma if "," in word else lemma.removesuffix(",") or NOTHING
        for word, lemma in zip(rows.words, rows.lemmas)
    ]
    return rows._replace(lemmas=lemmas)


def _whole_lines(chunks: Iterable[tuple[str, bool]], name: str) -> Iterator[tuple[int, str]]:
    """Runs of lines with no final line end, each with the number of its first line."""
    number, rest = 1, ""
    for chunk in chain((with_lf(text) for text, _ in within_line_limit(chunks, name)), ["\n"]):
        text, line_end, rest = (rest + chunk).rpartition("\n")
        if line_end:
            yield number, composed(text)
            number += text.count("\n") + 1


def _entry_lines(lines: list[str], first: int) -> list[tuple[int, str]]:
    """With their numbers, and without blank lines and comments."""
    return [
        (number, line)
        for number, line in enumerate(lines, first)
        if line.strip() and not (line.startswith(("# ", "%%")) and "\t" not in line)
    ]


def _plain_table(text: str, number: int, layout: TableLayout) -> RowColumns | None:
    """The rows of a table that needs no cleaning, split at once. Large lexicons are like that."""
    width, tags = layout.width, layout.tags
    if layout.separator != "\t" or tags is None or len(tags) > 1:
        return None
    # Each line end becomes a cell, so a row of the wrong width puts the next one out of place.
    cells = text.replace("\n", "\t\n\t").split("\t")
    rows = text.count("\n") + 1
    is_even = len(cells) == rows * (width + 1) - 1 and set(cells[width :: width + 1]) <= {"\n"}
    padded = f"\t{text}\t".replace("\n", "\t")
    if not is_even or any(mark in padded for mark in ("\t\t", "\t ", " \t", '\t"')):
        return None

    def column(index: int | None) -> list[str]:
        return [NOTHING] * rows if index is None else cells[index :: width + 1]

    pos = column(tags[0] if tags else None)
    if any(" " in tag for tag in set(pos)):
        return None
    lines = range(number, number + rows)
    return RowColumns(
        column(layout.word), column(layout.lemma), pos, column(layout.features), lines
    )


def _readings(
    cells: list[str], layout: TableLayout, may_be_bare: bool
) -> list[tuple[str, str, str, str]]:
    """The row's word, lemma, tag and features, once for each of its tags."""

    def cell(index: int | None) -> str:
        return cells[index] if index is not None and index < len(cells) else ""

    word, lemma, features = cell(layout.word), cell(layout.lemma), cell(layout.features)
    tag_cells = cells[1:] if layout.tags is None else list(map(cell, layout.tags))
    pairs: Iterable[tuple[str, str]]
    if layout.tags_have_lemmas:
        pairs = [one.partition(" ")[::2] for one in tag_cells if one]
    else:
        pairs = list(zip(" ".join(tag_cells).split(), repeat(lemma)))
    if not word or not (pairs or lemma or features or may_be_bare):
        return []
    return [
        (word, its_lemma.strip() or NOTHING, tag, features or NOTHING)
        for tag, its_lemma in pairs or [(NOTHING, lemma)]
    ]


def _layout_of(
    lines: list[tuple[int, str]], known_tags: Collection[str], may_be_bare: bool
) -> TableLayout:
    """From the first lines that are not blank or comments."""
    uses = {mark: sum(mark in line for _, line in lines) for mark in ",;"}
    has_tabs = any("\t" in line for _, line in lines)
    separator = "\t" if has_tabs else max(uses, key=uses.__getitem__)
    if may_be_bare and (
        2 * uses.get(separator, len(lines)) <= len(lines) or _is_bare_header(lines[0][1])
    ):
        separator = "\t"  # there is one column, and any commas are its words' own
    for number, line in lines[:TITLE_ROWS]:
        body = [cells_of(later, separator) for at, later in lines[:SAMPLE_ROWS] if at > number]
        header = cells_of(line, separator)
        if layout := _named_columns(header, body, separator, known_tags, may_be_bare):
            return layout._replace(first_line=number + 1)
    # A sorted lexicon may start with many odd entries, so the sample is spread out.
    rows = [cells_of(line, separator) for _, line in lines[:: len(lines) // SAMPLE_ROWS + 1]]
    return _unnamed_columns(rows, separator, known_tags) or TableLayout(
        separator, tags_have_lemmas=_have_lemmas(rows, known_tags)
    )


def _is_bare_header(line: str) -> bool:
    return not set(line) & set(",;") and names.find(names.WORD, [line]) is not None


def _named_columns(
    header: list[str],
    body: list[list[str]],
    separator: str,
    known_tags: Collection[str],
    may_be_bare: bool,
) -> TableLayout | None:
    word = names.find(names.WORD, header)
    lemma, features = (names.find(names.LAYERS[layer], header) for layer in ("lemma", "feats"))
    tags = tuple(at for at, name in enumerate(header) if names.find(names.TAG, [name]) is not None)
    others = [at for at in range(len(header)) if at not in (word, lemma, features, *tags)]
    if word is None and may_be_bare and others and not set(header) & set(known_tags):
        # A header that names the tags, or calls the words terms, shows that it is a header.
        word = names.find(TERM, header) if len(header) > 1 else None
        word = others[0] if word is None and tags else word
    if word is None or (not tags and lemma is None and features is None and not may_be_bare):
        return None
    for at in () if tags else others:  # under any other name, tags show what they are
        cells = [row[at] for row in body if len(row) > at and row[at]]
        if at != word and 2 * sum(cell.split()[0] in known_tags for cell in cells) > len(cells):
            tags = (at,)
    unread = tuple(quoted(header[at]) for at in others if at not in (word, *tags) and header[at])
    return TableLayout(separator, word, lemma, tags, features, len(header), unread=unread)


def _unnamed_columns(
    rows: list[list[str]], separator: str, known_tags: Collection[str]
) -> TableLayout | None:
    """A table with no header shows itself by a column of lemmas, which resemble the words."""
    widths = list(map(len, rows))
    width = max(set(widths), key=widths.count)
    if not 2 <= width <= 4 or widths.count(width) < 0.6 * len(rows):
        return None
    first, *others = columns = list(zip(*(row for row in rows if len(row) == width)))
    like_unimorph = list(filter(UNIMORPH_FEATURES.fullmatch, columns[2])) if width > 2 else []
    if 2 * len(like_unimorph) > len(first):
        return TableLayout(separator, word=1, lemma=0, tags=(), features=2, width=max(widths))
    for twin, cells in enumerate(others, 1):
        are_tags = all(names.is_known_tag(cell, known_tags) or cell.isupper() for cell in cells)
        if resemblance(first, cells) > 0.5 and not are_tags:
            # Of the two, the words are the column that repeats less.
            word, lemma = (0, twin) if len(set(first)) >= len(set(cells)) else (twin, 0)
            rest = [at for at in range(1, width) if at != twin]  # the tag, and then the features
            features = rest[1] if len(rest) > 1 else None
            return TableLayout(separator, word, lemma, tuple(rest[:1]), features, width)
    return None


def _have_lemmas(rows: list[list[str]], known_tags: Collection[str]) -> bool:
    """Whether each cell is a tag and its lemma, as TreeTagger has it, and not several tags."""
    cells = [cell.split() for row in rows for cell in row[1:] if cell.split()]
    tags = {cell[0] for cell in cells}.union(known_tags)
    seconds = [cell[1] for cell in cells if len(cell) > 1 and is_letters(cell[1][0])]
    lemmas = [second for second in seconds if second not in tags and not second.isupper()]
    return 2 * len(lemmas) > len(seconds)
