"""Gold tags and a tagger's, lined up token by token."""

from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints, ints, offsets_of
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import InputError, quoted
from hmmtag.models.base import Model
from hmmtag.training.supervised import no_tagged_words

# Penn's .pos and .mrg files spell the bracket tags differently.
BRACKETS = {"(": "-LRB-", ")": "-RRB-", "-LRB-": "(", "-RRB-": ")"}


class Gold:
    def __init__(self, sentences: Iterable[Sentence], name: str = "the gold data") -> None:
        self.sentences: list[Sentence] = []
        self.column: str | None = None
        for one in sentences:
            self.column = self.column or one.column
            self.sentences.append(
                Sentence(one.words, one.tags, one.source, one.line, also_right=one.also_right)
            )
        self.words = list(chain.from_iterable(one.words for one in self.sentences))
        self.tags = list(chain.from_iterable(one.tag_list() for one in self.sentences))
        self.offsets = offsets_of([len(one.words) for one in self.sentences])
        if not any(self.tags):
            raise InputError(no_tagged_words(name, self.column))

    def outcome(self, predicted: Sequence[str | None]) -> "Outcome":
        gold = list(self.tags)
        for start, sentence in zip(self.offsets.tolist(), self.sentences):
            for word, others in (sentence.also_right or {}).items():
                if predicted[start + word] in others:
                    gold[start + word] = predicted[start + word]
        # Of two spellings of one tag, the gold's first serves for both.
        used = [tag for tag in dict.fromkeys(gold) if tag in BRACKETS]
        same: dict[str | None, str | None] = {
            name: tag for tag in reversed(used) for name in (tag, BRACKETS[tag or ""])
        }
        gold, predicted = ([same.get(tag, tag) for tag in tags] for tags in (gold, predicted))
        names = sorted(filter(None, {*gold, *predicted}))
        index: dict[str | None, int] = {tag: number for number, tag in enumerate(names)}
        index[None] = -1
        return Outcome(
            self, names, *(ints(map(index.__getitem__, tags)) for tags in (gold, predicted))
        )

    def baseline(self, model: Model) -> "Outcome | None":
        """Of the model's own baseline, which a hand-written model lacks."""
        if model.dictionary is None:
            return None
        return self.outcome([model.tags[tag] for tag in model.dictionary.baseline(self.words)])

    def tags_in(self, output: Iterable[Sentence], name: str) -> list[str | None]:
        """The tags in another tagger's output, whose words must be the gold's."""
        tags: list[str | None] = []
        ours = ((one, n) for one in self.sentences for n in range(len(one.words)))
        theirs = ((one, n) for one in output for n in range(len(one.words)))
        for gold, other in zip_longest(ours, theirs):
            if not (gold and other and gold[0].words[gold[1]] == other[0].words[other[1]]):
                raise InputError(
                    f"{_describe(other, name)}, but {_describe(gold, 'the gold data')}; "
                    "tag the gold file's own tokens"
                )
            tags.append(other[0].tags[other[1]] if other[0].tags else None)
        return tags


def _describe(token: tuple[Sentence, int] | None, name: str) -> str:
    if token is None:
        return f"{name} has ended"
    sentence, word = token
    return f"{sentence.place}: word {word + 1} of the sentence is {quoted(sentence.words[word])}"


class Outcome(NamedTuple):
    gold: Gold
    names: list[str]
    right: Ints  # (tokens,) the gold tag, as a place in `names`; -1 where not annotated
    predicted: Ints  # (tokens,) -1 where the tagger gave none

    @property
    def scored(self) -> Bools:
        return self.right >= 0

    @property
    def correct(self) -> Bools:
        correct: Bools = self.scored & (self.right == self.predicted)
        return correct

    def by_sentence(self, flags: Bools) -> Ints:
        return np.add.reduceat(flags.astype(np.intp), self.gold.offsets[:-1])

    def name(self, tag: int) -> str:
        return self.names[tag] if tag >= 0 else "_"
