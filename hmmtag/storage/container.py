"""The container of a model file: a version line, then JSON and raw arrays, compressed.

    hmmtag model 4 LF   zlib( JSON LF   array bytes... )   attachments...

In the JSON, an array stands as {"dtype": "<i2", "shape": [3, 2], "at": offset into the bytes}.
With "planes", the first bytes of all its numbers come first, then the second bytes, and so on,
which compresses better.

An attachment is a container of its own, which costs nothing until it is unpacked. The JSON lists
their names, sizes and checksums.

Nothing in a file is ever executed, and every field is checked as it is taken out.
"""

import json
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag import disk_cache
from hmmtag.arrays import Array
from hmmtag.errors import ModelError, OptionError
from hmmtag.fields import FLOAT_TYPES, INTEGER_TYPES, Fields, require

VERSION = 5
MAGIC = b"hmmtag model "
MAX_UNPACKED = 1 << 30
COMPRESSION = 6  # more takes longer than training does
FEWEST_FOR_PLANES = 1000  # numbers in an array
Packed: TypeAlias = bytes | memoryview


class Unpacked(NamedTuple):
    version: int
    fields: Fields
    attachments: dict[str, Packed]


def pack(fields: dict[str, Any], attachments: Mapping[str, Packed] = {}, level: int = 0) -> bytes:
    """Nested JSON values and arrays as a file's bytes. `level` may ask for more compression."""
    data = bytearray()
    fields = fields | {
        "attachments": [[name, len(one), zlib.crc32(one)] for name, one in attachments.items()]
    }

    def describe(array: Array) -> dict[str, Any]:
        # The narrowest type that loses nothing.
        with np.errstate(invalid="ignore", over="ignore"):
            narrowed = (array.astype(dtype) for dtype in INTEGER_TYPES + FLOAT_TYPES)
            stored = next(copy for copy in narrowed if np.array_equal(copy, array))
        description = {"dtype": stored.dtype.str, "shape": array.shape, "at": len(data)}
        if stored.itemsize > 1 and stored.size >= FEWEST_FOR_PLANES:
            description["planes"] = True
            stored = stored.ravel().view(np.uint8).reshape(-1, stored.itemsize).T
        data.extend(stored.tobytes())
        return description

    text = json.dumps(
        fields, default=describe, sort_keys=True, separators=(",", ":"), ensure_ascii=False
    )
    header = text.encode(errors="surrogatepass")
    if len(header) + len(data) >= MAX_UNPACKED:
        raise ModelError("the model passes the limit of 1 GiB unpacked; train on less, or use hmm")
    body = zlib.compress(header + b"\n" + data, max(level, COMPRESSION))
    return b"".join([b"%b%d\n" % (MAGIC, VERSION), body, *attachments.values()])


def unpack(content: Packed, name: str) -> Unpacked:
    """Raises ModelError for a foreign or newer file, and ValueError for a damaged one."""
    start = re.match(MAGIC + rb"([1-9][0-9]{0,8})\n", content)
    if not start:
        raise ModelError(f"{name}: this is not an hmmtag model; make one with `hmmtag train`")
    if int(start[1]) > VERSION:
        raise ModelError(
            f"{name}: this model has format version {int(start[1])}, newer than the {VERSION} "
            "that this hmmtag reads; upgrade hmmtag"
        )
    packed = memoryview(content)[start.end() :]
    key = disk_cache.key_for(content)
    inflated = disk_cache.remembered(key, lambda: _inflate(packed))
    fields = Fields(json.loads(inflated["json"].tobytes()), inflated["data"].data, key)

    attachments, rest = dict[str, Packed](), packed[inflated["packed_size"] :]
    for attached, size, checksum in (
        fields.value("attachments", list) if "attachments" in fields else ()
    ):
        attachments[attached], rest = rest[:size], rest[size:]
        require(len(attachments[attached]) == size, "it is cut short")
        require(zlib.crc32(attachments[attached]) == checksum, "its data is corrupt")
    require(not rest, "there is data after its end")
    return Unpacked(int(start[1]), fields, attachments)


def _inflate(packed: memoryview) -> dict[str, Any]:
    """The zlib stream that these bytes start with."""
    stream = zlib.decompressobj()
    try:
        body = stream.decompress(packed, MAX_UNPACKED)
    except zlib.error:
        raise ValueError("its data is corrupt") from None
    if len(body) >= MAX_UNPACKED:
        raise ValueError("it passes the limit of 1 GiB unpacked")
    require(stream.eof, "it is cut short")
    end, letters = body.index(b"\n"), np.frombuffer(body, np.uint8)
    size = len(packed) - len(stream.unused_data)
    return {"json": letters[:end], "data": letters[end + 1 :], "packed_size": size}


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Around the reading of a file's fields, where one of the wrong kind can raise much."""
    try:
        yield
    except (
        ValueError,
        TypeError,
        LookupError,
        RecursionError,
        OverflowError,
        OptionError,
    ) as error:
        cause = f" ({error})" if type(error) is ValueError else ""
        raise ModelError(f"{name}: the model is damaged{cause}; copy or train it again") from error
