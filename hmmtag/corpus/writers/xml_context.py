"""Which element is open at each place in some XML, and whether a <w> may stand there."""

import re
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints
from hmmtag.corpus.documents.elements import TEI_ROOTS, TOKENS
from hmmtag.corpus.documents.tei_schema import ONLY_ELEMENTS, WITHOUT_TOKENS
from hmmtag.corpus.writers.tei import NAMESPACE

CDATA, CDATA_END = "<![CDATA[", "]]>"
ATTRIBUTES = r"""(?:[^"'>/]++|"[^"]*+"|'[^']*+')*+"""
DECLARATION = r"""<![A-Z](?:[^"'>\[]++|"[^"]*+"|'[^']*+')*+[>\[]"""
MARKUP = re.compile(
    rf"<(?P<closes>/)?(?P<name>[^\s!?/>]++)(?P<attributes>{ATTRIBUTES})(?P<empty>/)?>"
    rf"|<!--.*?-->|<\?.*?\?>|{DECLARATION}|(?P<cdata>{re.escape(CDATA)})|(?P<unfinished><)",
    re.DOTALL,
)
ATTRIBUTE = re.compile(r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Element(NamedTuple):
    """An open element, or a CDATA section."""

    name: str  # without a prefix
    parent: "Element | None"
    start: int  # of its start tag in the document
    content_start: int
    takes_tokens: bool
    is_foreign: bool = False  # it is of another namespace than TEI's, as MathML is
    token: "Element | None" = None  # the outermost <w> or <pc> round it, if there is one


OUTSIDE = Element("", None, -1, 0, True)


class XmlContext:
    """Follows a well-formed document as its text arrives. All places count from its start."""

    def __init__(self) -> None:
        self.text, self.offset = "", 0  # what is kept of the document, and where that starts
        self.prefix, self.is_tei = "", False
        self._done = 0  # how far the markup has been read
        # From each of these places on, the element that goes with it is the innermost.
        self._places, self._elements = [0], [OUTSIDE]

    def __getitem__(self, places: slice) -> str:
        return self.text[max(places.start - self.offset, 0) : places.stop - self.offset]

    def extend(self, text: str) -> None:
        self.text += text
        while self._read_markup():
            pass

    def forget(self, place: int) -> None:
        """Of all that comes before the place."""
        first = int(self.numbers_at(np.array([place]))[0])
        del self._places[:first], self._elements[:first]
        self.text, self.offset = self.text[place - self.offset :], place
        self._done = max(self._done, place)

    @property
    def elements(self) -> list[Element]:
        return self._elements

    def numbers_at(self, places: Ints) -> Ints:
        """For each place in running text, its element as an index of `elements`."""
        return np.searchsorted(self._places, places, "right") - 1

    def element_at(self, place: int) -> Element:
        return self._elements[bisect_right(self._places, place) - 1]

    def closing_at(self, place: int) -> int | None:
        """Where an end tag stops, if one starts at the place."""
        if self.element_at(place).name == CDATA:
            return place + len(CDATA_END) if self[place : place + 3] == CDATA_END else None
        found = MARKUP.match(self.text, place - self.offset)
        return self.offset + found.end() if found and found["closes"] else None

    def children(self, start: int, stop: int) -> list[str] | None:
        """The names of the outermost elements in a balanced stretch; None if it has words apart."""
        names, depth = [], 0
        stretch = re.sub(r"(?s)<!\[CDATA\[.*?]]>", "", self[start:stop])
        for found in MARKUP.finditer(stretch):
            if name := (found["name"] or "").rpartition(":")[2]:
                if name in (*TOKENS, "note", "stage", "footnote", "wit", "witDetail"):
                    return None
                names += [name] * (not depth)
                depth += -1 if found["closes"] else not found["empty"]
        return names

    def _read_markup(self) -> bool:
        """Pass one piece of markup; false if no whole one is left."""
        element, place = self._elements[-1], self._done - self.offset
        if element.name == CDATA:
            if (end := self.text.find(CDATA_END, place)) < 0:
                return False
            return self._enter(element.parent or OUTSIDE, end + len(CDATA_END))
        found = MARKUP.search(self.text, place)
        if not found or found["unfinished"]:
            return False
        start, stop = self.offset + found.start(), self.offset + found.end()
        if found["cdata"]:
            element = Element(CDATA, element, start, stop, False, token=token_of(element))
        elif found["closes"]:
            element = element.parent or OUTSIDE
        elif found["name"] and not found["empty"]:
            element = self._opened(found, element, start, stop)
        return self._enter(element, found.end())

    def _enter(self, element: Element, place_in_text: int) -> bool:
        self._done = self.offset + place_in_text
        self._places.append(self._done)
        self._elements.append(element)
        return True

    def _opened(self, tag: re.Match[str], parent: Element, start: int, stop: int) -> Element:
        prefix, colon, name = tag["name"].rpartition(":")
        if parent is OUTSIDE:
            self.is_tei = name.lower() in TEI_ROOTS or NAMESPACE in attributes_of(tag[0]).values()
            self.prefix = prefix + colon if self.is_tei else ""
        is_foreign = parent.is_foreign or prefix + colon != self.prefix
        if "xmlns" in tag["attributes"] and not self.prefix:
            is_foreign |= attributes_of(tag[0]).get("xmlns", NAMESPACE) != NAMESPACE
        is_foreign &= self.is_tei and parent is not OUTSIDE
        is_closed = self.is_tei and (name in WITHOUT_TOKENS or name.lower() in ONLY_ELEMENTS)
        takes_tokens = not (is_foreign or is_closed)
        return Element(name, parent, start, stop, takes_tokens, is_foreign, token_of(parent))


def token_of(element: Element) -> Element | None:
    return element.token or (element if element.name.lower() in TOKENS else None)


def attributes_of(start_tag: str) -> dict[str, str]:
    return {name: double or single for name, double, single in ATTRIBUTE.findall(start_tag)}
