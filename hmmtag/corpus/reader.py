"""From paths to blocks of whole sentences, in bounded memory."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from hmmtag.corpus.batch import MAX_TOKENS, too_long
from hmmtag.corpus.block import Block, Layout, Reading
from hmmtag.corpus.detect import detect
from hmmtag.corpus.folders import files_in
from hmmtag.corpus.formats.registry import FORMATS, RAW, UNTAGGED
from hmmtag.corpus.source import check_encoding, is_terminal, name_of, read_text, with_lf
from hmmtag.errors import InputError, OptionError, quoted
from hmmtag.files import PathLike

MAX_LINE = 64 << 20
SAMPLE = 100_000  # characters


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
        self.reading = reading
        self.advance: Callable[[int], object] = ignore  # told of each number of bytes read
        self.files: list[str] = []
        for path in [os.fspath(path) for path in paths]:
            is_folder = path not in ("-", "") and os.path.isdir(path)  # noqa: PTH112
            self.files += files_in(path, reading, note) if is_folder else [path]

    def size(self) -> int | None:
        """Bytes in all, if every input is a file."""
        if all(path != "-" and os.path.isfile(path) for path in self.files):  # noqa: PTH113
            return sum(Path(path).stat().st_size for path in self.files)
        return None

    def blocks(self) -> Iterator[Block]:
        return chain.from_iterable(map(self._blocks_of, self.files))

    def _blocks_of(self, path: str) -> Iterator[Block]:
        source, chunks = name_of(path), read_text(path, self.reading.encoding, self.advance)
        reading = self.reading
        if reading.format == "auto" and reading.tagged is False and is_terminal(path):
            reading = reading._replace(format="lines")  # someone is typing
        head, idle = "", False
        for text, idle in chunks:
            head += text
            if len(head) >= SAMPLE or (idle and self._can_answer(with_lf(head), reading, source)):
                break
        if len(head) < SAMPLE and not head.strip():
            return
        layout = layout_of(with_lf(head), reading, source)

        pending, line, offset = "", 1, 0
        for text, paused in chain([(head, idle)], chunks):
            pending += with_lf(text, keep_length=layout.format in RAW)
            _check_line(pending, len(text), source, line)
            end = FORMATS[layout.format].cut(pending, layout) if text else 0
            if end or paused:
                yield Block(pending[:end], layout, source, line, offset, paused)
                line, offset = line + pending.count("\n", 0, end), offset + end
                pending = pending[end:]
            _check_unfinished(pending, layout, f"{source}:{line}")
        if pending:
            yield Block(pending, layout, source, line, offset)

    def _can_answer(self, head: str, reading: Reading, source: str) -> bool:
        """Whether input that has paused holds a whole sentence, so that waiting would be rude."""
        if reading.tagged or not head.strip():
            return False
        layout = layout_of(head, reading, source)
        return FORMATS[layout.format].cut(head, layout) > 0


def layout_of(head: str, reading: Reading, source: str) -> Layout:
    sample = head.lstrip("\n")[:SAMPLE] if head[:SAMPLE].isspace() else head[:SAMPLE]
    if len(head) > SAMPLE and "\n" in sample:
        sample = sample[: sample.rindex("\n")]
    name = detect(sample, reading) if reading.format == "auto" else reading.format
    if reading.tagged and name in UNTAGGED:
        raise InputError(
            f"{source}:1: this reads as plain text, with no tagged words; "
            "give a tagged corpus, or name its --format"
        )
    sniff = FORMATS[name].layout
    return sniff(sample, reading, source) if sniff else Layout(name)


def _check(reading: Reading) -> None:
    if reading.format != "auto" and reading.format not in FORMATS:
        raise OptionError(f"unknown format {quoted(reading.format)}; use {', '.join(FORMATS)}")
    if reading.encoding is not None:
        check_encoding(reading.encoding)
    if reading.separator == "" or set(reading.separator or "") & set('\r\n"'):
        raise OptionError("the separator cannot be empty, a line end or a quotation mark")
    if reading.word_column is not None and reading.word_column < 1:
        raise OptionError("columns are numbered from 1")


def _check_line(pending: str, added: int, source: str, line: int) -> None:
    """Only the line that runs into the characters just added can have passed the limit."""
    start = pending.rfind("\n", 0, max(len(pending) - added, 0)) + 1
    if len(pending) - start > MAX_LINE // 4:
        text = pending[start:].partition("\n")[0]
        if len(text if text.isascii() else text.encode(errors="replace")) > MAX_LINE:
            line += pending.count("\n", 0, start)
            raise InputError(f"{source}:{line}: a line passes the limit of 64 MiB; break it up")


def _check_unfinished(sentence: str, layout: Layout, place: str) -> None:
    """Refuse a sentence that is sure to pass its limit, before it fills memory."""
    if len(sentence) < 2 * MAX_TOKENS:
        return
    if layout.format in ("conllu", "vertical"):
        least = sentence.count("\n") // 2  # some rows may not be words
    else:
        least = len(sentence.split(None, MAX_TOKENS)) if layout.format in UNTAGGED else 0
    if least > MAX_TOKENS or len(sentence) > 4 * MAX_LINE:
        raise too_long(place)
