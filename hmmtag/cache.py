"""Remembering results in bounded memory. A cache starts afresh when it is full."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

MAX_KEYS = 150_000
MAX_SIZE = 4_000_000  # characters in the keys, and numbers in the results
Key = TypeVar("Key")
T = TypeVar("T")


class Usage:
    """How much a cache holds."""

    def __init__(self) -> None:
        self._keys = self._size = 0

    def overflows_with(self, keys: int, size: int) -> bool:
        """Counts some new keys in. If the cache must now be emptied, the count starts again."""
        self._keys += keys
        self._size += size
        is_full = self._keys > MAX_KEYS or self._size > MAX_SIZE
        if is_full:
            self._keys = self._size = 0
        return is_full


class BoundedCache(dict[Key, T]):
    """`cache[key]` is `function(key)`."""

    def __init__(self, function: Callable[[Key], T], size: Callable[[Any], int] = len) -> None:
        self._function, self._size, self._usage = function, size, Usage()

    def __missing__(self, key: Key) -> T:
        if self._usage.overflows_with(1, self._size(key)):
            self.clear()
        result = self[key] = self._function(key)
        return result


class BulkCache(Generic[Key, T]):
    """The same for a function that takes many keys at once. None of its results may be None."""

    def __init__(
        self, function: Callable[[list[Key]], list[T]], size: Callable[[Any], int] = len
    ) -> None:
        self._function, self._size, self._usage = function, size, Usage()
        self._results: dict[Key, T] = {}

    def __call__(self, keys: Sequence[Key]) -> list[T]:
        found: list[Any] = list(map(self._results.get, keys))
        if places := [place for place, result in enumerate(found) if result is None]:
            new = list(map(keys.__getitem__, places))
            results = self._function(new)
            for place, result in zip(places, results):
                found[place] = result
            self._results.update(zip(new, results))
            if self._usage.overflows_with(len(new), sum(map(self._size, new))):
                self._results = {}
        return found
