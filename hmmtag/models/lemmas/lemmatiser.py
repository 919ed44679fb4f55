"""A word's lemma, given its tag: from the corpus and the lexicon, or else by editing its ending."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from operator import itemgetter
from typing import Any, Self, cast

import numpy as np

from hmmtag.arrays import ints, offsets_of, owners_of
from hmmtag.cache import BulkCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.fields import Fields
from hmmtag.lexicon.lookup import LAST_PART_ONLY, Lexicon
from hmmtag.models.lemmas.attested import AttestedLemmas, LemmaCounts, Pair, straighten
from hmmtag.models.lemmas.cues import EDGE, Choice, Cues, Neighbour
from hmmtag.models.lemmas.edits import Edits
from hmmtag.models.lemmas.listed import ListedLemma, ListedLemmas
from hmmtag.spelling import (
    capitalised,
    loosely,
    lowered,
)
from hmmtag.writing_systems import is_letters

# A lemma from the lexicon counts as this many uses in the corpus, times its trust, so one that is
# well trusted outweighs a single slip.
LISTED_USES = 1.15
TRUSTED = 0.5  # an entry with less trust gives way to an edit that makes a known lemma
DOUBTED = 0.25  # and one with less than this to any edit
LATER_SOURCE = 0.4  # the weight of each source against the one before
FREQUENCY_POWER = 0.5  # how much a lemma's uses in its other forms count
RIVAL = 0.03  # of the best score; a lemma with less is not left for the context to choose
# How much likelier an edit becomes if it gives a lemma that the corpus has with this tag, a lemma
# or another form that the lexicon lists, or another word of the corpus.
KNOWN_LEMMA, LISTED_LEMMA, LISTED_FORM, KNOWN_WORD = 300.0, 100.0, 10.0, 2.0


class Lemmatiser:
    def __init__(self, attested: AttestedLemmas) -> None:
        self.attested = attested
        self.listed: ListedLemmas | None = None
        self.cues: Cues | None = None
        self.raw_uses: Mapping[str, int] = {}  # of lemmas, in raw text
        # For pairs of word and tag, each one's likely lemmas, best first.
        self.choices = BulkCache[Pair, list[Choice]](self._work_out, lambda pair: len(pair[0]))

    def __call__(self, tagged: Batch) -> Strings:
        pairs, codes = _pairs_of(tagged)
        choices = self.choices(pairs)
        lemmas = Categorical([likely[0].lemma for likely in choices], codes)
        tokens = (ints(map(len, choices)) > 1).take(codes).nonzero()[0]
        if not self.cues or not len(tokens):
            return lemmas

        # (tokens, 4) the pairs from one before the token to two after it; -1 beyond the sentence
        sentence, offsets = owners_of(tagged.lengths).take(tokens), offsets_of(tagged.lengths)
        places = tokens[:, None] + np.arange(-1, 3)
        is_inside = (places >= offsets[sentence, None]) & (places < offsets[sentence + 1, None])
        windows = np.where(is_inside, codes.take(places, mode="clip"), -1)

        def neighbour(code: int) -> Neighbour:
            return EDGE if code < 0 else Neighbour(*pairs[code], choices[code])

        chosen = self.cues.choose(windows.tolist(), neighbour)
        return lemmas.with_items(tokens, Categorical.of(chosen))

    def _work_out(self, pairs: list[Pair]) -> list[list[Choice]]:
        words = [word for word, _ in pairs]
        entries = self.listed.entries(words) if self.listed else [[]] * len(pairs)
        choices = list(map(self._weigh, pairs, entries))
        unsure = [
            at
            for at, likely in enumerate(choices)
            if not likely or likely[0].score < LISTED_USES * TRUSTED
        ]
        guesses = self._guess([pairs[at] for at in unsure], [entries[at] for at in unsure])
        for at, guess in zip(unsure, guesses):
            if not choices[at] or choices[at][0].score < LISTED_USES * guess.score:
                choices[at] = [guess]
        for at, word in enumerate(words):
            if "ss" in word and "ß" not in word:
                choices[at] = [_with_ss(choice, entries[at]) for choice in choices[at]]
        return choices

    def _guess(self, pairs: list[Pair], entries: list[list[ListedLemma]]) -> Iterator[Choice]:
        """By edits. Each score is the trust that an entry of the lexicon needs to beat it."""
        words = [straighten(word) for word, _ in pairs]
        guesses = [self._contenders(word, tag) for word, (_, tag) in zip(words, pairs)]
        # The lexicon matters only where it has a choice to make, or has listed the word itself.
        in_doubt = (edited for edited, listed in zip(guesses, entries) if len(edited) > 1 or listed)
        lemmas = list({lemma for edited in in_doubt for lemma, _ in edited})
        listed = dict(zip(lemmas, self.listed.entries(lemmas, False))) if self.listed else {}
        for word, (_, tag), edited, word_entries in zip(words, pairs, guesses, entries):
            is_listed = any(entry.fit < LAST_PART_ONLY for entry in word_entries)
            best, best_score, best_support = lowered(word), 0.0, 0.0
            for lemma, probability in edited:
                support = self._support(lemma, lowered(word), tag, listed.get(lemma, []))
                # A listed word gets no invented lemma.
                if probability * support > best_score and (support > 1 or not is_listed):
                    best, best_score, best_support = lemma, probability * support, support
            needed = TRUSTED if best_support >= LISTED_LEMMA else DOUBTED
            if is_listed and tag in self.attested.capitalised_tags:  # even if typed without one
                best = next(
                    (one.lemma for one in word_entries if one.lemma == capitalised(best)), best
                )
            yield Choice(self.attested.apply_case(best, word, tag, is_guess=True), needed)

    def _contenders(self, word: str, tag: str) -> list[tuple[str, float]]:
        """The edited forms, with their probabilities, that enough support would make the best."""
        if not (word.isalpha() or any(map(is_letters, word))):
            return []
        edited = self._edits.guesses(lowered(word), tag)
        least = edited[0][1] / LISTED_LEMMA if edited else 0
        known = self.attested.spellings
        return [one for one in edited if one[1] > least or (loosely(one[0]), tag) in known]

    def _support(self, lemma: str, word: str, tag: str, entries: list[ListedLemma]) -> float:
        """How much likelier an edit becomes for what is known of its result."""
        if (loosely(lemma), tag) in self.attested.spellings:
            return KNOWN_LEMMA
        if self.listed and entries:
            is_lemma = any(
                not one.change and self.listed.trust(one, tag) > TRUSTED for one in entries
            )
            return LISTED_LEMMA if is_lemma else LISTED_FORM
        return KNOWN_WORD if lemma != word and lemma in self.attested.words else 1

    def _weigh(self, pair: Pair, entries: list[ListedLemma]) -> list[Choice]:
        """The lemmas that the corpus and the lexicon give the word, best first."""
        uses = self.attested.of(*pair)
        if not entries:
            return _best([Choice(lemma, count) for lemma, count in uses.items()])
        listed = self._from_lexicon(*pair, entries)
        if not uses:
            return _best(list(listed.values()))
        choices = {loosely(lemma): Choice(lemma, count) for lemma, count in reversed(uses.items())}
        for key, choice in listed.items():
            lemma, count, _ = choices.get(key) or Choice(choice.lemma, 0)
            choices[key] = Choice(lemma, count + choice.score, choice.labels)
        return _best(list(choices.values()))

    def _from_lexicon(self, word: str, tag: str, entries: list[ListedLemma]) -> dict[str, Choice]:
        """By their loose spellings. The best has the score LISTED_USES times its trust."""
        assert self.listed
        if len(entries) == 1:  # most words, for which there is nothing to weigh
            score = LISTED_USES * self.listed.trust(entries[0], tag)
            return {entries[0].loose_lemma: self._choice(entries[0], word, tag, score)}
        trusts = [self.listed.trust(entry, tag) for entry in entries]
        top = max(trusts)
        least = min(top, TRUSTED) / 2
        trusted = [one for one in zip(trusts, entries) if one[0] >= least]
        if len(trusted) == 1:
            best = trusted[0][1]
            return {best.loose_lemma: self._choice(best, word, tag, LISTED_USES * top)}
        sources = sorted({self.listed.source_of(entry.label_set) for _, entry in trusted})
        scored: dict[str, tuple[float, ListedLemma]] = {}
        for trust, entry in sorted(trusted, key=itemgetter(0), reverse=True):
            key = entry.loose_lemma
            uses = self.attested.uses.get(key, 0) + self.raw_uses.get(key, 0)
            score = trust**2 * (uses + 0.5) ** FREQUENCY_POWER
            score *= LATER_SOURCE ** sources.index(self.listed.source_of(entry.label_set))
            if key not in scored or score > scored[key][0]:
                scored[key] = score, entry
        scale = LISTED_USES * top / max([score for score, _ in scored.values()])
        return {
            key: self._choice(entry, word, tag, score * scale)
            for key, (score, entry) in scored.items()
        }

    def _choice(self, entry: ListedLemma, word: str, tag: str, score: float) -> Choice:
        assert self.listed
        lemma = self.attested.restyle(entry.lemma, entry.loose_lemma, word, tag)
        return Choice(lemma, score, self.listed.label_names(entry.label_set))

    @cached_property
    def _edits(self) -> Edits:
        return Edits(self.attested.in_lower_case)

    @classmethod
    def learn(
        cls,
        counts: LemmaCounts,
        sample: Batch,
        lexicon: Lexicon | None,
        raw_counts: Mapping[Pair, float],
        earlier: "Lemmatiser | None",
    ) -> Self:
        """`sample` is some of the corpus, and `raw_counts` are of raw text that a model tagged."""
        lemmatiser = cls(AttestedLemmas(counts))
        if lexicon:
            lemmatiser.listed = ListedLemmas.learn(lexicon, lemmatiser.attested.usual)
            lemmatiser.raw_uses = (
                earlier.raw_uses if earlier else lemmatiser._count_lemmas(raw_counts)
            )
        sentences = []
        if sample.lemma:
            pairs, codes = _pairs_of(sample)
            tokens = [
                Neighbour(*one, likely) for one, likely in zip(pairs, lemmatiser.choices(pairs))
            ]
            in_order = Categorical(tokens, codes).tolist()
            sentences = sample.by_sentence(list(zip(in_order, sample.lemma.tolist())))
        lemmatiser.cues = Cues.learn(sentences, earlier.cues if earlier else None)
        return lemmatiser

    def _count_lemmas(self, raw_counts: Mapping[Pair, float]) -> dict[str, int]:
        """The uses of listed lemmas, counting the forms that leave no doubt about theirs."""
        assert self.listed
        uses: dict[str, float] = defaultdict(float)
        entries = self.listed.entries([word for word, _ in raw_counts])
        for ((_, tag), count), listed in zip(raw_counts.items(), entries):
            whole = (entry for entry in listed if entry.fit < LAST_PART_ONLY)
            lemmas = {one.loose_lemma for one in whole if self.listed.trust(one, tag) > TRUSTED}
            if len(lemmas) == 1:
                uses[lemmas.pop()] += count
        return {lemma: round(count) for lemma, count in uses.items() if count >= 2}

    def fields(self) -> dict[str, Any]:
        return self.attested.fields() | {
            "listed": self.listed and self.listed.fields(),
            "raw_uses": self.raw_uses,
            "cues": self.cues and self.cues.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon | None) -> Self:
        lemmatiser = cls(AttestedLemmas.restore(fields))
        if lexicon and "listed" in fields:
            lemmatiser.listed = ListedLemmas.restore(fields.section("listed"), lexicon)
            lemmatiser.raw_uses = fields.counts("raw_uses")
        if "cues" in fields:
            lemmatiser.cues = Cues.restore(fields.section("cues"))
        return lemmatiser


def _with_ss(choice: Choice, entries: list[ListedLemma]) -> Choice:
    """A word in today's spelling, as "Fluss" is, must not get a lemma in the corpus's older one."""
    lemma = choice.lemma.replace("ß", "ss")
    return choice._replace(lemma=lemma) if any(one.lemma == lemma for one in entries) else choice


def _best(choices: list[Choice]) -> list[Choice]:
    """In order, and without those that are too far behind to be chosen in any context."""
    if len(choices) < 2:
        return choices
    choices.sort(key=lambda choice: -choice.score)
    return [choice for choice in choices if choice.score >= RIVAL * choices[0].score]


def _pairs_of(tagged: Batch) -> Categorical[Pair]:
    """A word that has no tag gets the empty one."""
    names, codes = tagged.given_tags
    return cast(Categorical[Pair], tagged.words.paired(Categorical(["", *names], codes + 1)))
