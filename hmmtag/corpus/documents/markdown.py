"""Markdown's blocks: which lines are prose, and where paragraphs end. `inline` reads their insides.

This follows CommonMark, with the usual extensions of Pandoc, Quarto, MkDocs and GitHub. No
well-kept parser gives the places of words in the source, which spans need.
"""

import re
from collections.abc import Iterable, Iterator

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.inline import add_paragraph, is_formula, label_of

FRONT_MATTER = re.compile(
    r"(---|\+\+\+) *\n(?= *[\w\"#-][^\n]*?[:=]|#).*?\n(?:\1|\.\.\.) *(?:\n|\Z)", re.DOTALL
)
# What opens a container, whose later lines are marked or indented.
QUOTE_MARK = re.compile(r" {0,3}> ?")
ITEM_MARK = re.compile(r" {0,3}(?:[-*+]|(?P<number>[0-9]{1,9})[.)])(?: {1,4}(?! )| |$)")
FOOTNOTE_MARK = re.compile(r" {0,3}\[\^[^\]\s]{1,50}\]: *+")
ADMONITION = re.compile(
    r" {0,3}(?:(?:!!!|\?\?\?\+?) ++[\w -]++|=== (?=\"))(?:\"(?P<title>.*)\")? *+"
)
QUOTE, INDENT, MOST_CONTAINERS = 0, 4, 40  # a container is a quote, or else its text's indentation

CHECKBOX = re.compile(r"\[[ xX]\] ")
HEADING = re.compile(r" {0,3}#{1,6}(?: ++|$)")
CLOSING_HASHES = re.compile(r"(?<![^ ])#++ *+(?=(?:\{[^{}]*+\})? *+$)")
BREAK = re.compile(r" {0,3}([-*_])(?: *+\1){2,}+ *+")
RULE = re.compile(r"(?=.*[-=*_:])[-=*_|:+ ]++")  # also under a heading or a table's header
# The edge of a box of prose, and the options of one.
DIVISION = re.compile(
    r" *+(?:(?::::++|///++) *+(?:\{[^{}]*+\}|[\w-]++)?(?: *+\|)?:*+|\[![A-Za-z]++\][-+]?)(?: ++|$)"
)
FENCE = re.compile(r" {0,3}(`{3,}+(?!.*`)|~{3,}+)")
PROSE_FENCE = re.compile(r" *+`{3,}+\{(?:note|tip|hint|warning|caution|important|admonition)\}")
DEFINITION = re.compile(
    r" {0,3}\[(?P<label>(?:[^\]\[^\\]|\\.)(?:[^\]\[\\]|\\.)*+)\]: *+(?P<address><[^<>]*+>|\S++)"
    r"""(?: ++(?:".*"|'.*'|\(.*\)))? *+"""
)
LIKE_ADDRESS = re.compile(r"[/#<@]|\w[.:]\w")
# What hides the lines up to its end, which may have blank lines among them.
HIDDEN_HTML = re.compile(r"(?i) {0,3}<(?:(script|style)(?:[\s>]|$)|!--)")
FORMULA = re.compile(r" *+\$\$(?!.*\$\$)| *+\\begin\{(?P<name>(?:equation|align|eqnarray)\*?)\}")
WHOLE_FORMULA = re.compile(r"[^$\n]*+\$\$(?P<inside>(?:[^$\n]|\n(?![ \t>]*+\n)){1,5000}+)\$\$")


def read_markdown(chunks: Iterable[str], flow: Flow) -> Iterator[None]:
    text = "".join(chunks)
    start = 0
    if front_matter := FRONT_MATTER.match(text):
        flow.omissions.count("blocks of front matter")
        start = front_matter.end()
    blocks = _Blocks(text, flow)
    for number, line in enumerate(text[start:].split("\n"), 1 + text.count("\n", 0, start)):
        blocks.add_line(line, start, number)
        start += len(line) + 1
        yield
    blocks.finish(len(text))


def _link_labels(text: str) -> set[str]:
    """A speaker's line, such as "[Driver]: Hurry!", defines none: it has no address and no use."""
    lines = (line.lstrip("> \t-*+") for line in text.split("\n") if "]:" in line)
    definitions = list(filter(None, map(DEFINITION.fullmatch, lines)))
    used = {*map(label_of, re.findall(r"\[([^\[\]]{1,200}+)\](?!:)", text))} if definitions else ()
    return {
        label_of(one["label"])
        for one in definitions
        if label_of(one["label"]) in used or LIKE_ADDRESS.search(one["address"])
    }


class _Blocks:
    def __init__(self, text: str, flow: Flow) -> None:
        self._text, self._flow, self._labels = text, flow, _link_labels(text)
        self._containers: list[int] = []
        # The paragraph so far, with its marks blanked so that every letter keeps its place.
        self._lines: list[str] = []
        self._start = self._first_line = 0
        self._in_indented_code = self._in_pre = self._in_prose_fence = False
        self._closing: re.Pattern[str] | None = None  # what ends the block that is being left out
        self._hidden_from = (0, 0)  # its offset and line

    def add_line(self, line: str, start: int, number: int) -> None:
        """What is left of the line is always its end, so its length tells where it stands."""
        self._end, self._line_start, self._number = start + len(line), start, number
        rest, depth = self._inside_containers(_with_spaces(line))
        if self._closing and depth == len(self._containers):
            if closing := self._closing.search(rest):
                self._closing = None
                self._add_leaf(rest[closing.end() :].lstrip())
            return
        self._closing = None
        is_lazy = self._lines and rest.strip() and not _opens_block(rest)
        if depth < len(self._containers) and not is_lazy:
            self._end_paragraph()
            del self._containers[depth:]
        self._add_leaf(rest if self._in_pre else self._open_containers(rest))

    def _inside_containers(self, rest: str) -> tuple[str, int]:
        """The line less the marks of the containers that it goes on with, and their number."""
        for depth, indent in enumerate(self._containers):
            if indent == QUOTE and (mark := QUOTE_MARK.match(rest)):
                rest = rest[mark.end() :]
            elif indent != QUOTE and not rest[:indent].strip():
                rest = rest[indent:]
            else:
                return rest, depth
        return rest, len(self._containers)

    def _open_containers(self, rest: str) -> str:
        while len(self._containers) < MOST_CONTAINERS and not BREAK.fullmatch(rest):
            item = ITEM_MARK.match(rest)
            # A wrapped line may happen to start with "1999." Only "1." can interrupt a paragraph.
            if item and self._lines and item["number"] not in (None, "1"):
                item = None
            if mark := item or QUOTE_MARK.match(rest):
                indent = (
                    QUOTE if mark.re is QUOTE_MARK else max(mark.end(), len(mark[0].rstrip()) + 1)
                )
            elif mark := FOOTNOTE_MARK.match(rest) or ADMONITION.fullmatch(rest):
                indent = INDENT
            else:
                break
            self._end_paragraph()
            self._containers.append(indent)
            if title := mark.groupdict().get("title"):
                self._keep(title, len(rest) - mark.end("title"))
                self._end_paragraph()
            rest = rest[mark.end() :]
            rest = rest[len("[x] ") :] if item and CHECKBOX.match(rest) else rest
        return rest

    def _add_leaf(self, rest: str) -> None:
        if not rest.strip():
            self._end_paragraph()
            return
        is_code = rest.startswith(" " * INDENT) and not (self._lines or self._in_pre)
        if is_code and not rest.lstrip().startswith(("<", ":::", "```")):
            self._flow.omissions.count("blocks of code", not self._in_indented_code)
            self._in_indented_code = True
            return
        self._in_indented_code = False
        rest = rest.lstrip() if is_code else rest
        definition = None if self._lines else DEFINITION.fullmatch(rest)
        if RULE.fullmatch(rest) or (definition and label_of(definition["label"]) in self._labels):
            self._end_paragraph()
        elif edge := self._edge_of_box(rest):
            self._end_paragraph()
            self._keep(rest[edge.end() :])
            self._end_paragraph()
        elif self._in_pre or not self._opens_hidden_block(rest):
            self._add_text(rest)

    def _edge_of_box(self, rest: str) -> re.Match[str] | None:
        if fence := (FENCE if self._in_prose_fence else PROSE_FENCE).match(rest):
            self._in_prose_fence = not self._in_prose_fence
        return fence or DIVISION.match(rest)

    def _add_text(self, rest: str) -> None:
        opened, closed = (rest.lower().rfind(tag) for tag in ("<pre", "</pre"))
        self._in_pre = self._in_pre if opened == closed else opened > closed
        heading = HEADING.match(rest)
        is_row = rest.lstrip().startswith("|") or " | " in rest
        if heading or is_row:
            self._end_paragraph()
        if heading:
            rest = CLOSING_HASHES.sub(lambda marks: " " * len(marks[0]), rest[heading.end() :])
        self._keep(rest)
        if heading or is_row:
            self._end_paragraph(is_row)

    def _keep(self, text: str, after: int = 0) -> None:
        """Add text to the paragraph. `after` more characters follow it in its line."""
        if not self._lines:
            self._start, self._first_line = self._line_start, self._number
        width = self._end - self._line_start - after
        self._lines.append(text.lstrip()[-width:].rjust(width))

    def _opens_hidden_block(self, line: str) -> bool:
        if fence := FENCE.match(line):
            self._flow.omissions.count("blocks of code")
            self._closing = re.compile(rf"^ {{0,3}}{fence[1]}{fence[1][0]}*+\s*+$")
        elif not self._lines and (formula := self._formula_at(line)):
            self._flow.omissions.count("formulas")
            end = f"\\end{{{formula['name']}}}" if formula["name"] else "$$"
            self._closing = re.compile(rf"{re.escape(end)}(?: *+\{{[^{{}}]*+\}})?|^\s*+$")
        elif element := HIDDEN_HTML.match(line):
            closing = re.compile(rf"(?i)</{element[1]}>" if element[1] else "-->")
            self._closing = None if closing.search(line) else closing
        if self._closing:
            self._end_paragraph()
            self._hidden_from = self._line_start, self._number
        return self._closing is not None

    def _formula_at(self, line: str) -> re.Match[str] | None:
        """The opening of a formula of several lines. Dollars that never close are only text."""
        opening = FORMULA.match(line)
        if not opening or opening["name"]:
            return opening
        whole = WHOLE_FORMULA.match(self._text, self._line_start)
        return opening if whole and is_formula(whole["inside"]) else None

    def _end_paragraph(self, is_row: bool = False) -> None:
        if self._lines:
            text, self._lines = "\n".join(self._lines), []
            add_paragraph(text, self._start, self._first_line, is_row, self._labels, self._flow)
            self._flow.gap(Gap.PARAGRAPH)

    def finish(self, size: int) -> None:
        self._end_paragraph()
        if self._closing:
            start, line = self._hidden_from
            self._flow.warn(
                line, f"this block never closes, so {size - start:,} characters are left out"
            )


def _with_spaces(line: str) -> str:
    """Among the marks at a line's start, a TAB goes to the next multiple of four columns."""
    marks = re.match(r"[-\s>*+0-9.)#]*\t", line) if "\t" in line else None
    return marks[0].expandtabs(INDENT) + line[marks.end() :] if marks else line


def _opens_block(rest: str) -> bool:
    """Any other line goes on with its paragraph, even if it lacks the marks of its containers."""
    kinds = (QUOTE_MARK, ITEM_MARK, FOOTNOTE_MARK, HEADING, FENCE, DIVISION)
    return any(kind.match(rest) for kind in kinds) or bool(BREAK.fullmatch(rest))
