"""HTML or XML with prose in it. Nothing is fetched, and no declared entity is expanded."""

import html
import re
from html.parser import HTMLParser
from itertools import accumulate

from hmmtag.corpus.batch import Document
from hmmtag.corpus.block import Block, Layout
from hmmtag.corpus.prose import Prose, ProseBuilder

BLOCKS = frozenset(
    """address article aside blockquote body button caption dd details div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 head header hr html legend li main nav ol option p pre
    section summary table tbody td tfoot th thead title tr ul""".split()  # noqa: SIM905
)
# With TEI's. An element in neither set ends a sentence if the next one starts straight after it.
INLINE = frozenset(
    """a abbr b bdi big cite code del dfn em font i ins kbd mark q samp small span strike strong sub
    sup time tt u var wbr c emph foreign hi name orgname pc persname placename ref w""".split()  # noqa: SIM905
)
HIDDEN = ("script", "style")
TAG = r"""<[A-Za-z/?!](?:[^<>=]++|=\s*+"[^"]{0,5000}+"|=\s*+'[^']{0,5000}+'|=(?!\s*+["']))*+>"""
# What the parser would misread, or take too long over: it gets a copy in which these are masked.
AWKWARD = re.compile(
    rf"""(?P<declarations><!DOCTYPE[^<>\[]*+\[(?:[^\]<]++|<(?!!DOCTYPE))*+\]\s*+>)
    | (?P<comment><!--) | (?P<cdata><!\[CDATA\[) | (?P<tag>(?!<!\[){TAG}) | <""",
    re.VERBOSE,
)
ENTITY = re.compile(r"&(?:#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")
LINE_ENDS = re.compile(r"\n\s*+")
CLOSED_BLOCK = re.compile(r"(?s:.*)[^\s>]\s*+</(?:p|div|li|td|h[1-6])>", re.IGNORECASE)
UNFINISHED = {
    "<script": "</script",
    "<style": "</style",
    "<!--": "-->",
    "<![cdata[": "]]>",
    "<pre": "</pre",
}


def read(block: Block) -> Prose:
    parser = _Parser(block)
    parser.feed(_masked(block.text) + "<p>")  # a last tag makes it give up all the text
    return parser.builder.prose()


def cut(text: str, layout: Layout) -> int:
    """After the last block element that has text, unless that may be in a script or a comment."""
    found = CLOSED_BLOCK.match(text)
    whole = text[: found.end()].lower() if found else ""
    if any(whole.rfind(opening) > whole.rfind(closing) for opening, closing in UNFINISHED.items()):
        return 0
    return found.end() if found else 0


def _masked(text: str) -> str:
    """Of the same length, with no `<` but those of whole tags, and no `&`."""
    pieces, done = [], 0
    closings = {"comment": "-->", "cdata": "]]>"}
    last_closing = {name: text.rfind(closing) for name, closing in closings.items()}
    while found := AWKWARD.search(text, done):
        kind, start, stop = found.lastgroup or "", *found.span()
        pieces.append(text[done:start])
        if last_closing.get(kind, -1) >= stop:
            stop = text.index(closings[kind], stop) + 3
            inside = text[start + 9 : stop - 3].replace("<", "_")
            is_text = kind == "cdata"
            pieces.append(f"<!      >{inside}<!>" if is_text else _blank(text[start:stop]))
        elif kind == "declarations":
            pieces.append(_blank(found[0]))
        else:
            pieces.append(found[0] if kind == "tag" else found[0].replace("<", "_"))
        done = stop
    return "".join([*pieces, text[done:]]).replace("&", "_")


def _blank(text: str) -> str:
    """An empty declaration, with the text's length and lines."""
    return "<!" + re.sub(".", " ", text[2:-1]) + ">"


def _unwrapped(found: re.Match[str]) -> str:
    """A line end in the source is only a space, but a blank line still ends a paragraph."""
    return found[0] if "\n" in found[0][1:] else " " + found[0][1:]


class _Parser(HTMLParser):
    def __init__(self, block: Block) -> None:
        super().__init__()
        self._block, self._document = block, Document(block.source)
        self.builder = ProseBuilder(self._document, block.offset)
        self._line_starts = list(
            accumulate((len(one) + 1 for one in block.text.split("\n")), initial=0)
        )
        self._is_hidden = self._keeps_lines = self._has_closed = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_hidden = self._is_hidden or tag in HIDDEN
        self._keeps_lines = self._keeps_lines or tag == "pre"
        self._separate(tag, ends_sentence=self._has_closed)

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = self._is_hidden and tag not in HIDDEN
        self._keeps_lines = self._keeps_lines and tag != "pre"
        self._separate(tag, ends_sentence=False)
        self._has_closed = self._has_closed or tag not in INLINE

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        self._separate(tag, ends_sentence=False)

    def _separate(self, tag: str, ends_sentence: bool) -> None:
        if tag == "br":
            self.builder.separate("\n")
        elif tag not in INLINE:
            self.builder.separate("\n\n" if ends_sentence or tag in BLOCKS else " ")

    def handle_data(self, data: str) -> None:
        if self._is_hidden:
            return
        line, column = self.getpos()
        start = self._line_starts[line - 1] + column
        text = self._block.text[start : start + len(data)]
        if not self._keeps_lines:
            text = LINE_ENDS.sub(_unwrapped, text)
        self._has_closed = self._has_closed and text.isspace()

        def add(piece: str, first: int, stop: int) -> None:
            at = self._block.offset + start
            self.builder.add(
                piece, at + first, at + stop, self._block.line + line - 1, self._document
            )

        done = 0
        for entity in ENTITY.finditer(text):
            add(text[done : entity.start()], done, entity.start())
            add(html.unescape(entity[0]).replace("\n", " "), *entity.span())
            done = entity.end()
        add(text[done:], done, len(text))
