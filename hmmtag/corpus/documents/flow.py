"""Running text as a reader finds it: excerpts, the gaps between them, and notes that must wait."""

import html
import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import partial

from hmmtag.corpus.batch import Document
from hmmtag.corpus.input.encodings import Knows
from hmmtag.corpus.line_breaks import HYPHENS
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.prose import Prose, ProseBuilder
from hmmtag.errors import InputError
from hmmtag.writing_systems import is_unspaced

ENOUGH = 100_000  # characters, after which the next paragraph starts a new part
LINE_OF_TEXT = re.compile(r"\S(?:[^\n]*\S)?")
# A reference may lack its semicolon, as browsers allow. `html.unescape` knows which then count.
REFERENCE = re.compile(r"&(?:#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});?")


class Gap(IntEnum):
    """What parts two excerpts. Where several gaps meet, the widest counts."""

    NONE = 0
    WRAP = 1  # a line end in the source: a space, except in a script that has no spaces
    SPACE = 2
    LINE = 3
    PARAGRAPH = 4


GAP_TEXTS = ("", " ", " ", "\n", "\n\n")


class Flow:
    def __init__(self, source: str, omissions: Omissions, note: Callable[[str], None]) -> None:
        self.source, self.omissions, self._note = source, omissions, note
        self.has_text = False
        self.is_extracted = False  # spans count the extracted text, as a binary file has no other
        self.document = self._last_document = Document(source)  # of what is added next, and last
        self._builder, self._finished = ProseBuilder(self.document, 0), list[Prose]()
        self._gap, self._is_joining = Gap.NONE, False
        self._last_letter, self._written = "", 0
        self._notes_open, self._waiting = 0, list[Callable[[], None]]()
        self._is_adding_notes = False
        self._tokens, self._in_token = 0, False  # of those that the source has marked
        self._follows_drop_cap = False
        self.knows: Knows | None = None  # whether the model, if there is one, knows some words
        self.may_be_loose = True  # XML that is broken may be read as a browser would read it

    def add(self, text: str, start: int = 0, line: int = 1, blank_line: Gap = Gap.WRAP) -> None:
        """Add text that stands at `start` in the source. Its white space becomes gaps."""
        done = 0
        if self._follows_drop_cap and text.strip():
            self._follows_drop_cap, self._gap = False, Gap.NONE
            self._is_joining = text[0] == "\n"  # but a space shows that the letter is a word
        for found in LINE_OF_TEXT.finditer(text):
            line += self._add_space(text[done : found.start()], blank_line)
            done = found.end()
            self.add_excerpt(found[0], start + found.start(), start + done, line)
        self._add_space(text[done:], blank_line)

    def add_escaped(self, text: str, start: int, line: int, blank_line: Gap = Gap.WRAP) -> None:
        """The same for text that may have HTML's references in it, such as &amp;."""
        done = 0
        for found in REFERENCE.finditer(text) if "&" in text else ():
            if (meaning := html.unescape(found[0])) != found[0]:
                self.add(before := text[done : found.start()], start + done, line, blank_line)
                line, done = line + before.count("\n"), found.end()
                self.add_excerpt(meaning, start + found.start(), start + done, line)
        self.add(text[done:], start + done, line, blank_line)

    def add_lines(self, text: str) -> None:
        """Plain text, whose line ends stay for the segmenter to judge."""
        for line in text.splitlines():
            self.add(line)
            self.gap(Gap.LINE if line.strip() else Gap.PARAGRAPH)

    def _add_space(self, space: str, blank_line: Gap) -> int:
        """Returns the number of line ends in it."""
        line_ends = space.count("\n")
        if space and not self._is_joining:
            self.gap((Gap.SPACE, Gap.WRAP, blank_line)[min(line_ends, 2)])
        return line_ends

    def add_excerpt(
        self, text: str, start: int, stop: int, line: int, document: Document | None = None
    ) -> None:
        """Add text that has no white space at its ends, or else is nothing but white space."""
        document = document or self.document
        if self._notes_open:
            self._waiting.append(partial(self.add_excerpt, text, start, stop, line, document))
            return
        if not text.strip():
            self.gap(Gap.SPACE if text else Gap.NONE)
            return
        if self._gap == Gap.PARAGRAPH and self._waiting:
            self._add_notes()
        is_hyphenated = self._is_joining and self._last_letter in HYPHENS and text[0].islower()
        if is_hyphenated and not self._in_token:
            self._gap = Gap.LINE  # the segmenter judges whether the hyphen belongs to the word
        if self._gap and self.has_text:
            self._write_gap(text)
        if self.is_extracted:
            start, stop = self._written, self._written + len(text)
        self._builder.add(text, start, stop, line, document, self._tokens * self._in_token)
        self._last_document = document
        self._gap, self._is_joining, self.has_text = Gap.NONE, False, True
        self._last_letter, self._written = text[-1], self._written + len(text)

    def _write_gap(self, following: str) -> None:
        if (
            self._gap == Gap.WRAP
            and is_unspaced(self._last_letter[:1])
            and is_unspaced(following[:1])
        ):
            return
        self._builder.separate(GAP_TEXTS[self._gap])
        self._written += len(GAP_TEXTS[self._gap])
        if (
            self._gap == Gap.PARAGRAPH
            and self._builder.length > ENOUGH
            and not self._is_adding_notes
        ):
            self._finished.append(self._builder.prose())
            self._builder = ProseBuilder(self._last_document, self._written)

    def gap(self, gap: Gap) -> None:
        if self._notes_open:
            self._waiting.append(partial(self.gap, gap))
        elif gap > self._gap:
            self._gap = gap

    def join(self) -> None:
        """Ignore the white space on both sides of this place, which is inside a word."""
        if self._notes_open:
            self._waiting.append(self.join)
        elif self._gap < Gap.PARAGRAPH:
            self._gap, self._is_joining = Gap.NONE, True

    @property
    def size(self) -> int:
        """How many characters have been written."""
        return self._written

    def close_drop_cap(self, size_before: int) -> None:
        """A large first letter may be a block by itself, but its word goes on in the next."""
        is_short = 0 < self._written - size_before <= len("\n\n“A")
        self._follows_drop_cap = is_short and not self._notes_open

    def open_token(self, goes_on: bool) -> None:
        """What follows is one token, as the source says. It may go on from the token before."""
        if self._notes_open:
            self._waiting.append(partial(self.open_token, goes_on))
            return
        if self._gap == Gap.PARAGRAPH and self._waiting:
            self._add_notes()
        self.gap(Gap.NONE if goes_on else Gap.SPACE)
        self._tokens, self._in_token = self._tokens + (not goes_on or not self._tokens), True

    def close_token(self, goes_on: bool) -> None:
        if self._notes_open:
            self._waiting.append(partial(self.close_token, goes_on))
            return
        self.gap(Gap.NONE if goes_on else Gap.SPACE)
        self._in_token = False

    def open_note(self) -> None:
        """What follows is a footnote or the like, and waits until its paragraph has ended."""
        self.gap(Gap.SPACE)
        self._notes_open += 1
        self.gap(Gap.PARAGRAPH)

    def close_note(self) -> None:
        self.gap(Gap.PARAGRAPH)
        self._notes_open -= 1

    def _add_notes(self) -> None:
        waiting, self._waiting = self._waiting, []
        self._is_adding_notes = True  # they stay in their paragraph's part, as in the source
        for step in waiting:
            step()
        self._is_adding_notes = False

    def parts(self, is_last: bool) -> Iterator[Prose]:
        """The parts that have been finished since the last call."""
        if is_last:
            self._notes_open = 0
            self._add_notes()
            self._finished.append(self._builder.prose())
        parts, self._finished = self._finished, []
        return (part for part in parts if part.excerpts)

    def warn(self, line: int, message: str) -> None:
        self._note(f"{self.source}:{line}: {message}")

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.source}{'' if line is None else f':{line}'}: {message}")
