"""What `search` and `count` ask of the words."""

from collections.abc import Collection
from typing import NamedTuple

from hmmtag.corpus.batch import LAYERS
from hmmtag.corpus.query.patterns import Pattern
from hmmtag.errors import InputError


class Question(NamedTuple):
    pattern: Pattern | None
    retags: bool = False
    language: str | None = None  # of the model that the user named, if it is a bundled one

    # For `search`:
    context: int | None = None  # None for `count`
    sort: str | None = None
    limit: int | None = None

    # For `count`:
    of: str | None = None  # None for lemmas, or words where there are none
    keywords: bool = False
    top: int | None = None
    least: int = 1

    columns: int | None = None  # of the terminal, if the answer goes to one

    @property
    def needed(self) -> tuple[str, ...]:
        """The layers without which there is no answer."""
        named = {self.of, *(self.pattern.tested if self.pattern else ())}
        return tuple(name for name in LAYERS if name in named)

    def check(self, tags: Collection[str], layers: Collection[str]) -> None:
        """Against the tags that the words may have, and the layers in which they have values."""
        for name in self.needed:
            if name not in layers:
                raise InputError(
                    f"no word has a value for {name}; for a tagged corpus add --retag, "
                    "and name a model that has them (see `hmmtag models`)"
                )
        if self.pattern:
            self.pattern.check_tags(tags)
