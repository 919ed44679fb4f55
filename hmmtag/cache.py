"""Remembering a function's results in bounded memory."""

from collections.abc import Callable, Sequence
from itertools import filterfalse
from typing import Generic, TypeVar

from hmmtag.arrays import looked_up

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


class BulkCache(Generic[T]):
    """The same for a function that is much quicker on many texts at once."""

    def __init__(self, function: Callable[[list[str]], list[T]]) -> None:
        self._function = function
        self._results: dict[str, T] = {}
        self._characters = 0

    def __call__(self, texts: list[str]) -> Sequence[T]:
        results = self._results  # another thread may start afresh, which leaves this one whole
        try:
            return looked_up(results, texts)
        except KeyError:
            new = list(dict.fromkeys(filterfalse(results.__contains__, texts)))
        results.update(zip(new, self._function(new)))
        self._characters += sum(map(len, new))
        if len(results) > MAX_KEYS or self._characters > MAX_CHARACTERS:
            self._results, self._characters = {}, 0
        return looked_up(results, texts)
