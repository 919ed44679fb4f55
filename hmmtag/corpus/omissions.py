"""Nothing vanishes: what a reader leaves out is counted here, for a note at the end."""

from collections import Counter
from collections.abc import Iterator

SHOWN = 5  # a note names this many of the sentences and files that could not be read


class Omissions:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()  # by what was left out, in the plural
        self._faults: list[str] = []
        self._remarks: list[str] = []

    def remark(self, text: str) -> None:
        self._remarks.append(text)

    def count(self, what: str, number: int = 1) -> None:
        self._counts[what] += number

    def skip(self, fault: str, what: str = "sentences") -> None:
        self.count(f"{what} that could not be read")
        self._faults = [*self._faults, fault][:SHOWN]

    def add(self, other: "Omissions") -> None:
        self._counts += other._counts
        self._remarks += other._remarks
        self._faults = (self._faults + other._faults)[:SHOWN]

    def notes(self) -> Iterator[str]:
        yield from self._remarks
        yield from (f"skipped {fault}" for fault in self._faults)
        yield from (f"left out {what}: {count:,}" for what, count in self._counts.items() if count)
