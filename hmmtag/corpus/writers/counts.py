"""A frequency list: each word or lemma with its tag, its uses, and how many texts have it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.word_rows import escape
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.printing import distinct_rows
from hmmtag.corpus.writers.shaping import is_kept

Text: TypeAlias = tuple[str, int | None, int]  # as `Document.text` gives it


class Tally(NamedTuple):
    uses: int
    texts: int
    # A text may run on from one batch into the next, and must then count once.
    first_text: Text
    last_text: Text


class CountsWriter(Writer):
    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._tallies: dict[tuple[str, ...], Tally] = {}

    @staticmethod
    def piece(
        batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()
    ) -> dict[tuple[str, ...], Tally]:
        kept = is_kept(batch, writing).nonzero()[0]
        if not len(kept):
            return {}
        layers = batch.layers()
        columns = [layers.pop("lemma", batch.words), batch.given_tags, *layers.values()]
        rows, row = distinct_rows([column.take(kept) for column in columns])
        texts, text = Categorical.of([one.text for one in batch.documents])
        text = text.take(owners_of(batch.lengths).take(kept))
        # Each row with each text that has it, in that order.
        row_of_pair, text_of_pair = np.divmod(np.unique(row * len(texts) + text), len(texts))
        spread = np.bincount(row_of_pair)
        last = spread.cumsum() - 1
        edges = (
            map(texts.__getitem__, text_of_pair[at].tolist()) for at in (last + 1 - spread, last)
        )
        return dict(zip(rows, map(Tally, np.bincount(row).tolist(), spread.tolist(), *edges)))

    def add(self, piece: dict[tuple[str, ...], Tally]) -> bytes:
        for row, new in piece.items():
            if old := self._tallies.get(row):
                texts = old.texts + new.texts - (old.last_text == new.first_text)
                new = Tally(old.uses + new.uses, texts, old.first_text, new.last_text)
            self._tallies[row] = new
        return b""

    def end(self) -> bytes:
        also = self.writing.also
        others = [name for name in also if name != "lemma"]
        lines = [
            "\t".join(["lemma" if "lemma" in also else "word", "tag", *others, "count", "texts"])
        ]
        for row, tally in sorted(self._tallies.items(), key=lambda item: (-item[1].uses, item[0])):
            lines.append("\t".join([*map(_cell, row), str(tally.uses), str(tally.texts)]))
        return "".join(line + "\n" for line in lines).encode()


def _cell(text: str) -> str:
    """So that a spreadsheet neither runs it, nor takes its quotation mark for an opening one."""
    text = escape(text)
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
