"""Cut a chunk, which is a run of non-space, into tokens as the training corpus did.

A pattern cuts the chunk into atoms. Learned rules then peel clitics off them (l', 's), and rejoin
what the corpus kept whole (e-mail, Prof.).
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise

from hmmtag.segmentation.atoms import atoms
from hmmtag.spelling import composed, folded, lowered
from hmmtag.writing_systems import is_letters, is_letters_or_digits

CODE_SHARE = 0.05
MAX_ATOMS = 8  # in one word that the corpus kept whole
# Most chunks that are not all letters: a word or a number, with marks that stand alone around it.
SIMPLE = re.compile(r'[("“\[]?([^\W\d_]{2,}+|[0-9]++)[)\]"”]?[.,;:!?]?["”]?')


@dataclass(frozen=True)
class Tokeniser:
    """With no arguments, the rules for a model whose corpus is unknown."""

    joiners: str = "'-"  # characters that stay inside a word
    whole: frozenset[str] = frozenset()  # words with punctuation or a space in them, folded
    abbreviations: frozenset[str] = frozenset()  # as written, since "Sun." is not "sun."
    prefixes: frozenset[str] = frozenset()  # clitics
    suffixes: frozenset[str] = frozenset()
    multiwords: dict[str, list[str]] = field(default_factory=dict)  # "du" is "de le"
    keeps_open_hyphens: bool = False  # as in German "Ein- und Ausgang"
    by_character: bool = False  # for a script without spaces; Latin words and numbers stay whole

    def cut(self, chunk: str) -> tuple[str, ...]:
        if self.by_character:
            return tuple(atoms(chunk, self.joiners, by_character=True))
        if "ʼ" in chunk:  # Unicode counts this apostrophe as a letter
            edges = accumulate(map(len, self.cut(chunk.replace("ʼ", "’"))), initial=0)
            return tuple(chunk[start:stop] for start, stop in pairwise(edges))
        if chunk.isalpha():
            return (chunk,)
        if chunk[-1] in ",.;:" and (word := chunk[:-1]).isalpha() and len(word) > 1:
            if lowered(chunk) not in self._beginnings:
                return word, chunk[-1]
        elif simple := SIMPLE.fullmatch(chunk):
            start, stop = simple.span(1)
            if folded(chunk[start : stop + 1]) not in self._beginnings:
                return (*chunk[:start], simple[1], *chunk[stop:])
        pieces: list[str] = []
        for atom in atoms(chunk, self.joiners):
            pieces += (
                (atom,) if len(atom) == 1 or atom.isalnum() else filter(None, self._peel(atom))
            )
        if not self._may_join(chunk, pieces):
            return tuple(pieces)
        tokens, start = [], 0
        while start < len(pieces):
            stop = self._end_of_word(pieces, start)
            if (
                start
                and stop > start + 1
                and pieces[start - 1] in "'‘"
                and pieces[stop - 1] in "'’"
            ):
                stop -= 1  # the apostrophe closes a quotation, though the corpus has such a word
            tokens.append("".join(pieces[start:stop]))
            start = stop
        return tuple(tokens)

    def is_abbreviation(self, word: str) -> bool:
        """A listed one may also have more capitals than in the list."""
        forms = word, word.capitalize() if word.isupper() else word, word.lower()
        return not self.abbreviations.isdisjoint(forms)

    def _may_join(self, chunk: str, pieces: list[str]) -> bool:
        """A quick test of whether `_end_of_word` could join any of the chunk's pieces."""
        if composed(chunk) != chunk or (self.keeps_open_hyphens and "-" in chunk):
            return True
        for piece, following in pairwise(pieces):
            is_initial = len(piece) == 1 and following == "."
            if is_initial or folded(piece + following) in self._beginnings:
                return True
        return False

    def _end_of_word(self, pieces: list[str], start: int) -> int:
        """Where the longest listed word from `start` ends; an initial such as J. counts too."""
        text, stop = pieces[start], start + 1
        if len(text) == 1 and text.isupper() and text != "I" and pieces[stop : stop + 1] == ["."]:
            stop += 1
        if (
            self.keeps_open_hyphens
            and is_letters(text[-1])
            and pieces[stop : stop + 3] in (["-"], ["-", ","])
        ):
            stop += 1
        for end in range(start + 1, min(start + MAX_ATOMS, len(pieces))):
            text += pieces[end]
            key = folded(composed(text))
            if key not in self._beginnings:
                break
            if key in self.whole or self.is_abbreviation(composed(text)):
                stop = end + 1
        return stop

    @cached_property
    def keeps_codes(self) -> bool:
        """Whether the corpus's few words with a hyphen in them are often codes, such as "54N-7"."""
        hyphenated = [word for word in self.whole if "-" in word[1:-1]]
        codes = sum(bool(re.search("[a-z]-[0-9]", word)) for word in hyphenated)
        return "-" not in self.joiners and codes > CODE_SHARE * len(hyphenated)

    @cached_property
    def _beginnings(self) -> frozenset[str]:
        """How the listed words begin, folded."""
        listed = (*self.whole, *map(folded, self.abbreviations))
        return frozenset(word[:end] for word in listed for end in range(2, len(word) + 1))

    def _peel(self, atom: str) -> list[str]:
        """The atom's clitics, at most three from each end, and what is left between them."""
        if "/" in atom or "@" in atom:
            return [atom]
        head: list[str] = []
        tail: list[str] = []
        prefixes, suffixes = self._clitics
        for _ in range(3):
            key = folded(atom)
            if (whole := composed(key)) in self.whole or whole in self.multiwords:
                break
            if key[:-1].startswith(prefixes) and not is_letters_or_digits(key):
                size = len(next(filter(key[:-1].startswith, prefixes)))
                head.append(atom[:size])
                atom = atom[size:]
            elif key[1:].endswith(suffixes) and not is_letters_or_digits(key):
                size = len(next(filter(key[1:].endswith, suffixes)))
                tail.insert(0, atom[-size:])
                atom = atom[:-size]
            else:
                break
        return [*head, atom, *tail]

    @cached_property
    def _clitics(self) -> list[tuple[str, ...]]:
        """The prefixes and the suffixes, longest first."""
        return [
            tuple(sorted(affixes, key=len, reverse=True))
            for affixes in (self.prefixes, self.suffixes)
        ]
