"""From paths to blocks of whole sentences, in bounded memory."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from hmmtag.corpus.batch import MAX_TOKENS, too_long
from hmmtag.corpus.block import Block, Layout, Reading
from hmmtag.corpus.detect import SAMPLE, layout_of
from hmmtag.corpus.folders import files_in
from hmmtag.corpus.formats import texts
from hmmtag.corpus.formats.registry import FORMATS, NAMED, RAW, described
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.source import check_encoding, is_terminal, name_of, read_text, with_lf
from hmmtag.errors import InputError, OptionError, quoted
from hmmtag.files import PathLike

MAX_LINE = 64 << 20
LONG_SENTENCE = 4 << 20  # characters


def ignore(_: object) -> None:
    """The listener for those who have none."""


class Reader:
    """Some inputs, and how to read them."""

    def __init__(
        self,
        paths: Iterable[PathLike],
        reading: Reading,
        note: Callable[[str], None] = ignore,
    ) -> None:
        _check(reading)
        self.reading, self.omissions = reading, Omissions()
        self.advance: Callable[[int], object] = ignore  # told of each number of bytes read
        self.files: list[str] = []
        self._note, self._noted = note, set[str]()
        for path in [os.fspath(path) for path in paths]:
            is_folder = path not in ("-", "") and os.path.isdir(path)  # noqa: PTH112
            self.files += files_in(path, reading, note) if is_folder else [path]

    def size(self) -> int | None:
        """Bytes in all, if every input is a file."""
        if all(path != "-" and os.path.isfile(path) for path in self.files):  # noqa: PTH113
            return sum(Path(path).stat().st_size for path in self.files)
        return None

    def blocks(self) -> Iterator[Block]:
        return chain.from_iterable(map(self.blocks_of, self.files))

    def blocks_of(self, path: str) -> Iterator[Block]:
        source, reading = name_of(path), self.reading
        chunks = _within_line_limit(
            read_text(path, reading.encoding, self.advance, self._note), source
        )
        if reading.format == "auto" and reading.tagged is False and is_terminal(path):
            reading = reading._replace(format="lines")  # someone is typing
        head, idle = "", False
        for text, idle in chunks:
            head += text
            if len(head) >= SAMPLE or (idle and _can_answer(with_lf(head), reading, source)):
                break
        if len(head) < SAMPLE and not head.strip():
            return
        layout = layout_of(with_lf(head), reading, source)
        self._say_what_was_assumed(source, layout)

        block = Block("", layout, source, skip_bad=reading.skip_bad, omissions=self.omissions)
        pending, searched = "", 0
        for text, paused in chain([(head, idle)], chunks):
            pending += with_lf(text, keep_length=layout.format in RAW)
            # Searching a very long sentence after each chunk would take quadratic time.
            if not text or (not paused and LONG_SENTENCE < len(pending) < 2 * searched):
                continue
            end = FORMATS[layout.format].cut(pending, layout)
            if end or paused:
                block = block._replace(text=pending[:end], idle=paused)
                yield block
                block, pending = _after(block), pending[end:]
            _check_unfinished(pending, layout, f"{source}:{block.line}")
            searched = len(pending)
        if pending:
            yield block._replace(text=pending, idle=False)

    def _say_what_was_assumed(self, source: str, layout: Layout) -> None:
        """Once for all the files that are laid out alike."""
        description = described(layout)
        is_news = self.reading.format == "auto" or layout.width > 1 or layout.format == "texts"
        if is_news and description not in self._noted:
            self._noted.add(description)
            self._note(f"{source}: reading it as {description}")


def _after(block: Block) -> Block:
    """With the place where the next block starts."""
    rows = texts.count(block) if block.layout.format == "texts" else 0
    line, offset = block.line + block.text.count("\n"), block.offset + len(block.text)
    return block._replace(line=line, offset=offset, row=block.row + rows)


def _can_answer(head: str, reading: Reading, source: str) -> bool:
    """Whether input that has paused holds a whole sentence, so that waiting would be rude.

    A line or two of a slow pipe could be mistaken for another format, so those take a blank line.
    """
    if reading.tagged or not head.strip():
        return False
    layout = layout_of(head, reading, source)
    if layout.format in ("text", "vertical") and not re.search(
        r"\S[^\S\n]*+\n[^\S\n]*+\n|</s>\n", head
    ):
        return False
    return FORMATS[layout.format].cut(head, layout) > 0


def _check(reading: Reading) -> None:
    if reading.format != "auto" and reading.format not in NAMED:
        raise OptionError(f"unknown format {quoted(reading.format)}; use {', '.join(NAMED)}")
    if reading.encoding is not None:
        check_encoding(reading.encoding)
    if reading.separator == "" or set(reading.separator or "") & set('\r\n"'):
        raise OptionError("the separator cannot be empty, a line end or a quotation mark")


def _within_line_limit(
    chunks: Iterable[tuple[str, bool]], source: str
) -> Iterator[tuple[str, bool]]:
    """A chunk is far shorter than the limit, so only a line that spans chunks can pass it."""
    line, size = 1, 0  # of the line that is not finished; in bytes
    for text, idle in chunks:
        lines = with_lf(text)
        first, line_end, _ = lines.partition("\n")
        size += len(first.encode(errors="replace"))
        if size > MAX_LINE:
            raise InputError(f"{source}:{line}: a line passes the limit of 64 MiB; break it up")
        if line_end:
            line += lines.count("\n")
            size = len(lines[lines.rindex("\n") + 1 :].encode(errors="replace"))
        yield text, idle


def _check_unfinished(sentence: str, layout: Layout, place: str) -> None:
    """Refuse a sentence that is sure to pass its limit, before it fills memory."""
    if len(sentence) < 2 * MAX_TOKENS:
        return
    if layout.format in ("conllu", "vertical"):
        least = sentence.count("\n") // 2  # some rows may not be words
    else:
        least = (
            len(sentence.split(None, MAX_TOKENS))
            if layout.format in ("text", "lines", "tokens")
            else 0
        )
    if least > MAX_TOKENS or len(sentence) > 4 * MAX_LINE:
        raise too_long(place)
