"""Markdown's blocks: which lines are prose, and where paragraphs end. `inline` reads their insides.

No well-kept parser gives the places of words in the source, which spans need.
"""

import re
from collections.abc import Iterable, Iterator

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.inline import add_paragraph

FRONT_MATTER = re.compile(
    r"(---|\+\+\+) *\n(?= *[\w\"#-][^\n]*?[:=]|#).*?\n(?:\1|\.\.\.) *(?:\n|\Z)", re.DOTALL
)
QUOTE_MARKS = re.compile(r"(?: {0,3}> ?)*+")
ITEM_MARKS = re.compile(r"(?:[ \t]*+(?:[-*+]|[0-9]{1,9}[.)])[ \t]++)++(?:\[[ xX]\] )?")
FOOTNOTE_MARK = re.compile(r" {0,3}\[\^[^\]\s]{1,50}\]:")
HEADING_MARKS = re.compile(r" {0,3}#{1,6}(?:[ \t]++|$)")
FENCE = re.compile(r"[ \t]*+(`{3,}+(?!.*`)|~{3,}+)")
RULE = re.compile(r"(?=.*[-=*_:])[-=*_|:+ \t]++")  # also under a heading or a table's header
LINK_DEFINITION = re.compile(r" {0,3}\[[^\]^][^\]]*+\]:[ \t]*+\S++(?:[ \t]++[\"'(].*)?\s*+")
# HTML whose inside is no prose, and may have blank lines in it.
HIDDEN_HTML = re.compile(r"(?i) {0,3}<(?:(script|style|pre)[\s>]|!--)")
INDENT = ("    ", "\t")


def read_markdown(chunks: Iterable[str], flow: Flow) -> Iterator[None]:
    text = "".join(chunks)
    start = 0
    if front_matter := FRONT_MATTER.match(text):
        flow.omissions.count("blocks of front matter")
        start = front_matter.end()
    blocks = _Blocks(flow)
    for number, line in enumerate(text[start:].split("\n"), 1 + text.count("\n", 0, start)):
        blocks.add_line(line, start, number)
        start += len(line) + 1
        yield
    blocks.finish(len(text))


class _Blocks:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        # The paragraph so far, with its marks blanked so that every letter keeps its place.
        self._lines: list[str] = []
        self._start = self._first_line = 0
        self._in_list = self._in_indented_code = False
        self._closing: re.Pattern[str] | None = None  # what ends the block that is being left out
        self._hidden_from = (0, 0)  # its offset and line

    def add_line(self, line: str, start: int, number: int) -> None:
        marks = QUOTE_MARKS.match(line)
        rest = line[marks.end() if marks else 0 :]
        if self._closing:
            if closing := self._closing.search(rest):
                self._closing, after = None, rest[closing.end() :]
                self.add_line(after, start + len(line) - len(after), number)
            return
        if not rest.strip() or RULE.fullmatch(rest) or LINK_DEFINITION.fullmatch(rest):
            self._end_paragraph()
            return
        if (
            not self._lines
            and not self._in_list
            and rest.startswith(INDENT)
            and not rest.lstrip().startswith("<")
        ):
            self._flow.omissions.count("blocks of code", not self._in_indented_code)
            self._in_indented_code = True
            return
        self._in_indented_code = False
        rest = self._without_marks(rest)
        if self._opens_hidden_block(rest):
            self._hidden_from = start, number
            return
        heading = HEADING_MARKS.match(rest)
        is_row = rest.lstrip().startswith("|") or " | " in rest
        if heading or is_row:
            self._end_paragraph()
        if not self._lines:
            self._start, self._first_line = start, number
        if heading:
            rest = rest[heading.end() :]
            self._lines.append((" " * (len(line) - len(rest)) + rest).rstrip("# "))
        else:
            self._lines.append(rest.rjust(len(line)))
        if heading or is_row:
            self._end_paragraph(is_row)

    def _without_marks(self, line: str) -> str:
        """An item of a list, or a footnote, starts a paragraph; its later ones are indented."""
        marks = ITEM_MARKS.match(line) or FOOTNOTE_MARK.match(line)
        # A wrapped line may happen to start with "1999." Only "1." can interrupt a paragraph.
        is_number = (
            marks and line.lstrip()[0].isdigit() and not line.lstrip().startswith(("1.", "1)"))
        )
        if marks and not (is_number and self._lines and not self._in_list):
            self._end_paragraph()
            self._in_list = True
            return line[marks.end() :]
        self._in_list &= bool(self._lines) or line[0].isspace()
        return line

    def _opens_hidden_block(self, line: str) -> bool:
        if fence := FENCE.match(line):
            self._flow.omissions.count("blocks of code")
            self._closing = re.compile(rf"^[ \t]*+{fence[1]}{fence[1][0]}*+\s*+$")
        elif element := HIDDEN_HTML.match(line):
            closing = re.compile(rf"(?i)</{element[1]}>" if element[1] else "-->")
            self._closing = None if closing.search(line) else closing
        if self._closing:
            self._end_paragraph()
        return self._closing is not None

    def _end_paragraph(self, is_row: bool = False) -> None:
        if self._lines:
            add_paragraph("\n".join(self._lines), self._start, self._first_line, is_row, self._flow)
            self._flow.gap(Gap.PARAGRAPH)
            self._lines = []

    def finish(self, size: int) -> None:
        self._end_paragraph()
        if self._closing:
            start, line = self._hidden_from
            self._flow.warn(
                line, f"this block never closes, so {size - start:,} characters are left out"
            )
