"""How a lexicon is stored: as stems and paradigms.

The forms of one lemma that begin alike make an entry. The entry keeps their common stem, and the
number of a paradigm, which lists endings with their labels. So "walk", "walks" and "walked" are the
stem "walk" and a paradigm that thousands of verbs share. "go" and "went" are two entries.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Ints, group_sum, ints, items_of, offsets_of, owners_of, ranges
from hmmtag.fields import Fields, require
from hmmtag.lexicon.trie import Trie

NO_LEMMA = "_"
USUAL_CAPITAL = "^"
PART = re.compile(r"[^\s:;,+|/._-]+")


class LexiconRow(NamedTuple):
    word: str
    lemma: str
    pos: str
    features: str


class Label(NamedTuple):
    """What a source says of a form, in its own terms. "_" stands for nothing."""

    source: int  # from 0, in the order in which the sources were given
    pos: str
    features: str

    def parts(self) -> tuple[str, ...]:
        """The distinct pieces of the features. A count, such as 154, stands for its size: 999."""
        return _parts_of(self.features)


@lru_cache(maxsize=1 << 14)
def _parts_of(features: str) -> tuple[str, ...]:
    pieces = PART.findall(features)
    sized = ("9" * len(one) if one.isdigit() and len(one) > 1 else one for one in pieces)
    return tuple(dict.fromkeys(sized))


class Pattern(NamedTuple):
    """All that an entry has beside its stem. Most entries share theirs with many others."""

    paradigm: int
    # Stems are stored with a small first letter, so that one search finds a word in either case.
    # This is empty, or USUAL_CAPITAL, or the capital itself where `str.upper` would not give it.
    capital: str
    # The lemma is the stem less a gap, less some last letters, plus an ending. From "aufgemacht"
    # to "aufmachen", the gap runs from 3 to 5, one letter is dropped, and "en" is added.
    gap_start: int
    gap_stop: int
    dropped: int
    added: str

    def written_stem(self, stem: str) -> str:
        if not self.capital:
            return stem
        return (stem[0].upper() if self.capital == USUAL_CAPITAL else self.capital) + stem[1:]

    def lemma(self, stem: str) -> str:
        _, capital, gap_start, gap_stop, dropped, added = self
        stem = self.written_stem(stem) if capital else stem
        return stem[:gap_start] + stem[gap_stop : len(stem) - dropped] + added


class LexiconTables(NamedTuple):
    stems: Trie
    entry_offsets: Ints  # (stems + 1,) where each stem's entries start
    pattern: Ints  # (entries,) a place in `patterns`
    patterns: list[Pattern]
    endings: Trie
    # A cell is one ending of one paradigm.
    cell_key: Ints  # (cells,) paradigm * endings + ending, in rising order
    cell_label_set: Ints  # (cells,)
    label_offsets: Ints  # (label sets + 1,) where each set's members start
    set_label: Ints  # (members,) places in `labels`
    labels: list[Label]
    label_kind: Ints  # (labels,) the same small number for labels with the same parts

    def paradigms(self) -> Ints:
        """(patterns,) the number of each pattern's paradigm."""
        return ints(pattern.paradigm for pattern in self.patterns)

    def label_sets(self) -> list[list[Label]]:
        members = [self.labels[number] for number in self.set_label.tolist()]
        return [members[start:stop] for start, stop in pairwise(self.label_offsets.tolist())]

    def rows(self, source: int) -> Iterator[LexiconRow]:
        """Each form with its lemma and a label, as one source gave them."""
        return self._rows(np.arange(len(self.pattern)), source)

    def _rows(self, entries: Ints, source: int | None) -> Iterator[LexiconRow]:
        endings, label_sets = list(self.endings), self.label_sets()
        paradigms: dict[int, list[tuple[str, Label]]] = {}
        for key, label_set in zip(self.cell_key.tolist(), self.cell_label_set.tolist()):
            paradigm, ending = divmod(key, len(endings))
            cells = paradigms.setdefault(paradigm, [])
            cells += [
                (endings[ending], label)
                for label in label_sets[label_set]
                if source in (label.source, None)
            ]
        stems, stem_of_entry = list(self.stems), owners_of(np.diff(self.entry_offsets))
        for stem, number in zip(stem_of_entry[entries].tolist(), self.pattern[entries].tolist()):
            pattern = self.patterns[number]
            written, lemma = pattern.written_stem(stems[stem]), pattern.lemma(stems[stem])
            for ending_text, label in paradigms.get(pattern.paradigm, ()):
                yield LexiconRow(written + ending_text, lemma, label.pos, label.features)

    def some_forms(self, entries: int, forms: int) -> Iterator[tuple[str, str, int]]:
        """At most so many forms of so many entries, each with its lemma and its set of labels."""
        draw = np.random.default_rng(0).permutation
        chosen, size = draw(len(self.pattern))[:entries], self.endings.size
        paradigm = self.paradigms().take(self.pattern.take(chosen))
        first, stop = (self.cell_key.searchsorted(size * one) for one in (paradigm, paradigm + 1))
        cell, owner = ranges(first, stop - first)
        kept = draw(len(cell))[:forms]
        cell, entry = cell.take(kept), chosen.take(owner.take(kept))
        stems, endings = list(self.stems), list(self.endings)
        stem = self.entry_offsets.searchsorted(entry, "right") - 1
        columns = stem, self.pattern[entry], self.cell_key[cell] % size, self.cell_label_set[cell]
        for at, pattern, ending, label_set in zip(*(column.tolist() for column in columns)):
            yield stems[at] + endings[ending], self.patterns[pattern].lemma(stems[at]), label_set

    def marked_rows(self, marks: str, feature: str) -> Iterator[LexiconRow]:
        """The rows that have one of the marks in their word, or that feature. They are few."""
        has_mark = re.compile(f"[{re.escape(marks)}]").search
        endings, label_sets = list(self.endings), self.label_sets()
        is_marked = np.array([bool(has_mark(ending)) for ending in endings])
        has_feature = np.array(
            [any(feature in one.features for one in labels) for labels in label_sets]
        )
        paradigm, ending = np.divmod(self.cell_key, len(endings))
        paradigms = paradigm[is_marked.take(ending) | has_feature.take(self.cell_label_set)]
        entries = np.isin(self.paradigms(), paradigms).take(self.pattern)
        entries |= np.repeat(
            [bool(has_mark(stem)) for stem in self.stems], np.diff(self.entry_offsets)
        )
        rows = self._rows(entries.nonzero()[0], None)
        return (row for row in rows if has_mark(row.word) or feature in row.features)

    def rows_per_source(self) -> list[int]:
        paradigm = self.paradigms().take(self.pattern)
        cell_paradigm = self.cell_key // self.endings.size
        uses = np.bincount(paradigm, minlength=cell_paradigm[-1] + 1).take(cell_paradigm)
        member, cell = items_of(self.label_offsets, self.cell_label_set)
        source = ints(label.source for label in self.labels).take(self.set_label.take(member))
        return list(map(round, group_sum(uses.take(cell), source).tolist()))

    def fields(self) -> dict[str, Any]:
        paradigm, ending = np.divmod(self.cell_key, self.endings.size)
        return {
            "stems": self.stems.fields(),
            "entries_per_stem": np.diff(self.entry_offsets),
            "pattern": self.pattern,
            "patterns": _columns(Pattern, self.patterns),
            "endings": self.endings.fields(),
            "cells_per_paradigm": np.bincount(paradigm),
            "cell_ending": ending,
            "cell_label_set": self.cell_label_set,
            "labels_per_set": np.diff(self.label_offsets),
            "set_label": self.set_label,
            "labels": _columns(Label, self.labels),
            "label_kind": self.label_kind,
        }

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        stems, endings = (Trie.restore(fields.section(name)) for name in ("stems", "endings"))
        patterns = _records(Pattern, fields.section("patterns"))
        labels = _records(Label, fields.section("labels"))
        pattern = fields.ints("pattern", (-1,), len(patterns), np.int32)
        set_label = fields.ints("set_label", (-1,), len(labels))
        ending = fields.ints("cell_ending", (-1,), endings.size)
        entries = _sizes(fields, "entries_per_stem", len(pattern))
        require(len(entries) == stems.size, "the lexicon's entries do not add up")
        members = _sizes(fields, "labels_per_set", len(set_label))
        paradigm = owners_of(_sizes(fields, "cells_per_paradigm", len(ending)))
        return cls(
            stems,
            offsets_of(entries),
            pattern,
            patterns,
            endings,
            paradigm * endings.size + ending,
            fields.ints("cell_label_set", ending.shape, len(members), np.int32),
            offsets_of(members),
            set_label,
            labels,
            fields.ints("label_kind", (len(labels),), len(labels)),
        )


def _sizes(fields: Fields, name: str, total: int) -> Ints:
    sizes = fields.ints(name, (-1,), total + 1)
    require(len(sizes) and sizes.min() > 0 and sizes.sum() == total, f"{name} does not add up")
    return sizes


def _columns(kind: Any, records: list[Any]) -> dict[str, Any]:
    """Records as a column for each field, which compresses better than rows do."""
    return {
        name: ints(column) if kind.__annotations__[name] is int else column
        for name, column in zip(kind._fields, zip(*records))
    }


def _records(kind: Any, fields: Fields) -> list[Any]:
    columns = [
        fields.ints(name, (-1,), 2**31).tolist() if field_type is int else fields.strings(name)
        for name, field_type in kind.__annotations__.items()
    ]
    return list(map(kind._make, zip(*columns, strict=True)))
