"""Lemmas with spaces between them, as a topic model takes them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import owners_of, split
from hmmtag.corpus.batch import NO_TAG, Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.shaping import is_kept


class LemmasWriter(Writer):
    """A line for each sentence, or for each text of a table, so that lines match their sources."""

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        lines = _sentences(batch, writing)
        if not blocks or not blocks[0].layout.table:
            return "".join(" ".join(lemmas) + "\n" for lemmas in lines).encode()
        by_text: dict[object, list[str]] = defaultdict(list)
        for document, lemmas in zip(batch.documents, lines):
            by_text[document.source, document.row, document.text_column] += lemmas
        return "".join(
            " ".join(by_text.get((row.source, row.row, row.text_column), ())) + "\n"
            for block in blocks
            for row in (block.prose.rows if block.prose else ())
        ).encode()


def _sentences(batch: Batch, writing: WriteOptions) -> list[list[str]]:
    """A lemma of several words is joined by underscores, so that it stays one term."""
    if not batch.lemma:
        return []
    kept = is_kept(batch, writing)
    lemmas = batch.lemma.mapped(lambda lemma: "_".join(lemma.split())).array(NO_TAG)
    lengths = np.bincount(owners_of(batch.lengths)[kept], minlength=len(batch.lengths))
    return split(lemmas[kept].tolist(), lengths.tolist())
