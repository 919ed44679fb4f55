"""The bytes of a file or of stdin: decompressing them, and noticing when a pipe goes quiet."""

import codecs
import importlib
import io
import os
import re
import select
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from hmmtag.errors import InputError

CHUNK_BYTES = 1 << 20
IDLE_SECONDS = 0.02
ONE_MESSAGE = 4096  # bytes; a program that sends less at once is likely to wait for the answer
COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\x00": "lzma"}
BOMS = {  # UTF-32's starts with UTF-16's, so it comes first
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Readers of PDF allow 1,024 bytes before the signature. A text about PDF has no object after it.
PDF = re.compile(rb"(?s)\s{0,100}%PDF-|.{1,1024}?%PDF-[12]\.[0-9].{1,200}?[0-9] 0 obj.{0,9}<<")
ZIP = re.compile(rb"PK(\x03\x04|\x05\x06)")
OLD_OFFICE = re.compile(rb"\xd0\xcf\x11\xe0")
# What cannot be read as plain text, by how its bytes start.
NOT_PLAIN = {
    PDF: ("a PDF file", "export its text"),
    ZIP: ("a zip file, or a document in one", "unpack it, or save it as plain text or CSV"),
    OLD_OFFICE: ("an old Word or Excel file", "save it as .docx or .xlsx"),
    re.compile(rb"\{\\rtf1"): ("an RTF file", "save it as .docx or plain text"),
    re.compile(rb"(?s).{257}ustar[\0 ]"): ("a tar file", "unpack it, and name the folder"),
}
MAX_FILE, MAX_DOCUMENT = 1 << 30, 256 << 20  # bytes of a document, and of its text and markup
LOCKED = "this file is locked with a password; save a copy without one"


class BinaryInputError(InputError):
    """The input is not text."""


class DocumentError(BinaryInputError):
    """The input may hold text, but must be exported or unpacked first."""


def name_of(path: str) -> str:
    return "<stdin>" if path == "-" else path


def is_terminal(path: str) -> bool:
    return path == "-" and sys.stdin is not None and sys.stdin.isatty()


def byte_order_mark(start: bytes) -> bytes:
    """The mark that the bytes start with; empty if there is none."""
    return next((bom for bom in BOMS if start.startswith(bom)), b"")


def refuse_documents(start: bytes, name: str) -> None:
    # Word and Excel wrap a locked file in their old container.
    if OLD_OFFICE.match(start) and "EncryptedPackage".encode("utf-16-le") in start:
        raise DocumentError(f"{name}: {LOCKED}")
    for pattern, (kind, way_out) in NOT_PLAIN.items():
        if pattern.match(start):
            raise DocumentError(f"{name}:1: this is {kind}, not plain text; {way_out}")


def too_large(name: str) -> InputError:
    return InputError(
        f"{name}: this document passes the limit of {MAX_DOCUMENT >> 20} MiB unpacked; split it"
    )


def needs_extra(name: str, kind: str) -> InputError:
    return InputError(
        f"{name}: this is {kind}, which needs an extra; run `pip install 'hmmtag[documents]'`"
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
        self.kept: bytearray | None = None  # all that was read, if it is to be read again

    def readable(self) -> bool:
        return True

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        data, self.head = self.head[:size], self.head[size:]
        if not data and not self.ended:
            data = self.raw.read(size)
            self.ended = not data
        self.advance(len(data))
        if self.kept is not None:
            self.kept += data
        return data

    def idle(self, seconds: float) -> bool:
        if self.head or self.ended or self.is_file:
            return False
        try:
            return not select.select([self.raw], [], [], seconds)[0]
        except (OSError, ValueError):  # Windows cannot watch a pipe: answer after every read
            return True


def _is_file(raw: IO[bytes]) -> bool:
    """Whether it is a regular file. `seekable` cannot tell, since on Windows a pipe says yes."""
    try:
        return stat.S_ISREG(os.fstat(raw.fileno()).st_mode)
    except (OSError, ValueError):  # it has no descriptor, so it is in memory
        return True


# By their paths, the pipes that have been looked into and are yet to be read in earnest.
_HELD: dict[str, _Peeked] = {}


@contextmanager
def looking_ahead(path: str) -> Iterator[None]:
    """What is read from a pipe within this will be read again afterwards, as from a file."""
    if path != "-" and not Path(path).is_fifo() and not Path(path).is_char_device():
        yield
        return
    try:
        stream = _stdin() if path == "-" else Path(path).open("rb", buffering=0)  # noqa: SIM115
        pipe = _HELD[path] = _HELD.get(path) or _Peeked(stream, lambda size: None)
    except OSError as error:
        raise InputError(f"{name_of(path)}: cannot read it: {error.strerror}") from error
    pipe.kept = kept = bytearray()
    try:
        yield
    finally:
        pipe.head, pipe.kept = bytes(kept) + pipe.head, None


def _start_reading(path: str, advance: Callable[[int], object], stack: ExitStack) -> _Peeked:
    pipe = _HELD.get(path)
    if pipe is None:
        return _Peeked(_stdin() if path == "-" else _open(path, stack), advance)
    if pipe.kept is None:
        del _HELD[path]
    pipe.advance = advance
    return pipe


def read_bytes(
    path: str, advance: Callable[[int], object], by_line: bool = False
) -> Iterator[tuple[bytes, bool]]:
    """Chunks of the unpacked bytes, the last one empty. `by_line`: each line stands alone."""
    packing = None
    try:
        with ExitStack() as stack:
            raw = _start_reading(path, advance, stack)
            packing = next(
                (name for key, name in COMPRESSED.items() if re.match(key, raw.head)), ""
            )
            stream: Any = importlib.import_module(packing).open(raw) if packing else raw
            chunk = bytearray()
            while data := stream.read(CHUNK_BYTES - len(chunk)):
                chunk += data
                is_whole = by_line and len(chunk) < ONE_MESSAGE and chunk.endswith(b"\n")
                idle = not packing and raw.idle(0 if is_whole else IDLE_SECONDS)
                if idle or len(chunk) >= CHUNK_BYTES:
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
