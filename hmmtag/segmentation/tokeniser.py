"""Cut a chunk, which is a run of non-space, into words as the training corpus did.

A pattern cuts the chunk into atoms. Learned rules then peel clitics off them (l', 's), rejoin what
the corpus kept whole (e.g., e-mail) and expand multiword tokens (du: de le).
"""

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeAlias

from hmmtag.corpus.batch import CONTINUES
from hmmtag.segmentation.atoms import atoms

MAX_ATOMS = 8  # in one word that the corpus kept whole
MAX_CLITIC = 8  # characters

# A word, its start and stop in its chunk, and its mark in `Batch.multiwords`.
Word: TypeAlias = tuple[str, int, int, str | None]


def folded(text: str) -> str:
    """The form under which the rules list a word. It is as long as the word."""
    return text.replace("İ", "i").lower().replace("’", "'")


@dataclass(frozen=True)
class Tokeniser:
    """With no arguments, the rules for a model whose corpus is unknown."""

    joiners: str = "'-"  # characters that stay inside a word
    whole: frozenset[str] = frozenset()  # words with punctuation or a space in them
    prefixes: frozenset[str] = frozenset()  # clitics
    suffixes: frozenset[str] = frozenset()
    multiwords: dict[str, list[str]] = field(default_factory=dict)

    def words(self, chunk: str) -> tuple[Word, ...]:
        if chunk.isalpha() and folded(chunk) not in self.multiwords:
            return ((chunk, 0, len(chunk), None),)
        words: list[Word] = []
        start = 0
        for token in self._cut(chunk):
            words += self._expanded(token, start)
            start += len(token)
        return tuple(words)

    def _cut(self, chunk: str) -> list[str]:
        if len(chunk) == 1 or chunk.isalpha():
            return [chunk]
        pieces = [piece for atom in atoms(chunk, self.joiners) for piece in self._peel(atom)]
        tokens, start = [], 0
        while start < len(pieces):
            stop = self._end_of_word(pieces, start)
            tokens.append("".join(pieces[start:stop]))
            start = stop
        return tokens

    def _end_of_word(self, pieces: list[str], start: int) -> int:
        """Where the longest listed word from `start` ends; an initial such as J. counts too."""
        text, stop, listed = pieces[start], start + 1, self._sorted_whole
        if len(text) == 1 and text.isupper() and text != "I" and pieces[stop : stop + 1] == ["."]:
            stop += 1
        for end in range(start + 1, min(start + MAX_ATOMS, len(pieces))):
            text = folded(text + pieces[end])
            place = bisect_left(listed, text)
            if place == len(listed) or not listed[place].startswith(text):
                break
            if listed[place] == text:
                stop = end + 1
        return stop

    @cached_property
    def _sorted_whole(self) -> list[str]:
        return sorted(self.whole)

    def _peel(self, atom: str) -> list[str]:
        """The atom's clitics, at most three from each end, and what is left between them."""
        if len(atom) == 1 or atom.isalnum() or "/" in atom or "@" in atom:
            return [atom]
        head: list[str] = []
        tail: list[str] = []
        for _ in range(3):
            if (key := folded(atom)) in self.whole or key in self.multiwords:
                break
            sizes = range(min(MAX_CLITIC, len(atom) - 1), 0, -1)
            if size := next((n for n in sizes if folded(atom[:n]) in self.prefixes), 0):
                head.append(atom[:size])
                atom = atom[size:]
            elif size := next((n for n in sizes if folded(atom[-n:]) in self.suffixes), 0):
                tail.insert(0, atom[-size:])
                atom = atom[:-size]
            else:
                break
        return [*head, atom, *tail]

    def _expanded(self, token: str, start: int) -> list[Word]:
        """The words that a token stands for: most often, only itself."""
        key, stop = folded(token), start + len(token)
        words = self.multiwords.get(key)
        if words is None:
            return [(token, start, stop, None)]
        marks = [token if len(words) > 1 else None] + [CONTINUES] * (len(words) - 1)
        if "".join(words) == key:  # each word is a piece of the token, as typed
            pieces = pairwise(accumulate(map(len, words), initial=0))
            return [(token[a:b], start + a, start + b, mark) for (a, b), mark in zip(pieces, marks)]
        first = words[0].title() if token[0].isupper() else words[0]
        return [(word, start, stop, mark) for word, mark in zip([first, *words[1:]], marks)]


def with_free_stop(words: tuple[Word, ...]) -> tuple[Word, ...]:
    """For a sentence's last chunk, where an abbreviation gives up its full stop."""
    word, start, stop, _ = words[-1]
    return (*words[:-1], (word[:-1], start, stop - 1, None), (".", stop - 1, stop, None))


def is_abbreviation(word: str) -> bool:
    return word.endswith(".") and word[0].isalnum()
