"""From an input's bytes to its text."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator

from hmmtag.corpus.input.encodings import Knows, declared_encoding, guess_encoding
from hmmtag.corpus.input.original import Recorder
from hmmtag.corpus.input.source import (
    BOMS,
    BinaryInputError,
    byte_order_mark,
    name_of,
    read_bytes,
    refuse_documents,
)
from hmmtag.errors import InputError, OptionError, quoted

SAMPLE = 4096  # bytes that show whether a file is text
MAX_LINE = 64 << 20  # bytes
CONTROL_BYTE = re.compile(rb"[\1-\10\16-\32]")


def ignore(_: object) -> None:
    """Stands in for a callback whose news the caller does not want."""


def check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
        codecs.getincrementaldecoder(encoding)
    except (LookupError, ValueError):
        raise OptionError(
            f"unknown encoding {quoted(encoding)}; try utf-8, cp1252 or latin-1"
        ) from None


def read_text(path: str, encoding: str | None) -> Iterator[tuple[str, bool]]:
    """The chunks of a file that must be plain text, as `decode` gives them."""
    return decode(read_bytes(path, ignore), name_of(path), encoding)


def decode(
    chunks: Iterable[tuple[bytes, bool]],
    name: str,
    encoding: str | None,
    note: Callable[[str], None] = ignore,
    knows: Knows | None = None,
    recorder: Recorder | None = None,
) -> Iterator[tuple[str, bool]]:
    """Chunks of text, each with whether the input then paused. No chunk ends inside a CRLF."""
    decoder, held = _Decoder(name, encoding, note, knows), ""
    decoder.recorder = recorder
    for data, idle in chunks:
        text = held + decoder.decode(data)
        if "\0" in text:
            line = decoder.line + _count_line_ends(text[: text.index("\0")])
            raise InputError(f"{name}:{line}: a NUL byte makes this binary, not text; remove it")
        # The next chunk may start with an LF, so up to two CRs wait for it: see `with_lf`.
        waiting = 2 if text.endswith("\r\r") else 1 if text.endswith("\r") else 0
        ready = len(text) - waiting if data else len(text)
        text, held = text[:ready], text[ready:]
        decoder.line += _count_line_ends(text)
        yield text, idle


class _Decoder:
    """An option or a byte-order mark names the encoding; then a declaration; and else it is UTF-8.

    Nearly all encodings agree on ASCII, so the choice can be revised at the first other byte.
    """

    def __init__(
        self, name: str, encoding: str | None, note: Callable[[str], None], knows: Knows | None
    ) -> None:
        self._name, self._note, self._knows = name, note, knows
        self._given, self._encoding = encoding, ""
        self._is_settled = False
        self.recorder: Recorder | None = None
        self.line = 1  # where the next chunk starts

    def decode(self, data: bytes) -> str:
        """Empty data ends the input."""
        is_last = not data
        if not self._encoding:
            data = self._begin(data)
        if not self._is_settled and not data.isascii():
            self._settle(data)
        try:
            text = self._codec.decode(data, is_last)
        except UnicodeError as error:
            raise self._undecodable(error, []) from None
        if self.recorder:
            self.recorder.add(data, text, self._encoding if self._is_settled else "ascii")
        return text

    def _use(self, encoding: str, errors: str = "strict") -> None:
        self._encoding, self._codec = encoding, codecs.getincrementaldecoder(encoding)(errors)

    def _begin(self, start: bytes) -> bytes:
        """Returns the first chunk without its byte-order mark."""
        refuse_documents(start, self._name)
        if bom := byte_order_mark(start):
            self._use(BOMS[bom])
        elif utf16 := _unmarked_utf16(start, self._given):
            self._use(utf16)
        elif not self._given and (declared := declared_encoding(start)) not in (None, "utf-8"):
            self._use(declared or "", "whatwg")
        else:
            self._use(self._given or "utf-8")
            if self._encoding == "utf-8" and start[:SAMPLE].count(0) > 1:
                raise _binary(self._name, 1)
        is_chosen = self._given and not _is_one_byte(self._encoding)
        self._is_settled = bool(
            bom or is_chosen or self._encoding.startswith(("utf-16", "iso2022"))
        )
        if self.recorder:
            self.recorder.byte_order_mark = bom
        return start[len(bom) :]

    def _settle(self, data: bytes) -> None:
        self._is_settled = True
        try:
            # Text in another encoding is hardly ever valid UTF-8 by chance.
            is_utf8 = not codecs.getincrementaldecoder("utf-8")().decode(data).isascii()
        except UnicodeDecodeError as error:
            if self._encoding == "utf-8":
                self._guess(data, error)
            return
        if is_utf8 and self._encoding != "utf-8":
            self._note(
                f"{self._name}: reading it as UTF-8, which it is, and not as {self._encoding}"
            )
            self._use("utf-8")

    def _guess(self, data: bytes, error: UnicodeDecodeError) -> None:
        if len(CONTROL_BYTE.findall(data[:SAMPLE])) > len(data[:SAMPLE]) / 25:
            raise _binary(self._name, self.line)
        # Mostly UTF-8 with a few stray bytes is damaged UTF-8, which any code page would garble.
        loose = data.decode(errors="replace")
        faults = loose.count("\ufffd")
        not_ascii = len(loose) - len(loose.encode("ascii", "ignore"))
        has_sequences = len(loose) < len(data)  # of several bytes for one character
        if has_sequences and not_ascii >= 2 * faults:
            raise self._undecodable(error, [])
        encoding, likely = guess_encoding(data, self._knows)
        if encoding is None:
            raise self._undecodable(error, likely)
        self._note(
            f"{self._name}: this is not UTF-8; reading it as {encoding}, under which the model "
            "knows the most words (--encoding names another)"
        )
        self._use(encoding)

    def _undecodable(self, error: UnicodeError, likely: list[str]) -> InputError:
        line = self.line
        if isinstance(error, UnicodeDecodeError):
            line += _count_line_ends(error.object[: error.start].decode(self._encoding, "replace"))
        way_out = "mend this line, or name the file's encoding with --encoding"
        if likely:
            way_out = f"it may be {' or '.join(likely)}, so name one, as in --encoding {likely[0]}"
        return InputError(
            f"{self._name}:{line}: this is not valid {self._encoding.upper()}; {way_out}"
        )


def _unmarked_utf16(start: bytes, given: str | None) -> str | None:
    """In UTF-16, spaces have a zero byte, which shows it even with no byte-order mark."""
    sample = start[:SAMPLE]
    even, odd = (sample[parity::2].count(0) for parity in (0, 1))
    is_utf16 = max(even, odd) > max(4 * min(even, odd), 1, len(sample) / 40)
    if is_utf16 and b"\0\0\0" not in sample and (not given or _is_one_byte(given)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_one_byte(encoding: str) -> bool:
    """Whether it is a code page that extends ASCII, with a character for each byte."""
    high = bytes(range(128, 256)) + b"a"
    return (
        len(high.decode(encoding, "replace")) == len(high)
        and b"a".decode(encoding, "replace") == "a"
        and not codecs.lookup(encoding).name.startswith("utf")
    )


def within_line_limit(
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


def with_lf(text: str, keep_length: bool = False) -> str:
    """LF for every line end. Padding with spaces keeps character offsets true."""
    if "\r" not in text:
        return text
    pad = " " if keep_length else ""
    # CR CR LF is what a CRLF file becomes when it is converted a second time.
    return text.replace("\r\r\n", 2 * pad + "\n").replace("\r\n", pad + "\n").replace("\r", "\n")


def _count_line_ends(text: str) -> int:
    return with_lf(text).count("\n")


def _binary(name: str, line: int) -> InputError:
    return BinaryInputError(
        f"{name}:{line}: this is binary data, not text; export it as text, "
        "or if it is UTF-16 with no byte-order mark, pass --encoding utf-16-le"
    )
