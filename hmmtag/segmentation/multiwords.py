"""The last step, from tokens to words: French "du" is "de le", and a final "etc." is "etc ."."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, compress, count, pairwise, repeat
from operator import or_
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Array, Bools, Ints, as_ints, flatten, owners_of
from hmmtag.cache import BulkCache
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import CONTINUES, Strings
from hmmtag.lexicon.user_words import UserWords
from hmmtag.segmentation.clitics import Clitics
from hmmtag.segmentation.context_choices import BEFORE, ContextChoices, Question
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens, neighbours_of
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.spelling import capitalised, folded, plain
from hmmtag.writing_systems import is_letters


class Word(NamedTuple):
    text: str
    head: int  # characters of its token that come before it
    tail: int  # and after it
    mark: str | None  # for `Batch.multiwords`


Splits: TypeAlias = dict[int, tuple[Word, ...]]  # the words of some tokens, by the tokens' places


class Multiwords:
    def __init__(
        self,
        usual: dict[str, list[str]],
        known: dict[str, list[str]],
        vocabulary: Vocabulary,
        clitics: Clitics | None,
        choices: ContextChoices | None,
    ) -> None:
        """`known` has all the corpus's multiword tokens, and `usual` those that it mostly split."""
        self._known, self._vocabulary = known, vocabulary
        self._clitics, self._choices = clitics, choices
        self._in_doubt = choices.keys & known.keys() if choices else set()
        self._splits = usual | {key: known[key] for key in self._in_doubt}
        self._words = BulkCache(self._work_out)

    def may_split(self, tokens: list[str]) -> bool:
        """Whether any of the tokens is, or in some contexts would be, several words."""
        return bool(self._split(tokens))

    def find(self, tokens: Strings, gap: Array) -> Splits:
        """The tokens that are several words. `gap` has a BREAK after each sentence."""
        values, codes = tokens
        words = self._split(values)
        if not words:
            return {}
        is_split = np.zeros(len(values), bool)
        is_split[list(words)] = True
        places = is_split.take(codes).nonzero()[0]
        splits = dict(zip(places.tolist(), map(words.__getitem__, codes.take(places).tolist())))
        if self._in_doubt:
            keys = {code: _key(values[code]) for code in words}
            doubtful = places[[keys[code] in self._in_doubt for code in codes[places].tolist()]]
            neighbours = neighbours_of(tokens, gap, doubtful, (*BEFORE, 1, 2))
            questions = list(
                map(Question, map(keys.__getitem__, codes[doubtful].tolist()), neighbours)
            )
            for place, is_contraction in zip(doubtful.tolist(), self.answer(questions)):
                if not is_contraction:
                    del splits[place]
        return splits

    def answer(self, questions: Sequence[Question]) -> list[bool]:
        assert self._choices
        return self._choices.answer(questions, self._known, self._vocabulary)

    def expand(self, tokens: Tokens, user_words: UserWords | None) -> tuple[Tokens, Strings | None]:
        """The words, and their marks for `Batch.multiwords`. Each BREAK must end a sentence."""
        splits = self.find(tokens.words, tokens.gap) | _freed_stops(tokens)
        if user_words and user_words.dictionary:
            splits = without_listed(splits, tokens.words, user_words)
        return _replace(tokens, dict(sorted(splits.items()))) if splits else (tokens, None)

    def expand_sentence(self, tokens: list[str]) -> list[str]:
        """The words that `expand` gives for one sentence."""
        splits: Splits = {}
        if self.may_split(tokens):
            gap = np.full(len(tokens), GLUED)
            gap[-1] = BREAK
            splits = self.find(Categorical(tokens, np.arange(len(tokens))), gap)
        if _ends_in_stop(tokens[-1]):
            splits[len(tokens) - 1] = _free_stop(tokens[-1])
        if not splits:
            return tokens
        return flatten(
            [word.text for word in splits[place]] if place in splits else [token]
            for place, token in enumerate(tokens)
        )

    def _split(self, tokens: list[str]) -> Splits:
        """The words of each token that may be several, whatever its context."""
        if not self._splits:
            return {}
        keys = list(map(_key, tokens))
        may_split: Iterable[bool] = map(self._splits.__contains__, keys)
        if self._clitics:
            ends_so = map(str.endswith, keys, repeat(self._clitics.last_letters))
            may_split = map(or_, may_split, ends_so)
        if not (places := list(compress(count(), may_split))):
            return {}
        found = self._words([tokens[place] for place in places])
        return dict(compress(zip(places, found), found))

    def _work_out(self, tokens: list[str]) -> list[tuple[Word, ...]]:
        """Each token's words; none for a token that is one word."""
        splits = {token: self._splits.get(_key(token)) for token in tokens}
        # Where the corpus has the token as one word, the corpus knows best.
        new = [one for one in tokens if not (splits[one] or self._vocabulary.count(one))]
        if new and self._clitics:
            splits.update(zip(new, self._clitics.split(list(map(plain, new)), self._vocabulary)))
        return [_spell(token, words) if (words := splits[token]) else () for token in tokens]


def without_listed(splits: Splits, tokens: Strings, user_words: UserWords) -> Splits:
    """A token that the user's dictionary has is one word."""
    listed = tokens.take(as_ints(list(splits))).mapped(
        lambda token: token if user_words.in_dictionary(token) else None
    )
    return dict(compress(splits.items(), (listed.codes == MISSING).tolist()))


def _key(token: str) -> str:
    return token.lower() if token.isascii() and "`" not in token else folded(plain(token))


def _spell(token: str, words: list[str]) -> tuple[Word, ...]:
    """The words in the token's letter case, each with its place in the token."""
    marks = [token if len(words) > 1 else None] + [CONTINUES] * (len(words) - 1)
    if folded("".join(words)) == folded(token):  # each word is a piece of the token, as typed
        pieces = zip(pairwise(accumulate(map(len, words), initial=0)), marks)
        return tuple(Word(token[a:b], a, len(token) - b, mark) for (a, b), mark in pieces)
    first = capitalised(words[0]) if token[0].isupper() else words[0]
    return tuple(Word(word, 0, 0, mark) for word, mark in zip([first, *words[1:]], marks))


def _ends_in_stop(word: str) -> bool:
    return word[-1] == "." and is_letters(word[:-1])


def _free_stop(word: str) -> tuple[Word, ...]:
    return Word(word[:-1], 0, 1, None), Word(".", len(word) - 1, 0, None)


def _freed_stops(tokens: Tokens) -> Splits:
    """An abbreviation that ends a sentence gives up its full stop."""
    last = (tokens.gap == BREAK).nonzero()[0]
    last = last if tokens.is_given is None else last[~tokens.is_given.take(last)]
    freed = tokens.words.take(last).mapped(lambda word: word if _ends_in_stop(word) else None)
    chosen = (freed.codes != MISSING).nonzero()[0]
    return dict(zip(last.take(chosen).tolist(), map(_free_stop, freed.take(chosen).tolist())))


def split_tokens(tokens: Strings, splits: Splits) -> tuple[Strings, Ints, Ints]:
    """The words, the token that each is from, and which of them are new. `splits` is in order."""
    sizes = np.ones(len(tokens.codes), np.intp)
    sizes[list(splits)] = list(map(len, splits.values()))
    is_split: Bools = np.zeros(len(sizes), bool)
    is_split[list(splits)] = True
    token = owners_of(sizes)
    new = is_split.take(token).nonzero()[0]
    texts = Categorical.of([word.text for words in splits.values() for word in words])
    return Categorical(tokens.values, tokens.codes.take(token)).with_items(new, texts), token, new


def _replace(tokens: Tokens, splits: Splits) -> tuple[Tokens, Strings]:
    words, token, new = split_tokens(tokens.words, splits)
    _, heads, tails, marks = zip(*flatten(splits.values()))
    start, stop = tokens.start.take(token), tokens.stop.take(token)
    start[new] += as_ints(heads)
    stop[new] -= as_ints(tails)
    gap = tokens.gap.take(token)
    gap[:-1][token[1:] == token[:-1]] = GLUED
    line, classes = tokens.line.take(token), tokens.classes.take(token)
    all_marks = Categorical.of(marks).spread(new, len(token))
    return Tokens(words, start, stop, line, gap, classes), all_marks
