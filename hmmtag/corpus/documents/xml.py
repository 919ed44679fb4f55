"""XML, by expat. No entity that the file declares is expanded, and nothing is fetched."""

import re
from collections.abc import Callable, Iterable, Iterator
from html.entities import html5
from itertools import chain, takewhile
from xml.parsers import expat

from hmmtag.corpus.documents.elements import (
    TEI,
    TEI_ORIGINALS,
    TEI_ROOTS,
    TOKENS,
    XML,
    Dialect,
    Elements,
)
from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.html import read_html
from hmmtag.corpus.documents.tei_schema import ONLY_ELEMENTS
from hmmtag.corpus.documents.xml_fields import TeiFields, TextAttributes

HAS_PROLOG = re.compile(r"<\?xml|(?:\s|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)
WRAPPER = "hmmtag-root"
TAG = re.compile(rb"<(?P<closes>/)?(?:[^\s<>/!?:]++:)?(?P<name>[^\s<>/!?]++)[^<>]*?(?P<empty>/)?>")
LONGEST_CHOICE = 100_000  # bytes


def read_xml(
    chunks: Iterable[str],
    flow: Flow,
    dialect: Dialect | None = None,
    kind: "Callable[..., Parser] | None" = None,
) -> Iterator[None]:
    """With no dialect, the first element tells whether it is TEI."""
    chunks = iter(chunks)
    head = next(chunks, "")
    blank = head[: len(head) - len(head.lstrip())]  # expat wants its declaration first
    head = head[len(blank) :]
    # A file with no prolog is often a row of documents, which need one root round them.
    opening, closing = ("", "") if HAS_PROLOG.match(head) else (f"<{WRAPPER}>", f"</{WRAPPER}>")
    parser = (kind or Parser)(flow, dialect, len(blank) - len(opening), blank.count("\n"))
    try:
        for chunk in chain([opening + head], chunks):
            parser.feed(chunk, is_last=False)
            yield
        parser.feed(closing, is_last=True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if flow.is_extracted:
            raise flow.error(f"its XML is damaged ({cause}); get a fresh copy") from None
        line = error.lineno + blank.count("\n")
        if not flow.may_be_loose:
            message = (
                f"this XML is broken ({cause}); mend it, or add --format html for a new document"
            )
            raise flow.error(message, line) from None
        flow.warn(line, f"this XML is broken ({cause}), so the rest is read loosely, as HTML is")
        rest, offset = parser.unread()
        yield from read_html(chain([rest], chunks), flow, parser.elements.dialect, offset, line)


def is_well_formed(sample: str) -> bool:
    """Whether the start of a file has no fault. Its elements may be left open."""
    try:
        _expat().Parse(f"<{WRAPPER}>{sample}".encode(errors="replace"), False)
    except expat.ExpatError:
        return False
    return True


def _expat() -> expat.XMLParserType:
    parser = expat.ParserCreate("utf-8")
    parser.UseForeignDTD(True)  # then an undeclared entity, such as &nbsp;, is no error
    parser.DefaultHandler = lambda text: None  # having one stops the expansion of entities
    return parser


class Parser:
    def __init__(self, flow: Flow, dialect: Dialect | None, offset: int, lines_before: int) -> None:
        self._flow, self.elements = flow, Elements(flow, dialect or XML)
        self._knows_dialect, self._lines_before = dialect is not None, lines_before
        self._open: list[str] = []
        self._fields: TeiFields | TextAttributes | None = None
        # For each open element: whether one of its alternatives has been read, and how many pieces
        # of text came before it.
        self._has_read, self._texts_before, self._texts = list[bool](), list[int](), 0
        self._hidden_depth = 0  # how many of the open elements are left out
        self._token_depth, self._part = 0, "N"  # of the outermost open <w>; 0 if there is none
        self._is_empty = self._in_cdata = False
        # expat counts bytes, and spans count characters. These two are at the same place.
        self._byte, self._character = 0, offset
        self._data, self._data_start = b"", 0  # the bytes from there on, and where they start
        self._reported = -1  # the byte at which the latest tag or text started

        self._expat = parser = _expat()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.SkippedEntityHandler = lambda name, _: self._entity(name)
        parser.DefaultHandler = lambda text: self._entity(text[1:-1]) if text[0] == "&" else None
        parser.StartCdataSectionHandler = lambda: setattr(self, "_in_cdata", True)
        parser.EndCdataSectionHandler = lambda: setattr(self, "_in_cdata", False)

    def feed(self, text: str, is_last: bool) -> None:
        data = text.encode(errors="replace")
        self._data = self._data[self._byte - self._data_start :] + data
        self._data_start = self._byte
        self._expat.Parse(data, is_last)

    def unread(self) -> tuple[str, int]:
        """After a fault: what was fed, from the start of the faulty piece on, and its offset."""
        start = self._start_of_fault()
        before = self._data[self._byte - self._data_start : start].decode(errors="replace")
        return self._data[start:].decode(errors="replace"), self._character + len(before)

    def _start_of_fault(self) -> int:
        """Where in `_data` the broken tag or reference opens. expat tells only where it gave up."""
        data, fault = self._data, max(self._expat.ErrorByteIndex - self._data_start, 0)
        unreported = max(self._reported + 1 - self._data_start, 0)
        # An ampersand since the last tag is a broken reference, unless it is inside a new tag.
        ampersand = data.rfind(b"&", max(unreported, data.rfind(b">", 0, fault)), fault)
        if ampersand >= 0 and b"<" not in data[unreported:ampersand].rpartition(b">")[2]:
            return ampersand
        opening = max(data.rfind(mark, unreported, fault + 1) for mark in (b"<", b"&"))
        return fault if opening < 0 else opening

    def _place(self) -> tuple[int, int]:
        """The offset and the line of what expat is reporting."""
        byte, start = self._expat.CurrentByteIndex, self._data_start
        self._character += len(self._data[self._byte - start : byte - start].decode())
        self._byte = byte
        return self._character, self._expat.CurrentLineNumber + self._lines_before

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, self._reported = tag.rpartition(":")[2].lower(), self._expat.CurrentByteIndex
        if not self._knows_dialect and name != WRAPPER:
            self.elements.dialect, self._knows_dialect = TEI if name in TEI_ROOTS else XML, True
            self._fields = (TeiFields if name in TEI_ROOTS else TextAttributes)(self._flow)
        dialect, parent = self.elements.dialect, "".join(self._open[-1:])
        what = dialect.hidden.get(name)
        if dialect is TEI and what is None and not self._hidden_depth:
            what = self._why_not_chosen(name, parent)
            follows_text = parent in ONLY_ELEMENTS and self._texts > self._texts_before[-1]
            if what is None and follows_text and name not in ("lb", "pb", "cb", "anchor"):
                self._flow.gap(Gap.SPACE)
        self._push(name)
        if self._fields:
            self._fields.start(self._open, attributes)
        self._is_empty = True
        if self._hidden_depth or what is not None:
            if not self._hidden_depth:
                self.elements.skip(name, what)
            self._hidden_depth += 1
        elif attributes.get("break") == "no":  # TEI's line or page end inside a word
            self._flow.join()
            self._hidden_depth += 1
        elif name in TOKENS and name in dialect.roles and not self._token_depth:
            self._token_depth, self._part = len(self._open), attributes.get("part", "N")
            self._flow.open_token(goes_on=self._part in ("M", "F"))
        else:
            self.elements.open(name)
            if name in dialect.characters:
                self._flow.add(dialect.characters[name])

    def _push(self, name: str) -> None:
        self._open.append(name)
        self._has_read.append(False)
        self._texts_before.append(self._texts)

    def _why_not_chosen(self, name: str, parent: str) -> str | None:
        """Of TEI's alternatives, only the first is read that is not an original with a twin."""
        if parent == "choice":
            if self._has_read[-1] or (name in TEI_ORIGINALS and self._has_later_twin()):
                is_original = name in TEI_ORIGINALS
                return "original spellings beside corrected ones" if is_original else "alternatives"
            self._has_read[-1] = True
        elif name in ("lem", "rdg"):
            groups = len(list(takewhile("rdggrp".__eq__, reversed(self._open))))
            if self._open[-groups - 1 :][:1] != ["app"]:
                return None
            if self._has_read[-groups - 1]:
                return "variant readings"
            self._has_read[-groups - 1] = True
        return None

    def _has_later_twin(self) -> bool:
        """Whether the <choice> has a child ahead that is no original. If in doubt, it has."""
        start, depth = self._expat.CurrentByteIndex - self._data_start, 0
        for tag in TAG.finditer(self._data, start, start + LONGEST_CHOICE):
            if tag["closes"] and not depth:
                return False
            if not depth and tag["name"].decode().lower() not in TEI_ORIGINALS:
                return True
            depth += -1 if tag["closes"] else not tag["empty"]
        return True

    def _end(self, tag: str) -> None:
        if self._fields:
            self._fields.end(self._open)
        name, self._reported = self._open.pop(), self._expat.CurrentByteIndex
        del self._has_read[-1], self._texts_before[-1]
        if self._hidden_depth:
            self._hidden_depth -= 1
        elif self._token_depth > len(self._open):
            self._token_depth = 0
            self._flow.close_token(goes_on=self._part in ("I", "M"))
        else:
            self.elements.close(name, had_text=not self._is_empty)
        self._is_empty = False

    def _text(self, text: str) -> None:
        text_in, self._reported = self.elements.dialect.text_in, self._expat.CurrentByteIndex
        if self._hidden_depth and self._fields:
            self._fields.text(self._open, text)
        if self._hidden_depth or (text_in and self._open[-1] not in text_in):
            return
        start, line = self._place()
        at = self._byte - self._data_start
        if self._data[at : at + 1] == b"&" and not self._in_cdata:
            self._flow.add_excerpt(text, start, start + self._data.index(b";", at) + 1 - at, line)
        elif text == "\n":  # expat reports each line end alone, so a blank line is two in a row
            is_blank = not self._data[self._data.rfind(b"\n", max(at - 200, 0), at) : at].strip()
            self._flow.add(
                "\n\n" if is_blank and at else "\n", start, line, self.elements.dialect.blank_line
            )
        else:
            self._flow.add(text, start, line)
        if not text.isspace():
            self.elements.follows_closing = self._is_empty = False
            self._texts += 1

    def _entity(self, name: str) -> None:
        """HTML's names for characters are understood. Any other entity is left out."""
        self._reported = self._expat.CurrentByteIndex
        if self._hidden_depth or not self._open:
            return
        start, line = self._place()
        if f"{name};" not in html5:
            self._flow.omissions.count("entities, which are never expanded")
        self._flow.add_excerpt(html5.get(f"{name};", " "), start, start + len(name) + 2, line)
