"""Remembering a function's results in bounded memory."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

MAX_KEYS, MAX_CHARACTERS = 100_000, 2_000_000
Key = TypeVar("Key")
T = TypeVar("T")


class BoundedCache(dict[str, T]):
    """`cache[text]` is `function(text)`. The cache starts afresh when it is full."""

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function
        self._characters = 0

    def __missing__(self, text: str) -> T:
        self._characters += len(text)
        if len(self) >= MAX_KEYS or self._characters > MAX_CHARACTERS:
            self.clear()
            self._characters = len(text)
        result = self[text] = self._function(text)
        return result


class BulkCache(Generic[Key, T]):
    """The same for a function that takes many keys at once, and gives a result for each."""

    def __init__(
        self, function: Callable[[list[Key]], list[T]], length: Callable[[Any], int] = len
    ) -> None:
        """No result may be None. `length` gives the characters in a key."""
        self._function, self._length = function, length
        self._results: dict[Key, T] = {}
        self._characters = 0

    def __call__(self, keys: Sequence[Key]) -> list[T]:
        found: list[Any] = list(map(self._results.get, keys))
        if places := [place for place, result in enumerate(found) if result is None]:
            new = list(map(keys.__getitem__, places))
            results = self._function(new)
            for place, result in zip(places, results):
                found[place] = result
            self._results.update(zip(new, results))
            self._characters += sum(map(self._length, new))
            if len(self._results) > MAX_KEYS or self._characters > MAX_CHARACTERS:
                self._results, self._characters = {}, 0
        return found
