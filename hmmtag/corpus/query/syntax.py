"""What patterns over words and over letters share: choices, groups and repeats."""

import re
from abc import ABC, abstractmethod

import numpy as np

from hmmtag.corpus.query.matching import EMPTY, Choice, Item, Node, Series, Star, size_of
from hmmtag.errors import OptionError, quoted

MOST_STEPS, MOST_REPEATS, DEEPEST = 2000, 100, 30
REPEAT = r"[?*+]|\{\s*+(?=,?\s*+[0-9])([0-9]*+)\s*+(,?)\s*+([0-9]*+)\s*+\}"
BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


class Parser(ABC):
    """Reads `text[start:stop]` by recursive descent. A subclass says what a single item is."""

    gap = ""  # what may stand between the parts
    group = r"\("

    def __init__(self, text: str, start: int, stop: int) -> None:
        self.text, self.at, self.stop = text, start, stop
        self.depth = 0

    @abstractmethod
    def item(self) -> Node: ...

    def whole(self) -> Node:
        node = self._choice()
        if self.take(r"\)"):
            raise self.error("this bracket closes nothing; drop it, or open it", self.at - 1)
        return node

    def take(self, pattern: str) -> re.Match[str] | None:
        """Moves past what comes next, if it fits."""
        gap = re.compile(self.gap).match(self.text, self.at, self.stop)
        self.at = gap.end() if gap else self.at
        found = re.compile(pattern, re.DOTALL).match(self.text, self.at, self.stop)
        self.at = found.end() if found else self.at
        return found

    def error(self, fault: str, at: int | None = None) -> OptionError:
        at = self.at if at is None else at
        place = f"at character {at + 1}, {quoted(self.text[at:])}"
        return OptionError(f"pattern, {place if self.text[at:] else 'at its end'}: {fault}")

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.error(f"brackets may nest {DEEPEST} deep; use fewer")

    def close(self, opening: re.Match[str], closing: str) -> None:
        self.depth -= 1
        if not self.take(re.escape(closing)):
            if self.at < self.stop:
                raise self.error(f"expected {closing} here, or & or | before a further test")
            raise self.error(f"this bracket is never closed; add {closing}", opening.start())

    def _choice(self) -> Node:
        options = [self._series()]
        while self.take(r"\|"):
            options.append(self._series())
        tests = [one.test for one in options if isinstance(one, Item)]
        if len(options) == 1:
            return options[0]
        if len(tests) == len(options):  # as one item, it may be repeated without limit
            return Item(lambda items: np.asarray(np.any([test(items) for test in tests], 0)))
        return self._within_limit(Choice(tuple(options)))

    def _series(self) -> Node:
        parts = []
        while not self.take(r"(?=[|)]|\Z)"):
            if self.take(f"(?={REPEAT})"):
                raise self.error("there is nothing here to repeat; for the mark itself, escape it")
            if opening := self.take(self.group):
                self.deeper()
                node = self._choice()
                self.close(opening, ")")
            else:
                node = self.item()
            parts.append(self.repeated(node))
        return parts[0] if len(parts) == 1 else self._within_limit(Series(tuple(parts)))

    def repeated(self, node: Node) -> Node:
        if not (found := self.take(REPEAT)):
            return node
        low, comma, high = (part and part[:9] for part in found.groups())
        least, most = BOUNDS.get(found[0]) or (int(low or 0), int(high or low))
        most = None if comma and not high else most
        if max(least, most or 0) > MOST_REPEATS or (most is not None and most < least):
            raise self.error(
                f"a repeat gives its least and then its most, up to {MOST_REPEATS}; "
                "for any number, use * or +",
                found.start(),
            )
        further = [Star(node)] if most is None else [Choice((node, EMPTY))] * (most - least)
        return self._within_limit(Series((*[node] * least, *further)))

    def _within_limit(self, node: Node) -> Node:
        if size_of(node) > MOST_STEPS:
            raise self.error(
                f"with its repeats spelled out, this passes the limit of {MOST_STEPS:,} steps; "
                "shorten it"
            )
        return node
