"""What the review page knows of each sentence: its CoNLL-U, and the model's view of its words."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from hmmtag.corpus.batch import Batch, Reading, Rows
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.conllu import COLUMNS
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.conllu import as_conllu

LIKELY_TAGS, LEAST_SHARE = 5, 0.0005


def sentence_data(
    batch: Batch, writing: WriteOptions, blocks: Sequence[Block]
) -> Iterator[dict[str, Any]]:
    """The keys are described in `page/edits.mjs`."""
    assert batch.probs
    texts = as_conllu(batch._replace(probs=None), writing.column, False).split("\n\n")
    readings = batch.readings.tolist(()) if batch.readings else [()] * batch.size
    likely = batch.probs.dictionaries()
    if writing.as_xpos and batch.xpos:
        likely = list(
            map(_as_xpos, likely, readings, batch.given_tags.tolist(), batch.xpos.tolist())
        )
    shares = batch.by_sentence(list(map(_rounded, likely)))
    sources = [_Source(block) for block in blocks if batch.rows and writing.keeps_tags]
    for at, (text, document) in enumerate(zip(texts, batch.documents)):
        data: dict[str, Any] = {"conllu": text + "\n\n", "likely": shares[at]}
        if batch.checked is not None and batch.checked[at]:
            data["checked"] = True
        elif writing.keeps_tags:
            data["isGiven"] = True
            for source in sources:
                if batch.rows and source.has(document.source, batch.lines[at]):
                    data |= source.as_read(batch.lines[at], batch.rows[at], text)
        if batch.rows and batch.rows[at].columns != COLUMNS:
            data["columns"] = batch.rows[at].columns
        yield data


def lemma_tables(batch: Batch) -> list[dict[str, dict[str, str]]]:
    """For each sentence, the lemmas under each tag of the words that no earlier one has.

    A lemma that is the word in lower case is left out, since the page assumes that.
    """
    tables: list[dict[str, dict[str, str]]] = [{} for _ in batch.lengths]
    if not (batch.readings and batch.lemma):
        return tables
    pairs, codes = batch.words.paired(batch.readings)
    sentences = np.searchsorted(batch.last_tokens, np.unique(codes, return_index=True)[1])
    for (word, readings), sentence in zip(pairs, sentences.tolist()):
        lemmas = {tag: one for tag, one, _ in readings or () if one and one != word.lower()}
        if lemmas:
            tables[sentence][word] = lemmas
    return tables


def _rounded(shares: dict[str, float]) -> list[tuple[str, float]]:
    likeliest = sorted(shares.items(), key=lambda item: -item[1])[:LIKELY_TAGS]
    return [(tag, round(share, 3)) for tag, share in likeliest if share >= LEAST_SHARE]


def _as_xpos(
    shares: dict[str, float], readings: Sequence[Reading], tag: str, xpos: str
) -> dict[str, float]:
    """Each main tag's share goes to the XPOS tag that the word would have under it."""
    own = {one.tag: one.xpos for one in readings} | {tag: xpos}
    summed: dict[str, float] = {}
    for main, share in shares.items():
        if name := own.get(main):
            summed[name] = summed.get(name, 0) + share
    return summed


class _Source:
    """A block of CoNLL-U, whose sentences are to come back byte for byte."""

    def __init__(self, block: Block) -> None:
        self._block, self._lines = block, re.findall(r".*\n|.+", block.text)

    def has(self, source: str, line: int) -> bool:
        return source == self._block.source and 0 <= line - self._block.line < len(self._lines)

    def as_read(self, line: int, rows: Rows, tagged: str) -> dict[str, str]:
        """With the blank lines round it. Only a word with no tag takes its row from `tagged`."""
        lines, block = self._lines, self._block
        comments = len(list(takewhile(lambda one: one[0] == "#", rows.lines)))
        first = start = line - block.line - rows.word_lines[0] + comments
        stop = first + len(rows.lines) - comments
        own = lines[first:stop]
        tag_at = block.layout.tag_index or 0
        for at, new in enumerate(tagged.split("\n")[-len(own) :]):
            if at + comments in rows.word_lines and own[at].split("\t")[tag_at] == "_":
                own[at] = new + "\n"
        while start and lines[start - 1].strip()[:1] in ("", "#"):
            start -= 1
        while start and not lines[start].strip():  # these end the sentence before
            start += 1
        after = takewhile(
            lambda one: not one.strip(), map(lines.__getitem__, range(stop, len(lines)))
        )
        text = "".join([*lines[start:first], *own, *after])
        mark = "\ufeff" * (block.has_bom and not start and not block.offset)
        return {"conllu": text, "mark": mark, "lineEnd": block.line_end}
