"""From a file or stdin to text: decompressing, decoding, and noticing when a pipe goes quiet."""

import codecs
import importlib
import io
import os
import re
import select
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from hmmtag.errors import InputError, OptionError, quoted

CHUNK_BYTES = 1 << 20
IDLE_SECONDS = 0.02
COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\x00": "lzma"}
BOMS = {  # UTF-32's starts with UTF-16's, so it comes first
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# By how their bytes start. Word and Excel files are zip files, so they come before those.
DOCUMENTS = {
    rb"%PDF-": ("a PDF file", "export its text, as with pdftotext"),
    rb"PK\x03\x04.*word/": ("a Word file", "save it as plain text"),
    rb"PK\x03\x04.*xl/": ("an Excel file", "save it as CSV"),
    rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis": (
        "an OpenDocument file",
        "save it as plain text or CSV",
    ),
    rb"PK(\x03\x04|\x05\x06)": ("a zip file", "unpack it, and name the folder"),
    rb"\xd0\xcf\x11\xe0": ("an old Word or Excel file", "save it as plain text or CSV"),
    rb"\{\\rtf1": ("an RTF file", "save it as plain text"),
    rb".{257}ustar[\0 ]": ("a tar file", "unpack it, and name the folder"),
}


class BinaryInputError(InputError):
    """The input is not text."""


class DocumentError(BinaryInputError):
    """The input may hold text, but must be exported or unpacked first."""


def name_of(path: str) -> str:
    return "<stdin>" if path == "-" else path


def is_terminal(path: str) -> bool:
    return path == "-" and sys.stdin is not None and sys.stdin.isatty()


def check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
        codecs.getincrementaldecoder(encoding)
    except (LookupError, ValueError):
        raise OptionError(
            f"unknown encoding {quoted(encoding)}; try utf-8, cp1252 or latin-1"
        ) from None


def read_text(
    path: str,
    encoding: str | None,
    advance: Callable[[int], object] = lambda count: None,
    note: Callable[[str], None] = lambda message: None,
) -> Iterator[tuple[str, bool]]:
    """Chunks of text, each with whether the input then paused. No chunk ends inside a CRLF."""
    name, line, held = name_of(path), 1, ""
    decoder: codecs.IncrementalDecoder | None = None
    in_doubt = False
    for data, idle in _read_bytes(path, advance):
        if decoder is None:
            _refuse_documents(data, name)
            bom = next((bom for bom in BOMS if data.startswith(bom)), b"")
            data, encoding = data[len(bom) :], BOMS.get(bom) or _unmarked(data, encoding)
            in_doubt = _is_one_byte(encoding)
            if not bom and encoding == "utf-8" and data[:4096].count(0) > 1:
                raise _binary(name, 1)
            decoder = codecs.getincrementaldecoder(encoding)()
            if bom and not data:
                continue
        if in_doubt and not data.isascii():  # until here, UTF-8 and the code page agree
            in_doubt = False
            if _is_utf8(data):
                note(f"{name}: reading it as UTF-8, which it is, and not as {encoding}")
                encoding, decoder = "utf-8", codecs.getincrementaldecoder("utf-8")()
        try:
            text = held + decoder.decode(data, final=not data)
        except UnicodeError as error:
            raise _undecodable(name, line, str(encoding), error) from None
        if "\0" in text:
            line += _line_ends(text[: text.index("\0")])
            raise InputError(f"{name}:{line}: a NUL byte makes this binary, not text; remove it")
        held = text[len(text[:-2] + text[-2:].rstrip("\r")) :] if data else ""
        text = text[: len(text) - len(held)]
        line += _line_ends(text)
        yield text, idle


def _refuse_documents(start: bytes, name: str) -> None:
    for pattern, (kind, way_out) in DOCUMENTS.items():
        if re.match(pattern, start[:100_000], re.DOTALL):
            raise DocumentError(f"{name}:1: this is {kind}, not plain text; {way_out}")


def _unmarked(start: bytes, encoding: str | None) -> str:
    """The encoding of a file with no byte-order mark. In UTF-16, spaces have a zero byte."""
    even, odd = (start[parity:4096:2].count(0) for parity in (0, 1))
    is_utf16 = max(even, odd) > max(4 * min(even, odd), 1, len(start[:4096]) / 40)
    if is_utf16 and b"\0\0\0" not in start[:4096] and (not encoding or _is_one_byte(encoding)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return encoding or "utf-8"


def _is_one_byte(encoding: str) -> bool:
    """Whether it is a code page that extends ASCII, with a character for each byte."""
    high = bytes(range(128, 256)) + b"a"
    return (
        len(high.decode(encoding, "replace")) == len(high)
        and b"a".decode(encoding, "replace") == "a"
        and not codecs.lookup(encoding).name.startswith("utf")
    )


def _is_utf8(data: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(data).isascii()
    except UnicodeError:
        return False


def with_lf(text: str, keep_length: bool = False) -> str:
    """LF for every line end. Padding with spaces keeps character offsets true."""
    if "\r" not in text:
        return text
    pad = " " if keep_length else ""
    # CR CR LF is what a CRLF file becomes when it is converted a second time.
    return text.replace("\r\r\n", 2 * pad + "\n").replace("\r\n", pad + "\n").replace("\r", "\n")


def _line_ends(text: str) -> int:
    return with_lf(text).count("\n")


def _binary(name: str, line: int) -> InputError:
    return BinaryInputError(
        f"{name}:{line}: this is binary data, not text; export it as text, "
        "or if it is UTF-16 with no byte-order mark, pass --encoding utf-16-le"
    )


def _undecodable(name: str, line: int, encoding: str, error: UnicodeError) -> InputError:
    if isinstance(error, UnicodeDecodeError):
        line += _line_ends(error.object[: error.start].decode(encoding, "replace"))
        sample = error.object[:4096]
        if encoding == "utf-8" and len(re.findall(rb"[\1-\10\16-\32]", sample)) > len(sample) / 25:
            return _binary(name, line)
    return InputError(
        f"{name}:{line}: this is not valid {encoding.upper()}; "
        "name the file's encoding, as in --encoding cp1252"
    )


class _Peeked(io.RawIOBase):
    """A raw stream whose first bytes have been looked at."""

    def __init__(self, raw: IO[bytes], advance: Callable[[int], object]) -> None:
        self.raw, self.advance, self.head = raw, advance, b""
        # Wait for enough to tell a magic number, unless a short line is all there is.
        while len(self.head) < 10 and not self.head.endswith(b"\n"):
            if not (more := raw.read(4096)):
                break
            self.head += more
        self.is_file = _is_file(raw)
        self.ended = not more  # a terminal would wait for a second Ctrl-D

    def readable(self) -> bool:
        return True

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        data, self.head = self.head[:size], self.head[size:]
        if not data and not self.ended:
            data = self.raw.read(size)
            self.ended = not data
        self.advance(len(data))
        return data

    def idle(self) -> bool:
        if self.head or self.ended or self.is_file:
            return False
        try:
            return not select.select([self.raw], [], [], IDLE_SECONDS)[0]
        except (OSError, ValueError):  # Windows cannot watch a pipe: answer after every read
            return True


def _is_file(raw: IO[bytes]) -> bool:
    """Not by `seekable`, which on Windows a pipe claims to be."""
    try:
        return stat.S_ISREG(os.fstat(raw.fileno()).st_mode)
    except (OSError, ValueError):  # it has no descriptor, so it is in memory
        return True


def _read_bytes(path: str, advance: Callable[[int], object]) -> Iterator[tuple[bytes, bool]]:
    """Chunks of the unpacked bytes, the last one empty."""
    packing = None
    try:
        with ExitStack() as stack:
            raw = _Peeked(_stdin() if path == "-" else _open(path, stack), advance)
            packing = next(
                (name for key, name in COMPRESSED.items() if re.match(key, raw.head)), ""
            )
            stream: Any = importlib.import_module(packing).open(raw) if packing else raw
            chunk = bytearray()
            while data := stream.read(CHUNK_BYTES - len(chunk)):
                chunk += data
                if (idle := not packing and raw.idle()) or len(chunk) >= CHUNK_BYTES:
                    yield bytes(chunk), idle
                    chunk.clear()
            if chunk:
                yield bytes(chunk), False
            yield b"", False
    except Exception as error:  # each decompressor has its own exception types
        if isinstance(error, OSError) and error.strerror:
            cause = f"cannot read it: {error.strerror}; check the path"
        elif packing:
            cause = f"the {packing} data is cut short or damaged; get a fresh copy"
        else:
            raise
        raise InputError(f"{name_of(path)}: {cause}") from error


def _open(path: str, stack: ExitStack) -> IO[bytes]:
    return stack.enter_context(Path(path).open("rb", buffering=0))


def _stdin() -> IO[bytes]:
    if sys.stdin is None:
        raise OSError(9, os.strerror(9))
    stream: IO[bytes] = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
    return stream
