"""Word files, whose XML needs more than a table of elements."""

import posixpath
from collections.abc import Iterator
from functools import partial
from string import ascii_letters
from typing import Any

from hmmtag.corpus.documents.archives import Archive
from hmmtag.corpus.documents.elements import HIDDEN, WORD
from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.html import read_html
from hmmtag.corpus.documents.mail import read_mail
from hmmtag.corpus.documents.xml import Parser, read_xml

NOTES = ("footnotes.xml", "endnotes.xml")
MARGINS = {"header": "page headers", "footer": "page footers", "comments.": "files of comments"}
# What the font Symbol draws for each of these characters.
SYMBOLS = dict(
    zip(
        ascii_letters + "\xa3\xa5\xab\xac\xae\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb\xa2\xde-+<=>%()",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ≤∞↔←→°±≥×•÷≠≈′⇒−+<=>%()",
    )
)
OFF = ("0", "false", "off", "none")


def read_docx(archive: Archive, flow: Flow) -> Iterator[None]:
    body = archive.word_body() or ""
    folder = posixpath.dirname(body)
    for member in body, *(posixpath.join(folder, name) for name in NOTES):
        if member in archive.members:
            parser = partial(_WordParser, archive, member)
            yield from read_xml(archive.read(member), flow, WORD, parser)
    for member in sorted(archive.members):
        for start, what in MARGINS.items():
            if member.startswith(posixpath.join(folder, start)) and archive.attributes(member, "t"):
                flow.omissions.count(what)


class _WordParser(Parser):
    def __init__(self, archive: Archive, member: str, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._archive, self._imports = archive, archive.relationships(member, "Id")
        self._is_vanished = False  # the open run is hidden text
        self._texts = 0  # how many pieces of text have been read
        self._texts_before_choices: list[int] = []
        self._drop_cap_at: int | None = None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2].lower()
        values = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if name == "vanish" and self._open[-2:] == ["r", "rpr"] and self._hidden_depth == 1:
            self._is_vanished = values.get("val") not in OFF
            self._flow.omissions.count(HIDDEN, self._is_vanished)
        elif name == "framepr" and values.get("dropCap", "none") not in OFF:
            self._drop_cap_at = self._flow.size
        elif name == "alternatecontent":
            self._texts_before_choices.append(self._texts)
        elif name == "fallback" and self._texts_before_choices[-1:] != [self._texts]:
            self._push(name)  # it repeats for older programs what has just been read
            self._hidden_depth += 1
            return
        elif name == "sym" and not (self._hidden_depth or self._is_vanished):
            self._add_symbol(values.get("font", ""), values.get("char", ""))
        elif name == "altchunk" and not self._hidden_depth:
            self._add_import(self._imports.pop(values.get("id", ""), ""))
        super()._start(tag, attributes)

    def _end(self, tag: str) -> None:
        name = self._open[-1]
        super()._end(tag)
        self._is_vanished &= name != "r"
        if name == "alternatecontent":
            self._texts_before_choices.pop()
        elif name == "p" and self._drop_cap_at is not None:
            self._flow.close_drop_cap(self._drop_cap_at)
            self._drop_cap_at = None

    def _text(self, text: str) -> None:
        if not self._is_vanished:
            self._texts += self._open[-1] == "t"
            super()._text(text)

    def _add_symbol(self, font: str, code: str) -> None:
        """A symbol font's codes are bytes, which may have F0 before them."""
        try:
            self._flow.add(SYMBOLS[chr(int(code[-2:], 16)) if font == "Symbol" else ""])
        except (KeyError, ValueError):
            self._flow.omissions.count("characters of picture fonts")
            self._flow.gap(Gap.SPACE)

    def _add_import(self, member: str) -> None:
        """A file that was pasted in whole, which Word converts only on opening the document."""
        archive, flow = self._archive, self._flow
        suffix = posixpath.splitext(member)[1].lower() if member in archive.members else ""
        flow.gap(Gap.PARAGRAPH)
        if suffix in (".html", ".htm", ".xhtml"):
            list(read_html(archive.read(member), flow))
        elif suffix in (".mht", ".mhtml"):
            list(read_mail(archive.read_bytes(member), flow))
        elif suffix == ".txt":
            flow.add_lines("".join(archive.read(member)))
        elif suffix == ".docx" and (inner := archive.inner(member)):
            list(read_docx(inner, flow))
        else:
            flow.omissions.count("imported parts, which Word would convert on saving")
        flow.gap(Gap.PARAGRAPH)
