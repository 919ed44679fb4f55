"""Keeping large arrays in the user's cache folder, from where a later run maps them at once.

    checksum   size of the JSON   JSON   arrays...

The first two are eight bytes each. In the JSON, an array stands as {"array": [type, shape, place]}.
A file holds no code, and nothing depends on it: if it is missing or damaged, or cannot be written,
its contents are worked out as if there were no cache.
"""

import json
import math
import mmap
import os
import struct
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from hmmtag.arrays import Array
from hmmtag.errors import HmmtagError
from hmmtag.files import atomic_write
from hmmtag.version import __version__

MAX_BYTES = 1 << 30  # in the whole folder
LEAST_PACKED = 100_000  # bytes of a model; a smaller one loads quickly with no cache
SUFFIX = ".tables"
PREFIX = struct.Struct("<QQ")
ALIGNMENT = 64


def key_for(packed: bytes | memoryview) -> str | None:
    """A name for what is worked out from these bytes; None if that is not worth keeping."""
    if len(packed) < LEAST_PACKED:
        return None
    from hashlib import sha256

    return f"{__version__}-{sha256(packed).hexdigest()[:32]}"


def remembered(key: str | None, work_out: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """What `work_out` gives: JSON's values, and arrays. From the cache, tuples come as lists."""
    folder = _folder()
    if key is None or folder is None:
        return work_out()
    path = folder / (key + SUFFIX)
    with suppress(OSError, ValueError, struct.error):
        return _read(path)
    result = work_out()
    with suppress(OSError, HmmtagError):
        folder.mkdir(0o700, parents=True, exist_ok=True)  # a model's words may be private
        _write(path, result)
        _make_room(folder)
    return result


def _folder() -> Path | None:
    if (chosen := os.environ.get("HMMTAG_CACHE")) is not None:
        return None if chosen in ("", "off") else Path(chosen)
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    caches = Path(os.environ.get(variable) or os.path.expanduser(usual))  # noqa: PTH111
    return caches / "hmmtag" if caches.is_absolute() else None


def _read(path: Path) -> dict[str, Any]:
    with path.open("rb", buffering=0) as file:
        stated, text_size = PREFIX.unpack(file.read(PREFIX.size))
        # The file is checked in pieces, since reading through the map would keep it all in memory.
        checksum, piece = _first_checksum(path, text_size), memoryview(bytearray(1 << 18))
        while size := file.readinto(piece):
            checksum = zlib.crc32(piece[:size], checksum)
        if checksum != stated:
            raise ValueError("the cached file is damaged")
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with suppress(OSError):
        path.touch()  # the files that have gone unused for longest are the first to go
    start = PREFIX.size + text_size

    def with_arrays(value: dict[str, Any]) -> Any:
        if "array" not in value:
            return value
        dtype, shape, place = value["array"]
        return np.frombuffer(mapped, dtype, math.prod(shape), start + place).reshape(shape)

    result: dict[str, Any] = json.loads(mapped[PREFIX.size : start], object_hook=with_arrays)
    return result


def _write(path: Path, values: dict[str, Any]) -> None:
    pieces: list[Any] = []

    def describe(array: Array) -> dict[str, Any]:
        place = sum(map(len, pieces))
        pieces.extend([array.ravel().view(np.uint8), bytes(-array.nbytes % ALIGNMENT)])
        return {"array": [array.dtype.str, array.shape, place]}

    text = json.dumps(values, default=describe, separators=(",", ":")).encode()
    text += b" " * (-(PREFIX.size + len(text)) % ALIGNMENT)
    if sum(map(len, pieces)) > MAX_BYTES // 2:
        return
    checksum = _first_checksum(path, len(text))
    for piece in text, *pieces:
        checksum = zlib.crc32(piece, checksum)
    with atomic_write(path) as file:
        file.writelines([PREFIX.pack(checksum, len(text)), text, *pieces])


def _first_checksum(path: Path, text_size: int) -> int:
    """The name counts too, so a whole file in the wrong place is damaged as well."""
    return zlib.crc32(f"{path.name} {text_size}".encode())


def _make_room(folder: Path) -> None:
    """A draft that a killed process has left behind counts, and so goes in its turn."""
    paths = [*folder.glob(f"*{SUFFIX}"), *folder.glob(".hmmtag-*.part")]
    total = 0
    for path in sorted(paths, key=lambda path: -path.stat().st_mtime):
        total += path.stat().st_size
        if total > MAX_BYTES:
            path.unlink()
