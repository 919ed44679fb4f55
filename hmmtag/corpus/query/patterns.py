"""Patterns over words: the Corpus Workbench's query language, with short forms."""

import re
from collections.abc import Callable, Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from hmmtag.arrays import Bools, Ints
from hmmtag.corpus.batch import CONTINUES, LAYERS, NO_TAG, Batch, Strings
from hmmtag.corpus.glosses import PENN, UD, with_whole_set
from hmmtag.corpus.query.letters import Letters
from hmmtag.corpus.query.matching import (
    Choice,
    Edge,
    Item,
    Node,
    Series,
    Star,
    Test,
    Unless,
    leftmost,
    longest_matches,
)
from hmmtag.corpus.query.noun_phrases import NOUN_PHRASE, NP
from hmmtag.corpus.query.syntax import Parser
from hmmtag.errors import OptionError, quoted
from hmmtag.spelling import composed, folded

ATTRIBUTES = {
    "word": "words", "form": "words", "lemma": "lemma", "tag": "tags", "pos": "tags",
    "upos": "tags", "xpos": "xpos", "feats": "feats",
}  # fmt: skip
DOUBLE_QUOTED = r'"((?:\\.|""|[^"\\])*+)"'
SINGLE_QUOTED = r"'((?:\\.|[^'\\])*+)'"
BARE = r'[^][\s()|?*+{}"]++'
ENDING = re.compile(r"(?:(?<=[]\s)\"])within\s+s\s*;?|(?<=\S);)\s*\Z")
NEAR = 0.75  # a word in capitals that is this like a tag is taken for a slip


class Pattern(Parser):
    gap = r"\s*"

    def __init__(self, text: str) -> None:
        ending = ENDING.search(text := composed(text))
        super().__init__(text, 0, ending.start() if ending else len(text))
        self.tested: set[str] = set()  # the batch's columns that a test names
        self._has_bare_words = self.has_noun_phrase = False
        self._capitals: dict[str, int] = {}  # each bare word in capitals, and where it stands
        if self.take(r"\Z"):
            raise self.error("it is empty; give words or tags, such as 'ADJ+ NOUN'")
        self._node = self.whole()

    def __reduce__(self) -> tuple[Callable[[str], "Pattern"], tuple[str]]:
        return parsed, (self.text,)

    @property
    def layers(self) -> set[str]:
        """Those that it looks at."""
        return {*self.tested.intersection(LAYERS), *["lemma"] * self._has_bare_words}

    def matches(self, batch: Batch) -> tuple[Ints, Ints]:
        """The tokens at which they start and stop."""
        return leftmost(longest_matches(self._node, batch, batch.lengths))

    def check_tags(self, tags: Collection[str]) -> None:
        """Refuses a word in capitals that was surely meant as a tag, and is none of these."""
        known = with_whole_set(set(map(_main_part, tags)))
        for name, at in self._capitals.items():
            as_word = f"for the word, write {name.lower()}"
            if name in known:
                continue
            if name in PENN and known >= UD.keys():
                raise self.error(f'this is a Penn tag, so write [xpos="{name}"]; {as_word}', at)
            if name in UD:
                raise self.error("these words have other tags than UD's; tag them with --retag", at)
            for near in get_close_matches(name[:50], sorted(known), 1, NEAR):
                raise self.error(f"there is no such tag, and the nearest is {near}; {as_word}", at)
        if self.has_noun_phrase and not (known >= UD.keys() or {"NN", NP} & known):
            raise OptionError("NP needs UD's or Penn's tags; add --retag, or spell the phrase out")

    def item(self) -> Node:
        if opening := self.take(r"\["):
            self.deeper()
            test = _any_word if self.take(r"(?=\])") else self._either()
            self.close(opening, "]")
            return Item(test)
        if edge := self.take("</?s>"):
            return Edge(is_start=edge[0] == "<s>")
        if self.take(r"(?=\"|'[^'\s]+'(?!\w))"):
            return Item(self._comparison("words", "="))
        if self.take(r"(?=(?:@|\w+:)[\[\"]|::|within\s+(?:p|text|[0-9]+)\s*;?\Z|</?\w+>)"):
            raise self.error("labels and regions other than <s> are not taken; leave this out")
        if not (bare := self.take(BARE)):
            raise self.error('this mark is out of place; for the mark itself, write it as "\\?"')
        if "=" in bare[0][1:] and self.text.startswith('"', self.at):
            raise self.error('a test stands in square brackets, as in [lemma="be"]', bare.start())
        return self._bare(bare[0], bare.start())

    def _bare(self, name: str, at: int) -> Node:
        if name == NP:
            self.has_noun_phrase = True
            return NOUN_PHRASE
        if name.isupper() and name != "I":
            self._capitals.setdefault(name, at)
        word = folded(name)

        def is_word(batch: Batch, column: str) -> Bools:
            return _where(batch, column, lambda values: [_folded(one) == word for one in values])

        def passes(batch: Batch) -> Bools:
            tags = [_main_part(tag) == name for tag in batch.given_tags.values]
            if name in UD or any(tags):
                return np.array([*tags, False]).take(batch.given_tags.codes)
            return is_word(batch, "words") | is_word(batch, "lemma")

        if name in UD:
            return Item(passes)
        self._has_bare_words = True
        # As it was written, "zum" or "don't" is several words.
        token = Item(lambda batch: is_word(batch, "multiwords"))
        return Choice((Item(passes), Series((token, Star(Item(_continues)), Unless(_continues)))))

    def _either(self) -> Test:
        options = [self._all()]
        while self.take(r"\|"):
            options.append(self._all())
        return lambda batch: np.asarray(np.any([test(batch) for test in options], 0))

    def _all(self) -> Test:
        tests = [self._single()]
        while self.take("&"):
            tests.append(self._single())
        return lambda batch: np.asarray(np.all([test(batch) for test in tests], 0))

    def _single(self) -> Test:
        is_negated = False
        while self.take("!"):
            is_negated = not is_negated
        if opening := self.take(r"\("):
            self.deeper()
            test = self._either()
            self.close(opening, ")")
        else:
            name = self.take(r"\w*")
            assert name
            if name[0].lower() not in ATTRIBUTES:
                fault = 'expected word, lemma, tag, xpos or feats, as in [lemma="be"]'
                raise self.error(fault, name.start())
            if not (operator := self.take("!=|==?|contains")):
                raise self.error("expected =, != or contains")
            test = self._comparison(ATTRIBUTES[name[0].lower()], operator[0])
        return (lambda batch: ~test(batch)) if is_negated else test

    def _comparison(self, column: str, operator: str) -> Test:
        if not (found := self.take(DOUBLE_QUOTED) or self.take(SINGLE_QUOTED)):
            raise self.error('expected a value between two quotation marks, such as "be"')
        flags = self.take(r"%\w*")
        if flags and not re.fullmatch("%[cdl]+", flags[0]):
            raise self.error("the flags are %c, %d and %l", flags.start())
        fits = Letters(self.text, *found.span(1), flags[0] if flags else "").fits
        self.tested.add(column)

        def has_fitting_part(values: list[str]) -> list[bool]:
            parts = list({part for value in values for part in value.split("|")})
            fitting = {part for part, passes in zip(parts, fits(parts)) if passes}
            return [not fitting.isdisjoint(value.split("|")) for value in values]

        test = has_fitting_part if operator == "contains" else fits
        return lambda batch: _where(batch, column, test) ^ (operator == "!=")


@lru_cache(maxsize=8)
def parsed(text: str) -> Pattern:
    if not isinstance(text, str):
        raise OptionError(f"a pattern is a string such as 'ADJ+ NOUN', not {quoted(str(text))}")
    return Pattern(text)


def _where(batch: Batch, column: str, test: Callable[[list[str]], Bools | Sequence[bool]]) -> Bools:
    """(tokens,) The test is made once for each distinct value, and a missing one is "_"."""
    strings: Strings | None = getattr(batch, column)
    if strings is None:
        return np.zeros(batch.size, bool)
    passes = np.array(test([*strings.values, NO_TAG]), bool)
    passes[-1] &= column != "multiwords"
    return passes.take(strings.codes)


def _folded(value: str) -> str:
    return folded(composed(value))


def _main_part(tag: str) -> str:
    """A tag may have features after it, as in NOUN|Number=Plur."""
    return tag.partition("|")[0]


def _any_word(batch: Batch) -> Bools:
    return np.ones(batch.size, bool)


def _continues(batch: Batch) -> Bools:
    return _where(batch, "multiwords", lambda values: [one == CONTINUES for one in values])
