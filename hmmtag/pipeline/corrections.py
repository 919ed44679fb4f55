"""Checked sentences, which take the place of the model's wherever their text recurs.

Texts are compared without their white space. So a batch is seen as one row of letters, in which
each word and each sentence has its place.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints, as_ints, ints, offsets_of, owners_of
from hmmtag.corpus.batch import Batch, take_items
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.reader import Reader
from hmmtag.files import PathLike
from hmmtag.pipeline.batching import batches_of
from hmmtag.pipeline.search import Search
from hmmtag.spelling import composed


class Letters(NamedTuple):
    text: str
    start: Ints  # (tokens,) each. Words that are no pieces of their token share its place
    stop: Ints
    edges: list[int]  # (sentences + 1,)

    @staticmethod
    def of(batch: Batch) -> "Letters":
        bare, shared = batch.words.mapped(_bare), []
        forms, sizes = bare.tolist(), ints(map(len, bare.values)).take(bare.codes)
        for start, stop, token in batch.multiword_tokens():
            if "".join(forms[start:stop]) != (whole := _bare(token)):
                forms[start:stop] = whole, *[""] * (stop - start - 1)
                sizes[start:stop] = list(map(len, forms[start:stop]))
                shared.append((start, stop))
        offsets = offsets_of(sizes)
        starts = offsets[:-1].copy()
        for start, stop in shared:
            starts[start:stop] = starts[start]
        edges = offsets.take(offsets_of(batch.lengths)).tolist()
        return Letters("".join(forms), starts, offsets[1:], edges)


class Corrections:
    def __init__(self, batches: Iterable[Batch]) -> None:
        self._batch = Batch.joined(list(batches))
        self._letters = text, _, _, edges = Letters.of(self._batch)
        self._texts = [text[start:stop] for start, stop in pairwise(edges)]
        self._places: dict[str, list[int]] = defaultdict(list)  # of each text, in the files
        for place, one in enumerate(self._texts):
            self._places[one].append(place)
        self._sorted = sorted(filter(None, self._places))
        self._longest = max(map(len, self._sorted), default=0)
        self._shorter: list[int] = []  # for each of `_sorted`, the longest that it starts with
        for number, one in enumerate(self._sorted):
            self._shorter.append(next(self._prefixes(one, number - 1), -1))

    def __len__(self) -> int:
        return len(self._sorted)

    @cached_property
    def _words(self) -> list[list[str]]:
        return _words_of(self._batch)

    def _prefixes(self, text: str, before: int) -> Iterator[int]:
        """Whatever a text starts with, the one sorted just before it starts with too."""
        while before >= 0:
            if text.startswith(self._sorted[before]):
                yield before
            before = self._shorter[before]

    def _runs_at(self, text: str, start: int, ends: set[int]) -> Iterator[list[int]]:
        """The runs of checked sentences that lead from here to the end of one of the model's."""
        ahead = text[start : start + self._longest]
        for number in self._prefixes(ahead, bisect_right(self._sorted, ahead) - 1):
            for first in reversed(self._places[self._sorted[number]]):
                last, end = first, start + len(self._texts[first])
                while end not in ends and last + 1 < len(self._texts):
                    if not text.startswith(self._texts[last + 1], end):
                        break
                    last, end = last + 1, end + len(self._texts[last + 1])
                if end in ends:
                    yield list(range(first, last + 1))
                    break

    def __call__(
        self, batch: Batch, found: set[int], keeps_cuts: bool = False, needs_spans: bool = False
    ) -> Batch:
        """Adds the sentences that it uses to `found`.

        Some outputs cannot take other cuts, and some none that has no exact place in the source.
        """
        if not batch.size:
            return batch
        letters, is_replaced = Letters.of(batch), np.zeros(len(batch.lengths), bool)
        ends, chosen, starts = set(letters.edges), list[int](), list[int]()
        words = _words_of(batch) if keeps_cuts or needs_spans or batch.rows else None
        for sentence, start in enumerate(letters.edges[:-1]):
            runs = () if is_replaced[sentence] else self._runs_at(letters.text, start, ends)
            for run in sorted(runs, reverse=True):  # a later one wins
                run = [self._places[self._texts[place]][-1] for place in run]
                edges = (start + offsets_of([len(self._texts[place]) for place in run])).tolist()
                stop = bisect_right(letters.edges, edges[-1]) - 1
                first, last = batch.documents[sentence], batch.documents[stop - 1]
                if (first.text, first.text_column) != (last.text, last.text_column):
                    continue
                is_recut = words and words[sentence:stop] != [self._words[one] for one in run]
                if is_recut:
                    old, new = batch.select(range(sentence, stop)), self._batch.select(run)
                    if keeps_cuts or not _can_recut(old, new, needs_spans):
                        continue
                is_replaced[sentence:stop] = True
                chosen += run
                starts += edges[:-1]
                break
        batch = batch._replace(checked=np.zeros(len(batch.lengths), bool))
        if not chosen:
            return batch
        found.update(chosen)
        others = (~is_replaced).nonzero()[0]
        new = _in_place(self._batch.select(chosen), as_ints(starts), batch, letters)
        order = np.argsort(np.append(as_ints(letters.edges).take(others), starts), kind="stable")
        parts = [part for part in (batch.select(others), new) if part.size]
        return Batch.joined(parts).select(order)


def read_corrections(paths: Iterable[PathLike], column: str, also: tuple[str, ...]) -> Corrections:
    """With the tags from `column`, and these layers."""
    return Corrections(
        batches_of(Reader(paths, ReadOptions(model_column=column, also=also)).blocks())
    )


def with_checked_kept(
    batch: Batch, search: Search, analyse: Callable[[Batch, Search], Batch]
) -> Batch:
    """Analyses the batch. In its checked sentences, the model only fills in what is missing."""
    if batch.checked is None or not batch.checked.any() or search.keep_tags:
        return analyse(batch, search)
    parts = [
        analyse(batch.select(sentences), search._replace(keep_tags=is_checked))
        for is_checked in (False, True)
        if len(sentences := (batch.checked == is_checked).nonzero()[0])
    ]
    return Batch.joined(parts).select(np.argsort(np.argsort(batch.checked, kind="stable")))


def _bare(word: str) -> str:
    return word if word.isascii() and word.isalpha() else "".join(composed(word).split())


def _words_of(batch: Batch) -> list[list[str]]:
    return batch.by_sentence(batch.words.mapped(_bare).tolist())


def _can_recut(old: Batch, new: Batch, needs_spans: bool) -> bool:
    if old.rows and not (new.rows and old.rows[0].columns == new.rows[0].columns):
        return False
    if not needs_spans or old.spans is None:
        return True
    # A word that has markup or an entity inside it is longer in its source.
    ours, cuts = Letters.of(old), Letters.of(new).stop[:, None]
    is_cut = ((ours.start < cuts) & (cuts < ours.stop)).any(0)
    return bool((np.diff(old.spans)[:, 0] == ints(map(len, old.words.tolist())))[is_cut].all())


def _in_place(new: Batch, starts: Ints, old: Batch, letters: Letters) -> Batch:
    """The checked sentences, which start at these letters, with what the input says of them."""
    own, edges = Letters.of(new), as_ints(letters.edges)
    shift = (starts - own.edges[:-1]).take(owners_of(new.lengths))
    sentence = np.searchsorted(edges, starts, "right") - 1
    is_at_start = edges.take(sentence) == starts
    spans, glued = _spans(own.start + shift, own.stop + shift, old, letters)
    rows = None
    if old.rows:  # a sentence keeps its own rows, with any tree, unless it is cut in another way
        theirs, ours = _words_of(new), _words_of(old)
        rows = [
            old.rows[at] if ours[at] == words or not new.rows else new.rows[number]
            for number, (at, words) in enumerate(zip(sentence.tolist(), theirs))
        ]
    return new._replace(
        documents=take_items(old.documents, sentence),
        lines=old.lines.take(sentence),
        languages=take_items(old.languages, sentence),
        opens=None if old.opens is None else old.opens.take(sentence) * is_at_start,
        opens_run=None if old.opens_run is None else old.opens_run.take(sentence) & is_at_start,
        texts=new.texts if old.texts else None,
        rows=rows,
        spans=spans,
        glued=glued,
        checked=np.ones(len(starts), bool),
    )


def _spans(
    start: Ints, stop: Ints, old: Batch, letters: Letters
) -> tuple[Ints | None, Bools | None]:
    """For words at these letters: their places in the source, and whether no space follows."""
    if old.spans is None or old.glued is None:
        return None, None
    first = np.searchsorted(letters.stop, start, "right")
    last = np.searchsorted(letters.start, stop, "left") - 1
    spans, glued = np.column_stack([old.spans[first, 0], old.spans[last, 1]]), old.glued.take(last)
    for side, (tokens, place, edge) in enumerate(
        [(first, start, letters.start), (last, stop, letters.stop)]
    ):
        for at in (edge.take(tokens) != place).nonzero()[0].tolist():  # a cut inside a word
            word, (begin, end) = (
                old.words.values[old.words.codes[tokens[at]]],
                old.spans[tokens[at]],
            )
            inside = [n for n, letter in enumerate(word) if not letter.isspace()]
            offset = inside[min(place[at] - letters.start[tokens[at]] - side, len(inside) - 1)]
            if end - begin == len(word):
                spans[at, side] = begin + offset + side
            if side:
                glued[at] = not word[offset + 1 : offset + 2].isspace()
    return spans, glued
