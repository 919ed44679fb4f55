"""Reading the fields of a model file, with a check on each."""

import math
from typing import Any, TypeVar

import numpy as np

from hmmtag.arrays import Array, Floats, Ints

INTEGER_TYPES = ("|i1", "<i2", "<i4", "<i8")
FLOAT_TYPES = ("<f4", "<f8")
T = TypeVar("T")


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


class Fields:
    """One JSON object of a file. Each getter raises ValueError unless its field is as asked."""

    def __init__(self, values: Any, data: memoryview, key: str | None = None) -> None:
        """`key` names this part of this file for the disk cache, if it is worth caching."""
        require(isinstance(values, dict), "a section is missing")
        self._values, self._data, self.key = values, data, key

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def put(self, name: str, value: object) -> None:
        self._values[name] = value

    def section(self, name: str) -> "Fields":
        return Fields(self._values.get(name), self._data, self.key and f"{self.key}-{name}")

    def value(self, name: str, kind: type[T]) -> T:
        value: T = self._values.get(name)
        require(isinstance(value, kind), f"{name} is missing or of the wrong type")
        return value

    def strings(self, name: str) -> list[str]:
        values = self.value(name, list)
        require(set(map(type, values)) <= {str}, f"{name} is not all text")
        return values

    def names(self) -> list[str]:
        return list(self._values)

    def counts(self, name: str) -> dict[str, int]:
        counts = self.value(name, dict)
        are_whole = set(map(type, counts.values())) <= {int}
        require(are_whole and min(counts.values(), default=0) >= 0, "a count is faulty")
        return counts

    def ints(self, name: str, shape: tuple[int, ...], below: int, dtype: type = np.intp) -> Ints:
        """Whole numbers from 0, under `below`. In a shape, -1 is any length."""
        array = self._array(name, shape, INTEGER_TYPES)
        require(
            not array.size or 0 <= array.min() <= array.max() < below, f"{name} is out of range"
        )
        return array.astype(dtype)

    def narrow_ints(self, name: str, shape: tuple[int, ...]) -> Array:
        """Any whole numbers, in the type in which they were stored."""
        return self._array(name, shape, INTEGER_TYPES)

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
        if "planes" in field:
            planes = flat.view(np.uint8).reshape(flat.itemsize, len(flat))
            flat = np.stack(list(planes), 1).view(dtype)
        return flat.reshape(found)
