"""A frequency list: each word or lemma with its tag, its uses, and how many texts have it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Ints, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.word_rows import escape
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.printing import distinct_rows, tsv_cell
from hmmtag.corpus.writers.shaping import is_kept

Text: TypeAlias = tuple[str, int | None, int]  # as `Document.text` gives it


class Tally(NamedTuple):
    uses: int
    texts: int
    # A text may run on from one batch into the next, and must then count once.
    first_text: Text
    last_text: Text


Tallies: TypeAlias = dict[tuple[str, ...], Tally]


def tallied(columns: Sequence[Strings], batch: Batch, tokens: Ints) -> Tallies:
    """Each distinct row of the columns, whose items start at these tokens of the batch."""
    if not len(tokens):
        return {}
    rows, row = distinct_rows(columns)
    texts, text = Categorical.of([one.text for one in batch.documents])
    text = text.take(owners_of(batch.lengths).take(tokens))
    # Each row with each text that has it, in that order.
    row_of_pair, text_of_pair = np.divmod(np.unique(row * len(texts) + text), len(texts))
    spread = np.bincount(row_of_pair)
    last = spread.cumsum() - 1
    edges = (map(texts.__getitem__, text_of_pair[at].tolist()) for at in (last + 1 - spread, last))
    return dict(zip(rows, map(Tally, np.bincount(row).tolist(), spread.tolist(), *edges)))


def add_tallies(total: Tallies, later: Tallies) -> None:
    for row, new in later.items():
        if old := total.get(row):
            texts = old.texts + new.texts - (old.last_text == new.first_text)
            new = Tally(old.uses + new.uses, texts, old.first_text, new.last_text)
        total[row] = new


def commonest_first(tallies: Tallies) -> list[tuple[tuple[str, ...], Tally]]:
    return sorted(tallies.items(), key=lambda item: (-item[1].uses, item[0]))


class CountsWriter(Writer):
    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._tallies = Tallies()

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Tallies:
        kept, layers = is_kept(batch, writing).nonzero()[0], batch.layers()
        columns = [layers.pop("lemma", batch.words), batch.given_tags, *layers.values()]
        return tallied([column.take(kept) for column in columns], batch, kept)

    def add(self, piece: Tallies) -> bytes:
        add_tallies(self._tallies, piece)
        return b""

    def end(self) -> bytes:
        also = self.writing.also
        others = [name for name in also if name != "lemma"]
        rows = [["lemma" if "lemma" in also else "word", "tag", *others, "count", "texts"]]
        for row, tally in commonest_first(self._tallies):
            rows.append([*map(escape, row), str(tally.uses), str(tally.texts)])
        return "".join("\t".join(map(tsv_cell, row)) + "\n" for row in rows).encode()
