"""The container of a model file: a version line, then JSON and raw arrays, compressed.

    hmmtag model 1 LF   zlib( JSON LF   array bytes... )

In the JSON, an array stands as {"dtype": "<i2", "shape": [3, 2], "at": offset into the bytes}.
Nothing in a file is ever executed, and every field is checked as it is taken out.
"""

import json
import math
import re
import zlib
from typing import Any, TypeVar

import numpy as np

from hmmtag.arrays import Array, Floats, Ints
from hmmtag.errors import ModelError

VERSION = 1
MAGIC = b"hmmtag model "
MAX_UNPACKED = 1 << 30
INTEGER_TYPES = ("|i1", "<i2", "<i4", "<i8")
FLOAT_TYPES = ("<f4", "<f8")
T = TypeVar("T")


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


def unpack(content: bytes, name: str) -> "Fields":
    """Raises ModelError for a foreign or newer file, and ValueError for a damaged one."""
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
    return Fields(json.loads(body[:end]), memoryview(body)[end + 1 :])


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


class Fields:
    """One JSON object of a file. Each getter raises ValueError unless its field is as asked."""

    def __init__(self, values: Any, data: memoryview) -> None:
        require(isinstance(values, dict), "a section is missing")
        self._values, self._data = values, data

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def section(self, name: str) -> "Fields":
        return Fields(self._values.get(name), self._data)

    def value(self, name: str, kind: type[T]) -> T:
        value: T = self._values.get(name)
        require(isinstance(value, kind), f"{name} is missing or of the wrong type")
        return value

    def strings(self, name: str) -> list[str]:
        values = self.value(name, list)
        require(set(map(type, values)) <= {str}, f"{name} is not all text")
        return values

    def ints(self, name: str, shape: tuple[int, ...], below: int) -> Ints:
        """Whole numbers from 0, under `below`. In a shape, -1 is any length."""
        array = self._array(name, shape, INTEGER_TYPES)
        require(
            not array.size or 0 <= array.min() <= array.max() < below, f"{name} is out of range"
        )
        return array.astype(np.intp)

    def floats(
        self, name: str, shape: tuple[int, ...], least: float = 0, dtype: str = "f8"
    ) -> Floats:
        array = self._array(name, shape, INTEGER_TYPES + FLOAT_TYPES)
        fits = not array.size or least <= array.min() <= array.max() < 1e15
        require(fits, f"{name} is out of range")
        return array.astype(dtype)

    def _array(self, name: str, shape: tuple[int, ...], types: tuple[str, ...]) -> Array:
        field = self.section(name)
        found, dtype = field.value("shape", list), field.value("dtype", str)
        fits = len(found) == len(shape) and all(
            a >= 0 and b in (a, -1) for a, b in zip(found, shape)
        )
        require(fits and dtype in types, f"{name} has the wrong shape or type")
        flat = np.frombuffer(self._data, dtype, math.prod(found), field.value("at", int))
        return flat.reshape(found)
