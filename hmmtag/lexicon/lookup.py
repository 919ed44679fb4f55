"""Finding words in a lexicon, many at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache, cached_property
from itertools import chain, compress
from typing import NamedTuple, Self

import numpy as np

from hmmtag.arrays import (
    Bools,
    Ints,
    code_points,
    flatten,
    group_max,
    ints,
    items_of,
    offsets_of,
    ranges,
)
from hmmtag.categorical import Categorical
from hmmtag.lexicon.tables import Label, LexiconRow, LexiconTables
from hmmtag.lexicon.trie import Readings
from hmmtag.linear.features import Hashes, multipliers
from hmmtag.spelling import (
    capitalised,
    has_one_spelling,
    lower_cases,
    lowered,
    other_spellings,
    simplified_han,
)
from hmmtag.writing_systems import FIRST_HAN

# An unlisted word takes after its longest listed ending, if both parts are long enough.
SHORTEST_HEAD, SHORTEST_LAST_PART, LONGEST_LAST_PART = 2, 4, 20
# The bits of a match's `fit`, which says how the word differs from the listed form.
LISTED_WITH_CAPITAL, WRITTEN_WITH_CAPITAL, LAST_PART_ONLY = 1, 2, 4
FITS = 8
# A lexicon that lists this share of a corpus's rare words was probably made from it, and training
# then hides that share of them. Hiding words from any other lexicon would cost accuracy.
NEARLY_ALL, HIDDEN_SHARE = 0.975, 0.8
FEWEST_TO_HIDE = 100  # rare words; fewer teach too little as it is
SCRIPT_MAJORITY = 10  # times as many simplified characters as traditional ones


class Forms(NamedTuple):
    """Listed forms that were found in a text. Each array has an item for each."""

    search: Ints  # which of the given starts it was found at
    stem_stop: Ints  # where its stem ends in the text
    stop: Ints
    pattern: Ints
    label_set: Ints


class Matches(NamedTuple):
    """The entries that some words have, in the order of the words."""

    word: Ints  # (matches,) like the other arrays; a place in the list that was looked up
    pattern: Ints
    label_set: Ints
    fit: Ints
    start: Ints  # of the listed part of the word, in `text`
    stem_stop: Ints
    word_start: Ints
    text: str  # the words in the spellings under which they were found


class Lexicon:
    _hidden: frozenset[str] = frozenset()  # words that count as unlisted

    def __init__(self, unpack: Callable[[], LexiconTables], form_count: int) -> None:
        """`unpack` is called when the first word is looked up, which may be never."""
        self._unpack, self.form_count = unpack, form_count
        self.parts_in = cache(self._parts_in)

    @cached_property
    def tables(self) -> LexiconTables:
        return self._unpack()

    def labels_in(self, label_set: int) -> list[Label]:
        tables = self.tables
        start, stop = tables.label_offsets[label_set : label_set + 2].tolist()
        return [tables.labels[number] for number in tables.set_label[start:stop].tolist()]

    def _parts_in(self, label_set: int) -> frozenset[str]:
        labels = self.labels_in(label_set)
        return frozenset(part for label in labels for part in (label.pos, *label.parts()))

    @cached_property
    def _paradigm(self) -> Ints:
        """(patterns,)"""
        return self.tables.paradigms()

    @cached_property
    def _has_capital(self) -> Bools:
        """(patterns,)"""
        return np.array([bool(pattern.capital) for pattern in self.tables.patterns])

    def forms_at(self, text: str, starts: Ints, stops: Ints | None = None) -> Forms:
        """Find the forms that begin at the starts, whatever the case of their first letter.

        With `stops`, each must end at the stop that goes with its start.
        """
        tables, letters = self.tables, code_points(text + "\0")
        small_letters = code_points(lowered(text) + "\0")
        if not text.isascii() and max(text) >= FIRST_HAN:
            letters, small_letters = map(self._in_listed_script, (letters, small_letters))
        stems = tables.stems.search(letters, starts, small_letters.take(starts))
        endings = tables.endings.search(letters, stems.stop)
        stem, stop, ending = endings
        if stops is not None:
            whole = (stop == stops.take(stems.search.take(stem))).nonzero()[0]
            stem, stop, ending = stem.take(whole), stop.take(whole), ending.take(whole)

        # A stem and an ending make a form if one of the stem's paradigms has that ending.
        entry, hit = items_of(tables.entry_offsets, stems.string.take(stem))
        pattern = tables.pattern.take(entry)
        key = self._paradigm.take(pattern) * tables.endings.size + ending.take(hit)
        cell = tables.cell_key[:-1].searchsorted(key)
        real = (tables.cell_key.take(cell) == key).nonzero()[0]
        hit = hit.take(real)
        stem = stem.take(hit)
        return Forms(
            stems.search.take(stem),
            stems.stop.take(stem),
            stop.take(hit),
            pattern.take(real),
            tables.cell_label_set.take(cell.take(real)),
        )

    def _in_listed_script(self, letters: Ints) -> Ints:
        return np.where(letters > 0xFFFF, letters, self._listed_letter.take(letters, mode="clip"))

    @cached_property
    def _listed_letter(self) -> Ints:
        """(code points,) A lexicon in simplified Chinese serves traditional text too."""
        uses = np.bincount(self.tables.stems.codes, minlength=0x10000)
        traditional, simplified = np.array(list(simplified_han().items())).T
        letter = np.arange(0x10000)
        if uses[simplified].sum() > SCRIPT_MAJORITY * uses[traditional].sum():
            letter[traditional] = np.where(
                uses[simplified] > uses[traditional], simplified, traditional
            )
        return letter

    def matches(
        self, words: Sequence[str], by_last_part: bool = True, minds_heads: bool = False
    ) -> Matches:
        """Each word's entries: as it is written, else in other spellings, else by its end.

        The longest end is taken. With `minds_heads`, one that follows a listed word comes first:
        "Hauptrolle" is then not "Haup" and "Trolle".
        """
        text, begins, ends = _joined(words, 0)
        forms = self.forms_at(text, begins, ends)
        if self._hidden:
            is_shown = np.array([one not in self._hidden for one in words], bool).take(forms.search)
            forms = Forms(*(column.compress(is_shown) for column in forms))
        word, start = forms.search, begins.take(forms.search)
        word_start = start
        is_capitalised = np.array([one[:1].isupper() for one in words], bool)
        # A capital may only open a sentence, but a word without one is seldom a name.
        in_case = is_capitalised.take(word) | ~self._has_capital.take(forms.pattern)
        unlisted = (np.bincount(word[in_case], minlength=len(words)) == 0).nonzero()[0]

        # A second round tries the other spellings, and then ever shorter endings.
        others = [
            [] if one in self._hidden else _listable_spellings(one)
            for one in map(words.__getitem__, unlisted.tolist())
        ]
        other_text, starts, stops = _joined(flatten(others), len(text) + 1)
        text, whose = f"{text}\0{other_text}", unlisted.repeat(list(map(len, others)))
        word_starts, spelling_count = starts, len(starts)
        if by_last_part:
            stop = ends.take(unlisted)
            first = np.maximum(begins.take(unlisted) + SHORTEST_HEAD, stop - LONGEST_LAST_PART)
            place, owner = ranges(first, np.maximum(stop - SHORTEST_LAST_PART + 1 - first, 0))
            starts, stops = np.append(starts, place), np.append(stops, stop.take(owner))
            whose = np.append(whose, unlisted.take(owner))
            word_starts = np.append(word_starts, begins.take(unlisted.take(owner)))
        if len(starts):
            more = self.forms_at(text, starts, stops)
            rank = np.maximum(more.search, spelling_count - 1)  # the spellings all come first
            if minds_heads:
                follows_word = self._ends_of_heads(text, begins.take(unlisted)).take(starts)
                follows_word[:spelling_count] = True
                rank += len(starts) * ~follows_word.take(more.search)
            more = _first_ranked(more, rank, whose.take(more.search), len(words))
            forms = Forms(*map(np.concatenate, zip(forms, more)))
            word = np.append(word, whose.take(more.search))
            word_start = np.append(start, word_starts.take(more.search))
            start = np.append(start, starts.take(more.search))

        fit = (
            LISTED_WITH_CAPITAL * self._has_capital.take(forms.pattern)
            + WRITTEN_WITH_CAPITAL * is_capitalised.take(word)
            + LAST_PART_ONLY * (start > word_start)
        )
        order = np.lexsort((forms.pattern, word))
        columns = word, forms.pattern, forms.label_set, fit, start, forms.stem_stop, word_start
        return Matches._make([*(column.take(order) for column in columns), text])

    def _ends_of_heads(self, text: str, starts: Ints) -> Bools:
        """(places in the text,) where a listed form ends, or a link such as "s" after one."""
        forms = self.forms_at(text, starts)
        length = forms.stop - starts.take(forms.search)
        is_end = np.zeros(len(text) + 2, bool)
        is_end[forms.stop[length > SHORTEST_HEAD]] = True
        is_end[forms.stop[length > SHORTEST_HEAD + 1] + 1] = True
        return is_end

    def for_training(self, rare_words: list[str]) -> Self:
        """The same lexicon, less some of these words if it lists nearly all of them.

        One that was made from the corpus lists every word of it, but not every word of new text.
        A model must meet unlisted words in training, or it will not know what to do with them.
        """
        words = list(filter(str.isalpha, rare_words))  # even such a lexicon may leave out numbers
        listed = np.unique(self.matches(words, by_last_part=False).word)
        if len(words) < FEWEST_TO_HIDE or len(listed) < NEARLY_ALL * len(words):
            return self
        other, draws = copy(self), np.random.default_rng(0).random(len(rare_words))
        other._hidden = frozenset(compress(rare_words, draws < HIDDEN_SHARE))
        return other

    def has(self, words: Sequence[str]) -> Bools:
        """(words,) whether each is listed just as it is, or else without its first capital."""
        forms = self.forms_at(*_joined(words, 0))
        is_capitalised = np.array([word[:1].isupper() for word in words], bool)
        in_case = is_capitalised.take(forms.search) | ~self._has_capital.take(forms.pattern)
        return np.bincount(forms.search[in_case], minlength=len(words)) > 0

    def typed_as(self, words: Sequence[str], typed: Mapping[str, Sequence[str]]) -> list[list[str]]:
        """For each word, the listed forms that give it where letters are `typed` more simply."""
        text, starts, stops = _joined(list(map(lowered, words)), 0)
        readings = Readings.of(text + "\0", typed)
        word, stem_stop, stems = self.tables.stems.spell(starts, readings)
        stem, stop, endings = self.tables.endings.spell(stem_stop, readings)
        whole = (stop == stops.take(word.take(stem))).nonzero()[0]
        stem = stem.take(whole)
        # Not every stem takes every ending.
        pairs = sorted(set(zip(word.take(stem).tolist(), stems.take(stem) + endings.take(whole))))
        pairs = [(at, form if words[at].islower() else capitalised(form)) for at, form in pairs]
        forms: list[list[str]] = [[] for _ in words]
        for number, form in compress(pairs, self.has([form for _, form in pairs]).tolist()):
            forms[number].append(form)
        return forms

    def lemmas(self, matches: Matches) -> list[tuple[str, str]]:
        """For each match, the part of the word before the listed form, and that form's lemma."""
        text, small, patterns = matches.text, lowered(matches.text), self.tables.patterns
        columns = matches.word_start, matches.start, matches.stem_stop, matches.pattern
        return [
            (text[begin:start], patterns[pattern].lemma(small[start] + text[start + 1 : stop]))
            for begin, start, stop, pattern in zip(*(column.tolist() for column in columns))
        ]

    @property
    def source_count(self) -> int:
        return 1 + max(label.source for label in self.tables.labels)

    def rows(self) -> Iterator[LexiconRow]:
        """All of them, a source at a time."""
        return chain.from_iterable(map(self.tables.rows, range(self.source_count)))

    def rows_for(self, word: str) -> list[LexiconRow]:
        """Those of the word, in any spelling, or else of its last part."""
        matches, rows = self.matches([word]), []
        text, patterns = matches.text + "\0", self.tables.patterns
        places = zip(matches.start.tolist(), matches.pattern.tolist(), matches.label_set.tolist())
        for (_, lemma), (start, pattern, label_set) in zip(self.lemmas(matches), places):
            form = lowered(text[start]) + text[start + 1 : text.index("\0", start)]
            written = patterns[pattern].written_stem(form)
            rows += [LexiconRow(written, lemma, *label[1:]) for label in self.labels_in(label_set)]
        return rows

    def classes(self, matches: Matches, words: int) -> Hashes:
        """(words,) a number for each word's set of parts of speech and fits; 0 if it has none."""
        classes = np.zeros(words, np.uint64)
        np.bitwise_or.at(classes, matches.word, self._class_bits[matches.label_set, matches.fit])
        return classes

    @cached_property
    def _class_bits(self) -> Hashes:
        """(label sets, FITS) Each part of speech sets a few bits, so a union is a bitwise "or"."""
        tables = self.tables
        kinds, kind = Categorical.of(label[:2] for label in tables.labels)
        places = multipliers((len(kinds), FITS, 3)) >> np.uint64(58)
        bits = np.bitwise_or.reduce(np.uint64(1) << places, axis=2)
        by_member = bits.take(kind.take(tables.set_label), 0)
        joined: Hashes = np.bitwise_or.reduceat(by_member, tables.label_offsets[:-1])
        return joined

    @cached_property
    def kinds(self) -> Ints:
        """(label sets,) a small number that is the same for sets whose first labels are alike."""
        tables = self.tables
        return tables.label_kind.take(tables.set_label.take(tables.label_offsets[:-1])) % (1 << 16)


def _joined(words: Sequence[str], offset: int) -> tuple[str, Ints, Ints]:
    """The words as one text, and where each starts and stops if that text begins at `offset`."""
    offsets = offsets_of(ints(map(len, words)) + 1) + offset
    return "\0".join(words), offsets[:-1], offsets[1:] - 1


def _listable_spellings(word: str) -> list[str]:
    """The spellings to try, in order, if a word is not listed as it is written."""
    has_inner_capital = word[1:] != word[1:].lower()
    if has_one_spelling(word) and not has_inner_capital and word[0] != "I":
        return []
    cases = [word, *lower_cases(word)] if has_inner_capital or word[:1] == "I" else [word]
    spellings = dict.fromkeys(one for case in cases for one in (case, *other_spellings(case)))
    return list(spellings)[1:]


def _first_ranked(forms: Forms, rank: Ints, group: Ints, groups: int) -> Forms:
    """In each group, only the forms of the lowest rank."""
    kept = (-rank == group_max(-1.0 * rank, group, groups).take(group)).nonzero()[0]
    return Forms(*(column.take(kept) for column in forms))
