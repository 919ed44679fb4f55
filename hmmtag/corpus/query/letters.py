"""The regular expression between quotation marks. Python's own could take for ever on one word."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from hmmtag.arrays import Bools, as_ints, code_points, offsets_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.query.matching import Edge, Item, Node, Unless, longest_matches
from hmmtag.corpus.query.syntax import Parser
from hmmtag.spelling import composed, straightened

ONE_LETTER = r"\[\^?\]?(?:\\.|[^]\\])*+\]|\\(?:x..|u.{4}|U.{8}|.)|[^[\\]"
PLAIN_WORDS = re.compile(r"[^][\\.^$?*+{}()]*")  # with at most bars between them


class Letters(Parser):
    group = r"\((?:\?:)?(?!\?)"

    def __init__(self, text: str, start: int, stop: int, flags: str) -> None:
        """The flags are c to ignore case, d to ignore accents, and l to take the text literally."""
        super().__init__(text, start, stop)
        self._ignores_case = bool(self.take(r"\(\?i\)")) or "c" in flags
        self._ignores_accents = "d" in flags
        source = text[self.at : stop]
        is_plain = "l" in flags or PLAIN_WORDS.fullmatch(source)
        listed = [source] if "l" in flags else source.split("|")
        self._words = set(map(self._simplified, listed))
        self._node = None if is_plain else self.whole()

    def fits(self, values: Sequence[str]) -> Bools:
        """(values,) whether each fits as a whole."""
        words = list(map(self._simplified, values))
        if self._node is None:
            return np.array([word in self._words for word in words], bool)
        # Each word gets one more letter, which nothing matches, so that an empty one has a place.
        lengths = as_ints([len(word) + 1 for word in words])
        codes, letter = np.unique(code_points("".join(f"{one}\0" for one in words)), False, True)
        letters = Categorical(list(map(chr, codes.tolist())), letter)
        sizes = longest_matches(self._node, letters, lengths)
        fits: Bools = sizes.take(offsets_of(lengths)[:-1]) == lengths - 1
        return fits

    def _simplified(self, text: str) -> str:
        text = straightened(composed(text))
        if self._ignores_accents and not text.isascii():
            apart = unicodedata.normalize("NFD", text)
            text = composed("".join(one for one in apart if not unicodedata.combining(one)))
        return text.lower() if self._ignores_case else text

    def item(self) -> Node:
        start = self.at
        if self.take(r"\^"):
            return Edge(is_start=True)
        if self.take(r"\$"):
            return Unless(_each(lambda letter: True))
        if found := self.take(r"\\([pP])\{([LMNPSZC][a-z]?)\}"):
            is_wanted, kind = found[1] == "p", found[2]
            return Item(_each(lambda one: unicodedata.category(one).startswith(kind) == is_wanted))
        if self.take(r"\(\?|\\[0-9bBAZ]"):
            raise self.error("no look-around or back-reference is taken; join tests with &", start)
        if not (found := self.take(ONE_LETTER)):
            raise self.error("this is never closed; for the mark itself, put \\ before it", start)
        source = found[0] if found[0][0] in "[\\" else self._simplified(found[0])
        try:
            with warnings.catch_warnings(action="error"):
                flags = re.DOTALL | (re.IGNORECASE if self._ignores_case else 0)
                return Item(_each(re.compile(source, flags).fullmatch))
        except (re.error, FutureWarning) as error:
            raise self.error(f"{error}; write a set as [a-z], \\w or \\p{{Lu}}", start) from None

    def repeated(self, node: Node) -> Node:
        repeated = super().repeated(node)
        if repeated is not node:
            self.take(r"\?")  # a lazy repeat fits the same whole words
        return repeated


def _each(passes: Callable[[str], object]) -> Callable[[Categorical[str]], Bools]:
    def test(letters: Categorical[str]) -> Bools:
        results = [letter != "\0" and bool(passes(letter)) for letter in letters.values]
        return np.array(results, bool).take(letters.codes)

    return test
