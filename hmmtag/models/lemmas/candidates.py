"""The lemmas that a word may have under a tag, and the evidence for each."""

from collections.abc import Mapping
from functools import cached_property
from math import log, log1p
from typing import NamedTuple

from hmmtag.lexicon.lookup import LAST_PART_ONLY
from hmmtag.models.lemmas.attested import AttestedLemmas, Pair, straighten
from hmmtag.models.lemmas.edits import Edits
from hmmtag.models.lemmas.listed import TRUSTED, ListedLemma, ListedLemmas
from hmmtag.models.lemmas.usage import Usage, key_of
from hmmtag.spelling import loosely, lowered
from hmmtag.writing_systems import is_letters

UNLIKELY = 0.01  # an edit with less probability is not tried, unless it gives a known lemma
LEXICON_USES = 4  # of a word in the corpus, after which the lexicon has only half its say
USUAL_PART = 5  # letters, in the last part of a compound
FROM_LEXICON = 1 / 3  # of an edit's probability; the corpus alone knows its own conventions


class Evidence(NamedTuple):
    """For one candidate. The defaults are the weights that serve where none were learned."""

    # From the corpus, for this word and tag:
    is_attested: float = 1.7
    attested_uses: float = 1.0  # this and all other counts and shares are logarithms
    # From the lexicon, for this word:
    is_listed: float = 2.5
    trust: float = 0.4  # the log odds, if those are above even
    is_listed_by_last_part: float = 0.3
    part_length: float = 1.5  # a short last part is often there by chance
    part_uses: float = 0.25
    is_from_later_source: float = -0.7
    is_in_several_sources: float = 0.5
    cell_uses: float = 0.1
    # Of the lemma itself:
    is_known_lemma: float = 1.5
    corpus_uses: float = 0.15
    text_uses: float = 0.4  # this and `cell_uses` count only for a word that the corpus lacks
    is_listed_lemma: float = 2.0  # these three are for a lemma that an edit has made
    is_listed_form: float = 0.7
    is_text_word: float = 0.7
    # Of the change from the word:
    edit: float = 0.1  # for a word that is attested or listed
    new_edit: float = 0.6  # and for one that is new
    is_unchanged: float = 0.0
    is_new_and_unchanged: float = 0.5
    grows_from_a_letter: float = -3.0
    gains_a_space: float = -3.0


class Candidate:
    __slots__ = ("attested", "edit", "entries", "guessed", "trust", "uses")

    def __init__(self) -> None:
        self.attested = self.guessed = ""  # its spellings in the corpus, and by an edit
        self.entries: list[ListedLemma] = []  # the most trusted first
        self.uses, self.trust, self.edit = 0, 0.0, 0.0

    @property
    def is_made(self) -> bool:
        """By an edit alone."""
        return not (self.uses or self.entries)

    @property
    def head(self) -> int:
        """The letters before its last part, if only that is listed."""
        return min((entry.head for entry in self.entries), default=0)

    @property
    def is_well_listed(self) -> bool:
        return self.trust > TRUSTED and self.entries[0].fit < LAST_PART_ONLY


Candidates = dict[str, Candidate]  # by their loose spellings


class Sources:
    def __init__(self, attested: AttestedLemmas, listed: ListedLemmas | None, usage: Usage) -> None:
        self.attested, self.listed, self.usage = attested, listed, usage

    @cached_property
    def _edits(self) -> Edits:
        return Edits(self.attested.in_lower_case)

    def candidates(self, pairs: list[Pair]) -> list[Candidates]:
        words = [word for word, _ in pairs]
        entries = self.listed.entries(words) if self.listed else [[]] * len(pairs)
        return list(map(self._candidates, pairs, entries))

    def _candidates(self, pair: Pair, entries: list[ListedLemma]) -> Candidates:
        word, tag = pair
        found: Candidates = {}
        for lemma, uses in self.attested.of(word, tag).items():
            candidate = found.setdefault(loosely(lemma), Candidate())
            candidate.attested, candidate.uses = candidate.attested or lemma, candidate.uses + uses
        is_attested = bool(found)
        has_letters = word.isalpha() or any(map(is_letters, word))
        if self.listed and entries and has_letters:
            trusts = [self.listed.trust(entry, tag) for entry in entries]
            least = TRUSTED / 4 if found else min(max(trusts), TRUSTED) / 4
            for trust, entry in sorted(zip(trusts, entries), reverse=True):
                if trust >= least or entry.loose_lemma in found:
                    candidate = found.setdefault(entry.loose_lemma, Candidate())
                    candidate.entries.append(entry)
                    candidate.trust = max(candidate.trust, trust)
        if not (found or has_letters):
            found[loosely(word)] = candidate = Candidate()
            candidate.guessed = lowered(word)
        elif not is_attested:
            is_new = not any(one.is_well_listed for one in found.values())
            if is_new or len(found) > 1:
                self._add_edits(found, lowered(straighten(word)), tag, may_add=is_new)
        return found

    def _add_edits(self, found: Candidates, word: str, tag: str, may_add: bool) -> None:
        shares = dict(self._edits.guesses(word, tag))
        if by_lexicon := self.usage.edits.guesses(word, tag):
            shares = {
                one: (1 - FROM_LEXICON) * shares.get(one, 0) + FROM_LEXICON * by_lexicon.get(one, 0)
                for one in shares | by_lexicon
            }
        for lemma, share in ({word: 0.0} | shares).items():
            key = loosely(lemma)
            is_likely = share > UNLIKELY or lemma == word or (key, tag) in self.attested.spellings
            if key in found or (may_add and is_likely):
                candidate = found.setdefault(key, Candidate())
                candidate.guessed, candidate.edit = lemma, share

    def evidence(self, pairs: list[Pair], choices: list[Candidates]) -> list[Evidence]:
        """For each candidate of each word."""
        made = list({one.guessed for some in choices for one in some.values() if one.is_made})
        entries = dict(zip(made, self.listed.entries(made, False))) if self.listed else {}
        return [
            self._evidence(pair, key, candidates, entries)
            for pair, candidates in zip(pairs, choices)
            for key in candidates
        ]

    def _evidence(
        self, pair: Pair, key: str, rivals: Candidates, entries: Mapping[str, list[ListedLemma]]
    ) -> Evidence:
        (word, tag), one, listed = pair, rivals[key], self.listed
        is_changed = key != loosely(word)
        own = entries.get(one.guessed, []) if one.is_made else []
        sources, cell, is_later, is_lemma = set(), 0, False, False
        if listed and one.entries:
            sources = {listed.source_of(entry.label_set) for entry in one.entries}
            others = (entry for rival in rivals.values() for entry in rival.entries)
            is_later = min(sources) > min(listed.source_of(entry.label_set) for entry in others)
            names = (name for entry in one.entries for name in listed.cells_in(entry.label_set))
            cell = sum(self.usage.cells.get(key_of(name, tag), 0) for name in names)
        elif listed:
            is_lemma = any(not entry.change and listed.trust(entry, tag) > TRUSTED for entry in own)
        is_whole = any(entry.fit < LAST_PART_ONLY for entry in one.entries)
        head = one.head
        is_known = one.uses > 0 or (key, tag) in self.attested.spellings
        word_uses = sum(rival.uses for rival in rivals.values())
        is_unattested, say = not word_uses, LEXICON_USES / (LEXICON_USES + word_uses)
        is_new = is_unattested and not any(rival.is_well_listed for rival in rivals.values())
        text_uses = self.usage.uses_of(key, tag) if is_changed or is_whole else 0
        return Evidence(
            is_attested=one.uses > 0,
            attested_uses=log1p(one.uses),
            is_listed=is_whole * say,
            trust=max(log((one.trust + 0.01) / (1.01 - one.trust)), 0) * say,
            is_listed_by_last_part=bool(head),
            part_length=log(max(len(word) - head, 1) / USUAL_PART) if head else 0,
            part_uses=log1p(self.usage.uses_of(key[head:], tag)) if head else 0,
            is_from_later_source=is_later * say,
            is_in_several_sources=(len(sources) > 1) * say,
            cell_uses=log1p(cell) * (is_unattested and not is_new),
            is_known_lemma=is_known,
            corpus_uses=log1p(self.attested.uses.get(key, 0) * is_known),
            text_uses=log1p(text_uses) * is_unattested,
            is_listed_lemma=is_lemma,
            is_listed_form=bool(own) and not is_lemma,
            is_text_word=one.is_made and text_uses > 0,
            edit=log(one.edit + UNLIKELY) * (not is_new) * is_unattested,
            new_edit=log(one.edit + UNLIKELY) * is_new,
            is_unchanged=is_unattested and not is_changed,
            is_new_and_unchanged=is_new and not is_changed,
            grows_from_a_letter=len(word) == 1 < len(key) and not one.uses,
            gains_a_space=" " in key and " " not in word and not one.uses,
        )

    def spelled(self, pair: Pair, key: str, candidate: Candidate) -> str:
        """Of the ways in which the sources write the lemma, the corpus's comes first.

        But no lemma gains what its word lacks, such as a capital or the "ß" of an older spelling.
        """
        (word, tag), attested = pair, self.attested
        usual = attested.usual.get(pair)
        if usual == candidate.attested and usual.isascii():  # most words
            return usual
        spellings = [candidate.attested, attested.spellings.get((key, tag), "")]
        spellings += [attested.recased(entry.lemma, word, tag) for entry in candidate.entries]
        if not (candidate.attested or candidate.entries) and (word.islower() or not spellings[1]):
            spellings.append(attested.guessed_case(candidate.guessed, word, tag))
        if word.islower() and tag in attested.lower_case_tags and not any(spellings[:2]):
            spellings += map(lowered, spellings[2:])
        distinct = list(dict.fromkeys(filter(None, spellings)))
        if len(distinct) == 1:
            return distinct[0]
        lower = lowered(word)
        wants_capital = tag in attested.capitalised_tags or not word[0].islower()

        def fitness(lemma: str) -> tuple[bool, bool, bool]:
            fits_letters = loosely(lemma) == lowered(lemma) or loosely(word) != lower
            fits_case = wants_capital or not lemma[0].isupper()
            return fits_letters, lemma == usual, fits_case

        return max(distinct, key=fitness)
