"""The answer of `count`: a frequency list or the keywords of each group."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Ints, offsets_of, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Document, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.word_rows import escape
from hmmtag.corpus.metadata import as_text, kept_field
from hmmtag.corpus.query.keyness import log_likelihood, log_ratio
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.counts import Tallies, add_tallies, commonest_first, tallied
from hmmtag.corpus.writers.csv import harmless
from hmmtag.corpus.writers.printing import csv_cell, joined_runs, tsv_cell
from hmmtag.corpus.writers.shaping import is_kept, lemmas_or_words
from hmmtag.errors import visible
from hmmtag.spelling import composed, natural_order
from hmmtag.writing_systems import width

Group: TypeAlias = tuple[str, ...]  # the values of the fields that it is grouped by
TAGS = ("tag", "xpos")


class Piece(NamedTuple):
    tallies: Tallies  # each row starts with its group
    sizes: Counter[Group]  # in words
    has_lemmas: bool


class FrequencyWriter(Writer):
    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        assert writing.question
        self._question, self._tallies = writing.question, Tallies()
        self._sizes, self._has_lemmas = Counter[Group](), False

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Piece:
        question = writing.question
        assert question
        if not batch.size:
            return Piece({}, Counter(), False)
        groups = _groups(batch, writing.kept_columns)
        sizes = Counter(dict(zip(groups.values, np.bincount(groups.codes).tolist())))
        starts, stops = _items(batch, writing)
        groups = groups.take(starts)
        columns = [
            Categorical([group[at] for group in groups.values], groups.codes)
            for at in range(len(writing.kept_columns))
        ]
        counted = [_column(batch, question.of), *[batch.given_tags] * (question.of not in TAGS)]
        columns += [joined_runs(column, starts, stops) for column in counted]
        has_lemmas = bool(batch.lemma and set(batch.lemma.values) - {NO_TAG})
        return Piece(tallied(columns, batch, starts), sizes, has_lemmas)

    def add(self, piece: Piece) -> bytes:
        add_tallies(self._tallies, piece.tallies)
        self._sizes += piece.sizes
        self._has_lemmas |= piece.has_lemmas
        return b""

    def end(self) -> bytes:
        question, groups = self._question, self.writing.kept_columns
        names = [question.of or ("lemma" if self._has_lemmas or not self._sizes else "word")]
        names += ["tag"] * (question.of not in TAGS)
        figures = ["count", "per_million", "texts"]
        figures += ["log_likelihood", "log_ratio"] * question.keywords
        rows = [([*groups], names, figures), *self._rows()]
        if len(rows) == 1 and self.target.omissions:
            is_alone = question.keywords and len(self._sizes) == 1
            remark = "keywords need two groups, and there is one" if is_alone else "nothing matches"
            self.target.omissions.remark(remark)
        if question.columns:
            return _aligned([[*a, *b, *c] for a, b, c in rows], len(groups) + len(names))
        is_csv = self.writing.format == "csv"
        separator, cell = (",", csv_cell) if is_csv else ("\t", tsv_cell)
        lines = (
            separator.join(map(cell, [*map(harmless, group), *map(escape, item), *numbers]))
            for group, item, numbers in rows
        )
        return ("\ufeff" * (is_csv and self.target.is_file) + "\n".join(lines) + "\n").encode()

    def _rows(self) -> Iterator[tuple[list[str], list[str], list[str]]]:
        """Each one's group, item and figures."""
        question, depth = self._question, len(self.writing.kept_columns)
        by_group: dict[Group, Tallies] = defaultdict(dict)
        uses_in_all, words = Counter[tuple[str, ...]](), self._sizes.total()
        for row, tally in self._tallies.items():
            uses_in_all[row[depth:]] += tally.uses
            if tally.uses >= question.least:
                by_group[row[:depth]][row[depth:]] = tally
        digits = 2 if question.columns else 4
        for group in sorted(by_group, key=lambda group: list(map(natural_order, group))):
            size, rows = self._sizes[group], []
            for item, (uses, texts, *_) in commonest_first(by_group[group]):
                counts = uses, uses_in_all[item] - uses, size, words - size
                if not question.keywords:
                    rows.append((item, uses, texts, list[float]()))
                elif uses * words > uses_in_all[item] * size:
                    rows.append((item, uses, texts, [log_likelihood(*counts), log_ratio(*counts)]))
            rows.sort(key=lambda row: row[3][:1], reverse=True)
            for item, uses, texts, keyness in rows[: question.top]:
                figures = [str(uses), f"{1e6 * uses / size:.2f}", str(texts)]
                yield [*group], [*item], figures + [f"{one:.{digits}f}" for one in keyness]


def _groups(batch: Batch, names: Sequence[str]) -> Categorical[Group]:
    """(tokens,) Files may spell a field's name, or a value's accents, in different ways."""

    def group_of(document: Document) -> Group:
        return tuple(composed(as_text(kept_field(document, name))).strip() for name in names)

    values, codes = Categorical.of(map(group_of, batch.documents))
    return Categorical(values, codes.take(owners_of(batch.lengths)))


def _items(batch: Batch, writing: WriteOptions) -> tuple[Ints, Ints]:
    """Where each word or match starts and stops that has no word that is left out."""
    assert writing.question
    pattern, tokens = writing.question.pattern, np.arange(batch.size)
    starts, stops = pattern.matches(batch) if pattern else (tokens, tokens + 1)
    left_out = offsets_of(~is_kept(batch, writing))
    is_whole = left_out.take(starts) == left_out.take(stops)
    return starts[is_whole], stops[is_whole]


def _column(batch: Batch, name: str | None) -> Strings:
    if name == "word":
        return batch.words.mapped(composed)
    if name == "xpos":
        return batch.xpos or batch.words.mapped(lambda _: NO_TAG)
    return batch.given_tags if name == "tag" else lemmas_or_words(batch)


def _aligned(rows: list[list[str]], texts: int) -> bytes:
    """The columns after the first so many hold numbers."""
    rows = [list(map(visible, row)) for row in rows]
    widths = [min(max(map(width, column)), 40) for column in zip(*rows)]

    def padded(place: int, cell: str) -> str:
        padding = " " * (widths[place] - width(cell))
        return cell + padding if place < texts else padding + cell

    return "".join("  ".join(map(padded, range(len(row)), row)) + "\n" for row in rows).encode()
