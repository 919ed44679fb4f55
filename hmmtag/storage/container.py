"""The container of a model file: a version line, then JSON and raw arrays, compressed.

    hmmtag model 2 LF   zlib( JSON LF   array bytes... )

In the JSON, an array stands as {"dtype": "<i2", "shape": [3, 2], "at": offset into the bytes}.
Nothing in a file is ever executed, and every field is checked as it is taken out.
"""

import json
import re
import zlib
from typing import Any

import numpy as np

from hmmtag.arrays import Array
from hmmtag.errors import ModelError
from hmmtag.fields import FLOAT_TYPES, INTEGER_TYPES, Fields, require

VERSION = 2
MAGIC = b"hmmtag model "
MAX_UNPACKED = 1 << 30


def pack(fields: dict[str, Any]) -> bytes:
    """Nested JSON values and arrays as the bytes of a file."""
    data = bytearray()

    def describe(array: Array) -> dict[str, Any]:
        # The narrowest type that loses nothing.
        with np.errstate(invalid="ignore", over="ignore"):
            narrowed = (array.astype(dtype) for dtype in INTEGER_TYPES + FLOAT_TYPES)
            stored = next(copy for copy in narrowed if np.array_equal(copy, array))
        description = {"dtype": stored.dtype.str, "shape": array.shape, "at": len(data)}
        data.extend(stored.tobytes())
        return description

    header = json.dumps(fields, default=describe, sort_keys=True, separators=(",", ":")).encode()
    if len(header) + len(data) >= MAX_UNPACKED:
        raise ModelError("the model passes the limit of 1 GiB unpacked; train on less, or use hmm")
    return b"%b%d\n%b" % (MAGIC, VERSION, zlib.compress(header + b"\n" + data, 4))


def unpack(content: bytes, name: str) -> tuple[int, Fields]:
    """The file's version and fields.

    Raises ModelError for a foreign or newer file, and ValueError for a damaged one.
    """
    start = re.match(MAGIC + rb"([1-9][0-9]{0,8})\n", content)
    if not start:
        raise ModelError(f"{name}: this is not an hmmtag model; make one with `hmmtag train`")
    if int(start[1]) > VERSION:
        raise ModelError(
            f"{name}: this model has format version {int(start[1])}, newer than the {VERSION} "
            "that this hmmtag reads; upgrade hmmtag"
        )
    stream = zlib.decompressobj()
    try:
        body = stream.decompress(memoryview(content)[start.end() :], MAX_UNPACKED)
    except zlib.error:
        raise ValueError("its data is corrupt") from None
    if len(body) >= MAX_UNPACKED:
        raise ValueError("it passes the limit of 1 GiB unpacked")
    require(stream.eof, "it is cut short")
    require(not stream.unused_data, "there is data after its end")
    end = body.index(b"\n")
    return int(start[1]), Fields(json.loads(body[:end]), memoryview(body)[end + 1 :])
