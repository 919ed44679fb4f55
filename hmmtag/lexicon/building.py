"""From rows of form, lemma and label to stems and paradigms."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Ints, as_ints, flatten, ints, looked_up, offsets_of
from hmmtag.categorical import Categorical
from hmmtag.lexicon.files import RowColumns
from hmmtag.lexicon.tables import NO_LEMMA, USUAL_CAPITAL, Label, LexiconTables, Pattern
from hmmtag.lexicon.trie import Trie
from hmmtag.linear.features import multipliers
from hmmtag.spelling import lowered, shared_length

# Forms share an entry if they agree in as many letters as the lemma has, less this many.
VARYING_LETTERS = 4
SHORTEST_STEM = 2

Paradigm: TypeAlias = tuple[tuple[str, int], ...]  # endings, each with the number of a label set


class StemAndPattern(NamedTuple):
    stem: str
    pattern: Pattern


def _numbering() -> dict[Any, int]:
    """A dictionary that gives each new key the next number."""
    return defaultdict(count().__next__)


def _numbers(numbering: dict[Any, int], keys: list[Any]) -> Ints:
    return as_ints(looked_up(numbering, keys)).astype(np.int32)


class LexiconBuilder:
    def __init__(self) -> None:
        self._labels: dict[Label, int] = _numbering()
        self._label_sets: dict[tuple[int, ...], int] = _numbering()
        self._paradigms: dict[Paradigm, int] = _numbering()
        self._entries: list[StemAndPattern] = []
        self._forms: set[str] = set()
        self._sources = 0

    @property
    def form_count(self) -> int:
        return len(self._forms)

    def add_source(self, parts: Iterable[RowColumns]) -> None:
        """Add one source's rows, which may come in any order and may repeat."""
        forms, lemmas, labels = _numbering(), _numbering(), _numbering()
        rows = [
            (
                _numbers(forms, part.words),
                _numbers(lemmas, part.lemmas),
                _numbers(labels, part.labels()),
            )
            for part in parts
        ]
        form, lemma, label = map(np.concatenate, zip(*rows))
        del rows
        label = ints(self._labels[Label(self._sources, *cells)] for cells in labels).take(label)
        self._sources += 1
        self._forms.update(forms)

        pair = lemma.astype(np.int64) * len(forms) + form
        order = np.lexsort((label, pair))
        pair, label_set = self._gather_labels(pair.take(order), label.take(order))
        lemma, form = np.divmod(pair, len(forms))
        written = list(forms)
        for text, (start, stop) in zip(lemmas, pairwise(offsets_of(np.bincount(lemma)).tolist())):
            its_forms = map(written.__getitem__, form[start:stop].tolist())
            self._add_lemma(text, sorted(zip(its_forms, label_set[start:stop].tolist())))

    def _gather_labels(self, pair: Ints, label: Ints) -> tuple[Ints, Ints]:
        """From sorted rows to the distinct pairs of lemma and form, and each one's label set."""
        is_new = (np.diff(pair, prepend=-1) != 0) | (np.diff(label, prepend=-1) != 0)
        pair, label = pair[is_new], label[is_new]
        start = np.diff(pair, prepend=-1).nonzero()[0]
        stop = np.append(start[1:], len(pair))
        # A sum of scattered numbers tells the sets apart, so only one of each is looked at.
        sums = np.add.reduceat(multipliers((len(self._labels),)).take(label), start)
        _, example, kind = np.unique(sums, return_index=True, return_inverse=True)
        members = (tuple(label[a:b].tolist()) for a, b in zip(start[example], stop[example]))
        return pair.take(start), ints(map(self._label_sets.__getitem__, members)).take(kind)

    def _add_lemma(self, lemma: str, forms: list[tuple[str, int]]) -> None:
        """`forms` are sorted, and each has the number of its label set."""
        for group in _groups(lemma, forms):
            cut = shared_length(group[-1][0], group[0][0])
            stem = group[0][0][:cut]
            paradigm = self._paradigms[tuple([(form[cut:], labels) for form, labels in group])]
            first = lowered(stem[0])
            capital = stem[0] if first != stem[0] else ""
            capital = USUAL_CAPITAL if capital == first.upper() else capital
            pattern = Pattern(paradigm, capital, *_edit_between(stem, lemma))
            self._entries.append(StemAndPattern(first + stem[1:], pattern))

    def tables(self) -> LexiconTables:
        # Common patterns get small numbers, which compress best.
        patterns = [one for one, _ in Counter(p for _, p in self._entries).most_common()]
        number_of = dict(zip(patterns, count()))
        entries = sorted((stem, number_of[pattern]) for stem, pattern in self._entries)
        entries_per_stem = Counter(stem for stem, _ in entries)

        cells = flatten(self._paradigms)
        endings = sorted({ending for ending, _ in cells})
        ending_number = dict(zip(endings, count()))
        paradigm = np.arange(len(self._paradigms)).repeat(list(map(len, self._paradigms)))
        return LexiconTables(
            Trie.of(list(entries_per_stem)),
            offsets_of(list(entries_per_stem.values())),
            ints(number for _, number in entries),
            patterns,
            Trie.of(endings),
            paradigm * len(endings) + ints(ending_number[ending] for ending, _ in cells),
            ints(label_set for _, label_set in cells),
            offsets_of(list(map(len, self._label_sets))),
            ints(flatten(self._label_sets)),
            list(self._labels),
            Categorical.of((label.pos, *label.parts()) for label in self._labels).codes,
        )


def _groups(lemma: str, forms: list[tuple[str, int]]) -> Iterator[Sequence[tuple[str, int]]]:
    """The runs of forms that can share a stem. With no lemma, each form stands alone."""
    if lemma == NO_LEMMA:
        yield from zip(forms)
        return
    size = max(len(lemma) - VARYING_LETTERS, min(SHORTEST_STEM, len(lemma)))
    groups = defaultdict(list)
    for form in forms:
        groups[form[0][:size]].append(form)
    yield from groups.values()


def _edit_between(stem: str, lemma: str) -> tuple[int, int, int, str]:
    """The last four fields of the `Pattern` that makes the lemma from the stem."""
    if lemma.startswith(stem):
        return 0, 0, 0, lemma[len(stem) :]
    shared = shared_length(stem, lemma)
    # The lemma may go on further along the stem, after a prefix such as German "ge".
    resumed = stem.find(lemma[shared : shared + 2], shared + 1) if len(lemma) > shared + 1 else -1
    if resumed < 0:
        return 0, 0, len(stem) - shared, lemma[shared:]
    more = shared_length(stem[resumed:], lemma[shared:])
    return shared, resumed, len(stem) - resumed - more, lemma[shared + more :]
