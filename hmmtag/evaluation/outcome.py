"""Gold tags and a tagger's, lined up token by token."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints, ints, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.conllu import sentence_id
from hmmtag.errors import InputError, quoted
from hmmtag.evaluation.alignment import aligned
from hmmtag.models.base import Model
from hmmtag.training.supervised import no_tagged_words

# Penn's .pos and .mrg files spell the bracket tags differently.
BRACKETS = {"(": "-LRB-", ")": "-RRB-", "-LRB-": "(", "-RRB-": ")"}


class Gold:
    def __init__(self, batches: Iterable[Batch], name: str = "the gold data") -> None:
        parts, self.ids = [], list[str | None]()  # each sentence's own, if it has one
        for batch in batches:
            self.ids += map(sentence_id, batch.rows) if batch.rows else [None] * len(batch.lengths)
            parts.append(batch._replace(rows=None))
        self.batch = Batch.joined(parts)
        columns = (document.column for document in self.batch.documents)
        self.column = next(filter(None, columns), None)
        self.words: list[str] = self.batch.words.tolist()
        self.tags: list[str | None] = self.batch.given_tags.tolist()
        self.offsets = offsets_of(self.batch.lengths)
        if not any(self.tags):
            raise InputError(no_tagged_words(name, self.column))

    def outcome(self, predicted: Sequence[str | None]) -> "Outcome":
        gold = list(self.tags)
        also_right = self.batch.also_right
        for token, others in enumerate(also_right.tolist() if also_right else ()):
            if others and predicted[token] in others.split("|"):
                gold[token] = predicted[token]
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
        """The outcome of the model's own baseline. A hand-written model has none."""
        if model.dictionary is None:
            return None
        return self.outcome([model.tags[tag] for tag in model.dictionary.baseline(self.words)])

    def shared_with(self, theirs: Batch, name: str) -> tuple[Ints, Ints]:
        """The tokens of the gold and of another tagger's output that are the same words."""
        words = theirs.words.tolist()
        pairs = aligned(self.words, words)
        if sum(self.tags[token] is not None for token, _ in pairs) * 2 <= sum(map(bool, self.tags)):
            differing = enumerate(zip_longest(self.words, words))
            token = next(token for token, (ours, other) in differing if ours != other)
            raise InputError(
                f"{_describe(theirs, token, name)}, but "
                f"{_describe(self.batch, token, 'the gold data')}, and half the words or more "
                "differ; tag the gold file's own tokens"
            )
        ours, others = np.array(pairs).T
        return ours, others


def _describe(batch: Batch, token: int, name: str) -> str:
    if token >= batch.size:
        return f"{name} has ended"
    sentence, position = batch.locate(token)
    word = batch.words.values[batch.words.codes[token]]
    return f"{batch.place(sentence)}: word {position + 1} of the sentence is {quoted(word)}"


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

    @property
    def kappa(self) -> float | None:
        """Cohen's: the agreement beyond chance, as a share of the most that there could be."""
        scored, size = self.scored, len(self.names) + 1
        ours, theirs = (
            np.bincount(tags[scored] + 1, minlength=size) / scored.sum()
            for tags in (self.right, self.predicted)
        )
        chance, agreement = float(ours @ theirs), float(self.correct.sum() / scored.sum())
        return (agreement - chance) / (1 - chance) if chance < 1 else None

    def name(self, tag: int) -> str:
        return self.names[tag] if tag >= 0 else "_"
