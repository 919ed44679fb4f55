"""HTML, by the standard library's parser.

That parser has changed between releases of Python: in which elements hold raw text, where comments
and end tags stop, and what happens to an unfinished tag at the end. The methods that settle those
things are overridden here, so a page gives the same words on every release.
"""

import re
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from typing import Any

from hmmtag.corpus.documents.elements import E_BOOK, HIDDEN, HTML, Dialect, Elements, Role
from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.open_elements import VOID, OpenElements

RAW_TEXT = ("script", "style")
COMMENT_END = re.compile(r"--!?>")
END_TAG = re.compile(r"</([a-zA-Z][^\s/>]*+)[^>]*+>")
DOCTYPE_WITH_SUBSET = re.compile(r"(?i)<!DOCTYPE[^<>\[]*+\[")
# A link may say that it is a footnote's number, or the arrow back from one.
NOTE_LINK = re.compile(r"noteref|(?<![\w-])(?:doc-)?backlink|footnote-back")
PAGE_NUMBER = re.compile(r"(?i)(?<![\w-])(?:doc-)?page-?(?:break|num|number|no)(?![\w-])")
CONTENTS = re.compile(r"(?<![\w-])(?:doc-)?(?:toc|page-?list|landmarks)(?![\w-])")
DROP_CAP = re.compile(r"(?i)drop-?_?cap|initial|lettrine")
DISPLAY = re.compile(r"(?i)(?<![\w-])display\s*+:\s*+([\w-]++)")
NEVER_HOLD_MARKUP = ("href", "src", "class", "id", "style")
INCOMPLETE = -1  # the parser's sign for "wait for more text"


def read_html(
    chunks: Iterable[str], flow: Flow, dialect: Dialect = HTML, offset: int = 0, line: int = 1
) -> Iterator[None]:
    """`offset` and `line` say where in its source the text starts."""
    parser = _Parser(flow, dialect, offset, line)
    try:
        for chunk in chunks:
            parser.feed(chunk)
            yield
        parser.feed(" ")  # so that a last "<" or "&" is not held back
        parser.close()
    except ValueError:  # from a number with thousands of digits
        raise flow.error("a character reference here is broken; mend it", parser.line) from None
    parser.report_unfinished()
    flow.gap(Gap.PARAGRAPH)


def _kinds(values: dict[str, str]) -> str:
    """What an element says that it is."""
    return " ".join(values.get(name, "") for name in ("role", "epub:type", "class"))


def _why_hidden(tag: str, values: dict[str, str], dialect: Dialect) -> str | None:
    """What a note calls the element if a reader would not take it for text, and else None."""
    if tag in dialect.hidden or not values:
        return dialect.hidden.get(tag)
    display = DISPLAY.search(values.get("style", ""))
    is_hidden = values.get("hidden", "until-found") != "until-found"
    # A script shows a page that starts out hidden as a whole.
    if (is_hidden or (display and display[1].lower() == "none")) and tag not in ("html", "body"):
        return HIDDEN
    # A block's class may only ask for a new page before its text.
    is_inline = dialect.roles.get(tag) is Role.INLINE
    declared = f"{values.get('role', '')} {values.get('epub:type', '')}"
    if PAGE_NUMBER.search(_kinds(values) if is_inline else declared):
        return "page numbers"
    return "tables of contents" if dialect is E_BOOK and CONTENTS.search(declared) else None


class _Parser(HTMLParser):
    def __init__(self, flow: Flow, dialect: Dialect, offset: int, line: int) -> None:
        super().__init__()
        self._flow, self._elements = flow, Elements(flow, dialect)
        self._offset, self.line = offset, line  # of the first character that has not been parsed
        self._is_text = False  # the stretch that is being passed is running text
        self._hidden: str | None = None  # the element whose text is being left out
        self._hidden_from = (0, 1)  # its offset and line
        self._open, self._hidden_depth = OpenElements(), 0  # how many are open round that one
        # For each open element that has a style or a class: its name, the gap that its style
        # makes, and for a drop cap the size of the text before it.
        self._styled: list[tuple[str, Gap, int | None]] = []
        self._keeps_lines = False  # inside <pre>
        self._follows_link = False  # a link has closed, and no text has come since
        self._may_be_mark = False  # a <sup> has opened, which may hold a footnote's number
        self._mark: str | None = None  # the element that holds a footnote's mark

    # What the page says:

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._open.end_implied_by(tag)
        if len(self._open) <= self._hidden_depth:
            self._hidden = None
        if tag not in VOID:
            self._open.append(tag)
        if self._hidden:
            return
        values = {name: text or "" for name, text in attrs}
        texts = (values.get(name, "") for name in NEVER_HOLD_MARKUP)
        if any("</" in text and "data:" not in text for text in texts):
            message = f"an unclosed quote in <{tag}> seems to hide text, which is left out"
            self._flow.warn(self.line, message)
        is_note_link = tag == "a" and NOTE_LINK.search(_kinds(values))
        if tag == "a":
            self._mark = self._mark or ("a" if self._may_be_mark else None)
            is_apart = self._mark or self._follows_link or is_note_link
            self._flow.gap(Gap.SPACE if is_apart else Gap.NONE)
        what = "" if is_note_link else _why_hidden(tag, values, self._elements.dialect)
        if what is not None and tag not in VOID:
            self._hidden, self._hidden_from = tag, (self._offset, self.line)
            self._hidden_depth = len(self._open) - 1
            self._elements.skip(tag, what)
            return
        self._open_styled(tag, values)
        self._may_be_mark |= tag == "sup"
        self._keeps_lines |= tag == "pre"
        self._elements.open(tag)

    def _open_styled(self, tag: str, values: dict[str, str]) -> None:
        display = DISPLAY.search(values.get("style", ""))
        kind = display[1].lower() if display else "inline"
        gap = Gap.SPACE if kind.startswith("inline-") else Gap.PARAGRAPH
        gap = Gap.NONE if kind in ("inline", "contents", "inherit", "initial", "none") else gap
        is_drop_cap = DROP_CAP.search(values.get("class", ""))
        is_nested = self._styled and self._styled[-1][0] == tag
        if (gap or is_drop_cap or is_nested) and tag not in VOID:
            self._styled.append((tag, gap, self._flow.size if is_drop_cap else None))
        self._flow.gap(gap)

    def handle_endtag(self, tag: str) -> None:
        was_open = self._open.end(tag)
        if self._hidden:
            if was_open and len(self._open) > self._hidden_depth:
                return
            # This is its own end, that of an element round it, or a stray one that may be either.
            hidden, self._hidden = self._hidden, None
            if tag == hidden:
                return
        if tag == self._mark:
            self._mark = None
            self._flow.gap(Gap.SPACE)
        self._follows_link |= tag == "a"
        self._may_be_mark &= tag != "sup"
        self._keeps_lines &= tag != "pre"
        self._elements.close(tag)
        if self._styled and self._styled[-1][0] == tag:
            _, gap, size_before = self._styled.pop()
            self._flow.gap(gap)
            if size_before is not None:
                self._flow.close_drop_cap(size_before)

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        if self._hidden:
            return
        self._elements.open(tag)
        self._elements.close(tag, had_text=False)

    def handle_data(self, data: str) -> None:
        self._is_text = not self._hidden

    def updatepos(self, i: int, j: int) -> int:
        """The parser passes from i to j. Spans need this source, and not its decoded text."""
        source = self.rawdata[i:j]
        if self._is_text:
            self._add(source)
        self._is_text = False
        self._offset, self.line = self._offset + len(source), self.line + source.count("\n")
        return j

    def _add(self, source: str) -> None:
        if self._may_be_mark and not source[:1].isalpha():  # "large<sup>1", but not "1<sup>st"
            self._mark = self._mark or "sup"
            self._flow.gap(Gap.SPACE)
        if not source.isspace():
            self._follows_link = self._may_be_mark = self._elements.follows_closing = False
        if not self._keeps_lines:
            self._flow.add_escaped(source, self._offset, self.line)
            return
        start, gap = self._offset, Gap.NONE
        for number, line in enumerate(source.split("\n")):
            self._flow.gap(gap)
            self._flow.add_escaped(line, start, self.line + number)
            start += len(line) + 1
            gap = Gap.LINE if line.strip() or not number else Gap.PARAGRAPH

    def report_unfinished(self) -> None:
        """Whatever never closes hides the rest of the page, which may well have been text."""
        start, line = self._hidden_from if self._hidden else (self._offset, self.line)
        size = self._offset + len(self.rawdata) - 1 - start
        if self._hidden or self.rawdata.strip():
            opening = "a comment" if self.rawdata.startswith("<!--") else "a tag"
            what = f"a <{self._hidden}>" if self._hidden else opening
            self._flow.warn(line, f"{what} never closes, so {size:,} characters are left out")

    # What must not depend on the release:

    def goahead(self, end: bool) -> None:
        super().goahead(False)  # what is unfinished at the end stays in `rawdata`

    def set_cdata_mode(self, elem: str, **settings: Any) -> None:
        if elem in RAW_TEXT:
            super().set_cdata_mode(elem)
            self.interesting = re.compile(rf"</{elem}(?=[\s/>])", re.IGNORECASE)

    def parse_endtag(self, i: int) -> int:
        if found := END_TAG.match(self.rawdata, i):
            self.handle_endtag(found[1].lower())
            self.clear_cdata_mode()
        return self._after(">", i)

    def parse_comment(self, i: int, report: object = True) -> int:
        found = COMMENT_END.search(self.rawdata, i + 2)
        return found.end() if found else INCOMPLETE

    def parse_html_declaration(self, i: int) -> int:
        opening = "<![CDATA["
        if not self.rawdata.startswith(opening, i):
            return self._after("]>" if DOCTYPE_WITH_SUBSET.match(self.rawdata, i) else ">", i)
        stop = self._after("]]>", i)
        if stop != INCOMPLETE and not self._hidden:
            text = self.rawdata[i + len(opening) : stop - len("]]>")]
            self._flow.add(text, self._offset + len(opening), self.line)
        return stop

    def _after(self, closing: str, i: int) -> int:
        place = self.rawdata.find(closing, i)
        return INCOMPLETE if place < 0 else place + len(closing)
