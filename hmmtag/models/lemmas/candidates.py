"""The lemmas that a word may have under a tag, and how each is spelled."""

from functools import cached_property

from hmmtag.lexicon.lookup import LAST_PART_ONLY
from hmmtag.models.lemmas.attested import AttestedLemmas, Pair, straighten
from hmmtag.models.lemmas.edits import Edits
from hmmtag.models.lemmas.listed import TRUSTED, ListedLemma, ListedLemmas
from hmmtag.models.lemmas.usage import Usage
from hmmtag.spelling import loosely, lowered
from hmmtag.writing_systems import is_letters

UNLIKELY = 0.01  # an edit with less probability is not tried, unless it gives a known lemma
FROM_LEXICON = 1 / 3  # of an edit's probability; the corpus alone knows its own conventions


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
