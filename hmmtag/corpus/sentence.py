"""A sentence, and what its file said about it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hmmtag.arrays import flatten
from hmmtag.errors import InputError

MAX_TOKENS = 1_000_000
NO_TAG = "_"


class Multiword(NamedTuple):
    """One written token that stands for several words: French "du" for "de le"."""

    start: int  # the words are words[start:stop]
    stop: int
    form: str


class Rows(NamedTuple):
    """A CoNLL-U sentence as it was read, so that it can be written back unchanged."""

    lines: list[str]
    word_lines: list[int]  # which of the lines are words
    columns: tuple[str, ...]


@dataclass(slots=True)
class Sentence:
    words: list[str]
    tags: list[str | None] | None = None  # None for a word, or all words, not annotated
    source: str = ""
    line: int = 0
    # What some formats also say:
    rows: Rows | None = None
    column: str | None = None  # the CoNLL-U column that the tags came from
    multiwords: list[Multiword] | None = None
    also_right: dict[int, list[str]] | None = None  # Penn's VBG|NN: word -> its other tags
    text: str | None = None  # raw text: input[spans[0][0] : spans[-1][1]]
    spans: list[tuple[int, int]] | None = None  # each word's characters in the input
    # What tagging may add:
    known: list[bool] | None = None
    probs: list[str] | None = None  # each word's tag probabilities, ready to print
    nbest: list[tuple[list[str], float]] | None = None

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}" if self.source else f"sentence {self.line}"

    def tag_list(self) -> list[str | None]:
        return self.tags or [None] * len(self.words)

    def printed_tags(self) -> list[str]:
        tags = self.tag_list()
        return [tag or NO_TAG for tag in tags] if None in tags else tags  # type: ignore[return-value]


def check_length(sentence: Sentence) -> Sentence:
    if len(sentence.words) > MAX_TOKENS:
        raise too_long(sentence.place)
    return sentence


def too_long(place: str) -> InputError:
    return InputError(
        f"{place}: a sentence passes the limit of {MAX_TOKENS:,} tokens; "
        "mark where sentences end, or check --format"
    )


def flat(sentences: Sequence[Sentence]) -> tuple[list[str], list[int]]:
    """All the words, and the length of each sentence."""
    words = [sentence.words for sentence in sentences]
    return flatten(words), list(map(len, words))


def batched(sentences: Iterable[Sentence], tokens: int = 100_000) -> Iterator[list[Sentence]]:
    batch, size = [], 0
    for sentence in sentences:
        batch.append(sentence)
        size += len(sentence.words)
        if size >= tokens:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
