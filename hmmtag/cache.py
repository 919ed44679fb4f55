"""Remembering a function's results in bounded memory."""

from collections.abc import Callable
from typing import TypeVar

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
