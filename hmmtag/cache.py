"""Remembering a function's results in bounded memory."""

from collections.abc import Callable
from itertools import compress, count, filterfalse
from typing import Generic, TypeVar

MAX_KEYS, MAX_CHARACTERS = 100_000, 2_000_000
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


class SparseCache(Generic[T]):
    """The same for a function that takes many texts at once, and has a result for few of them."""

    def __init__(self, function: Callable[[list[str]], dict[str, T]]) -> None:
        self._function = function
        self._state: tuple[set[str], dict[str, T]] = set(), {}  # the texts seen, and their results
        self._characters = 0

    def __call__(self, texts: list[str]) -> dict[int, T]:
        """The results that there are, by the places of their texts."""
        seen, results = self._state
        if new := list(filterfalse(seen.__contains__, texts)):
            results.update(self._function(new))
            seen.update(new)
            self._characters += sum(map(len, new))
            if len(seen) > MAX_KEYS or self._characters > MAX_CHARACTERS:
                self._state, self._characters = (set(), {}), 0
        places = compress(count(), map(results.__contains__, texts))
        return {place: results[texts[place]] for place in places}
