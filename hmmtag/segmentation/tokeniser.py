"""Cut a sentence into words as the training corpus did.

A pattern cuts each run of non-space into atoms. Learned rules then peel clitics off them (l', 's),
rejoin what the corpus kept whole (e.g., e-mail) and expand multiword tokens (du: de le).
"""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property

from hmmtag.corpus.sentence import Multiword, Sentence
from hmmtag.segmentation.atoms import atoms

MAX_ATOMS = 8  # in one word that the corpus kept whole
MAX_CLITIC = 8  # characters
RUN = re.compile(r"\S+")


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

    def tokenise(self, text: str, offset: int = 0) -> Sentence | None:
        """One sentence's words, with spans counted from `offset`; None if it has no words."""
        tokens, spans = [], []
        for run in RUN.finditer(text):
            start = run.start() + offset
            for token in (run[0],) if run[0].isalpha() else self._cut(run[0]):
                tokens.append(token)
                spans.append((start, start := start + len(token)))
        if not tokens:
            return None
        if self._phrase_starts:
            tokens, spans = self._join_phrases(tokens, spans, text, offset)
        self._free_final_stop(tokens, spans)
        sentence = Sentence(tokens, text=text.strip(), spans=spans)
        if not self.multiwords.keys().isdisjoint(folded("\n".join(tokens)).split("\n")):
            self._expand(sentence, spans)
        return sentence

    def ends_in_abbreviation(self, run: str) -> bool:
        last = self._cut(run)[-1]
        return last.endswith(".") and last[0].isalnum()

    def _cut(self, run: str) -> list[str]:
        if len(run) == 1:
            return [run]
        pieces = [piece for atom in atoms(run, self.joiners) for piece in self._peel(atom)]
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

    @cached_property
    def _phrase_starts(self) -> frozenset[str]:
        return frozenset(word.split(" ")[0] for word in self.whole if " " in word)

    def _join_phrases(
        self, tokens: list[str], spans: list[tuple[int, int]], text: str, offset: int
    ) -> tuple[list[str], list[tuple[int, int]]]:
        """Rejoin the longest words that have spaces in them, as most Vietnamese words do."""
        joined, index = [], 0
        while index < len(tokens):
            start, last = spans[index][0], index
            if folded(tokens[index]) in self._phrase_starts:
                for end in range(index + 1, min(index + MAX_ATOMS, len(tokens))):
                    if folded(text[start - offset : spans[end][1] - offset]) in self.whole:
                        last = end
            joined.append((start, spans[last][1]))
            index = last + 1
        return [text[start - offset : stop - offset] for start, stop in joined], joined

    def _free_final_stop(self, tokens: list[str], spans: list[tuple[int, int]]) -> None:
        """An abbreviation that ends the sentence gives up its full stop."""
        last, (start, stop) = tokens[-1], spans[-1]
        if len(tokens) > 1 and last.endswith(".") and last[:-1].isalpha():
            tokens[-1:] = last[:-1], "."
            spans[-1:] = (start, stop - 1), (stop - 1, stop)

    def _expand(self, sentence: Sentence, spans: list[tuple[int, int]]) -> None:
        tokens, sentence.words, sentence.spans = sentence.words, [], []
        sentence.multiwords = []
        for token, (start, stop) in zip(tokens, spans):
            words = self.multiwords.get(key := folded(token), [key])
            if len(words) > 1:
                first = len(sentence.words)
                sentence.multiwords.append(Multiword(first, first + len(words), token))
            if "".join(words) == key:
                at = 0
                for word in words:  # each word is a piece of the token, as typed
                    sentence.words.append(token[at : at + len(word)])
                    sentence.spans.append((start + at, start + (at := at + len(word))))
            else:
                sentence.words += [words[0].title() if token[0].isupper() else words[0], *words[1:]]
                sentence.spans += [(start, stop)] * len(words)
