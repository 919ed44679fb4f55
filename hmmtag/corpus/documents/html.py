"""HTML, by the standard library's parser.

That parser has changed between releases of Python: in which elements hold raw text, where comments
and end tags stop, and what happens to an unfinished tag at the end. The methods that settle those
things are overridden here, so a page gives the same words on every release.
"""

import re
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from typing import Any

from hmmtag.corpus.documents.elements import HTML, Dialect, Elements
from hmmtag.corpus.documents.flow import Flow, Gap

RAW_TEXT = ("script", "style")
RUBY_READINGS = ("rt", "rp")
COMMENT_END = re.compile(r"--!?>")
END_TAG = re.compile(r"</([a-zA-Z][^\s/>]*+)[^>]*+>")
DOCTYPE_WITH_SUBSET = re.compile(r"(?i)<!DOCTYPE[^<>\[]*+\[")
# A link may say that it is a footnote's number, or the arrow back from one.
KINDS_OF_LINK = ("role", "epub:type", "class")
NOTE_LINK = re.compile("noteref|backlink|footnote-back")
NEVER_HOLD_MARKUP = ("href", "src", "class", "id", "style")
INCOMPLETE = -1  # the parser's sign for "wait for more text"


def read_html(chunks: Iterable[str], flow: Flow, dialect: Dialect = HTML) -> Iterator[None]:
    parser = _Parser(flow, dialect)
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


class _Parser(HTMLParser):
    def __init__(self, flow: Flow, dialect: Dialect) -> None:
        super().__init__()
        self._flow, self._elements = flow, Elements(flow, dialect)
        self._offset, self.line = 0, 1  # of the first character that has not been parsed
        self._is_text = False  # the stretch that is being passed is running text
        self._hidden: str | None = None  # the element whose text is being left out
        self._hidden_from = (0, 1)  # its offset and line
        self._keeps_lines = False  # inside <pre>
        self._follows_link = False  # a link has closed, and no text has come since
        self._may_be_mark = False  # a <sup> has opened, which may hold a footnote's number
        self._mark: str | None = None  # the element that holds a footnote's mark

    # What the page says:

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._hidden in RUBY_READINGS and tag in ("rb", "ruby", "p"):  # </rt> may be left out
            self._hidden = None
        if tag in self._elements.dialect.hidden:
            self._hidden, self._hidden_from = tag, (self._offset, self.line)
        if any(
            name in NEVER_HOLD_MARKUP and "</" in (text or "") and "data:" not in (text or "")
            for name, text in attrs
        ):
            self._flow.warn(
                self.line,
                f"an unclosed quote in <{tag}> seems to hide text, which is left out",
            )
        if tag == "a":
            self._mark = self._mark or ("a" if self._may_be_mark else None)
            kinds = " ".join(text or "" for name, text in attrs if name in KINDS_OF_LINK)
            if NOTE_LINK.search(kinds) and not self._hidden:
                self._hidden, self._hidden_from, self._mark = "a", (self._offset, self.line), "a"
            self._flow.gap(Gap.SPACE if self._mark or self._follows_link else Gap.NONE)
        self._may_be_mark |= tag == "sup"
        self._keeps_lines |= tag == "pre"
        self._elements.open(tag)

    def handle_endtag(self, tag: str) -> None:
        is_short = self._hidden in (*RUBY_READINGS, "a")  # and so cannot outlast its paragraph
        if tag == self._hidden or (is_short and tag in ("ruby", "p", "div", "li")):
            self._hidden = None
        if tag == self._mark:
            self._mark = None
            self._flow.gap(Gap.SPACE)
        self._follows_link |= tag == "a"
        self._may_be_mark &= tag != "sup"
        self._keeps_lines &= tag != "pre"
        self._elements.close(tag)

    def handle_startendtag(self, tag: str, attrs: object) -> None:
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
