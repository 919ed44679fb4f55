"""A word's lemma, given its tag: from the corpus and the lexicon, or else by editing its ending."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from operator import itemgetter
from typing import Any, Self, TypeAlias

import numpy as np

from hmmtag.arrays import ints, offsets_of, owners_of
from hmmtag.cache import MAX_KEYS
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.fields import Fields, require
from hmmtag.lexicon.lookup import LAST_PART_ONLY, Lexicon
from hmmtag.models.lemmas.cues import EDGE, Choice, Cues, Neighbour
from hmmtag.models.lemmas.edits import Edits
from hmmtag.models.lemmas.listed import ListedLemma, ListedLemmas
from hmmtag.spelling import (
    capitalised,
    has_one_spelling,
    loosely,
    lower_cases,
    lowered,
    other_spellings,
    plain,
    shared_length,
)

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
LONGEST_CACHED = 100  # characters

LemmaCounts: TypeAlias = Mapping[tuple[str, str, str], int]  # of (word, tag, lemma)
Pair: TypeAlias = tuple[str, str]  # a word and its tag


class Lemmatiser:
    def __init__(self, counts: LemmaCounts) -> None:
        self.counts = counts
        self.listed: ListedLemmas | None = None
        self.cues: Cues | None = None
        self.raw_uses: Mapping[str, int] = {}  # of lemmas, in raw text
        # In this order the commonest lemma is written last, and stays.
        rows = sorted(counts, key=counts.__getitem__)
        self._usual = {(word, tag): lemma for word, tag, lemma in rows}
        self._in_lower_case = {(lowered(word), tag): lemma for word, tag, lemma in rows}
        self._cache: dict[Pair, list[Choice]] = {}

    def __call__(self, tagged: Batch) -> Strings:
        pairs, codes = tagged.words.paired(tagged.given_tags)
        choices = self.choices([(word, tag or "") for word, tag in pairs])
        lemmas = Categorical([own[0].lemma for own in choices], codes)
        tokens = (ints(map(len, choices)) > 1).take(codes).nonzero()[0]
        if not self.cues or not len(tokens):
            return lemmas

        # (tokens, 4) the pairs from one before the token to two after it; -1 beyond the sentence
        sentence, offsets = owners_of(tagged.lengths).take(tokens), offsets_of(tagged.lengths)
        places = tokens[:, None] + np.arange(-1, 3)
        is_inside = (places >= offsets[sentence, None]) & (places < offsets[sentence + 1, None])
        windows = np.where(is_inside, codes.take(places, mode="clip"), -1)
        chosen = []
        for window in windows.tolist():
            before, token, *after = (
                EDGE if code < 0 else Neighbour(pairs[code][0], pairs[code][1] or "", choices[code])
                for code in window
            )
            chosen.append(self.cues.choose(before, token, after))
        return lemmas.with_items(tokens, Categorical.of(chosen))

    def choices(self, pairs: Sequence[Pair]) -> list[list[Choice]]:
        """Each pair's likely lemmas, best first. They are worked out once, and remembered."""
        if len(self._cache) > MAX_KEYS:
            self._cache = {}
        cache = self._cache
        new = [pair for pair in pairs if pair not in cache]
        found = dict(zip(new, self._work_out(new))) if new else {}
        cache.update(item for item in found.items() if len(item[0][0]) <= LONGEST_CACHED)
        return [found.get(pair) or cache[pair] for pair in pairs]

    def _work_out(self, pairs: list[Pair]) -> list[list[Choice]]:
        words = [word for word, _ in pairs]
        entries = self.listed.entries(words) if self.listed else [[]] * len(pairs)
        choices = [self._attested(*pair, own) for pair, own in zip(pairs, entries)]
        unsure = [
            at for at, own in enumerate(choices) if not own or own[0].score < LISTED_USES * TRUSTED
        ]
        for at, guess in zip(
            unsure, self._guess([pairs[at] for at in unsure], [entries[at] for at in unsure])
        ):
            if not choices[at] or choices[at][0].score < LISTED_USES * guess.score:
                choices[at] = [guess]
        return choices

    def _guess(self, pairs: list[Pair], entries: list[list[ListedLemma]]) -> Iterator[Choice]:
        """By edits. Each score is the trust that an entry of the lexicon needs to beat it."""
        words = [_straighten(word) for word, _ in pairs]
        guesses = [
            list(self._edits.guesses(lowered(word), tag))
            if word.lower() != word.upper() or word.isalpha()
            else []
            for word, (_, tag) in zip(words, pairs)
        ]
        lemmas = list({lemma for own in guesses for lemma, _ in own})
        listed = dict(zip(lemmas, self.listed.entries(lemmas, False))) if self.listed else {}
        for word, (_, tag), own, own_entries in zip(words, pairs, guesses, entries):
            is_listed = any(entry.fit < LAST_PART_ONLY for entry in own_entries)
            best, best_score, best_support = lowered(word), 0.0, 0.0
            for lemma, probability in own:
                support = self._support(lemma, lowered(word), tag, listed.get(lemma, []))
                # A listed word gets no invented lemma.
                if probability * support > best_score and (support > 1 or not is_listed):
                    best, best_score, best_support = lemma, probability * support, support
            needed = TRUSTED if best_support >= LISTED_LEMMA else DOUBTED
            yield Choice(self._apply_case(best, word, tag, is_guess=True), needed)

    def _support(self, lemma: str, word: str, tag: str, entries: list[ListedLemma]) -> float:
        """How much likelier an edit becomes for what is known of its result."""
        if (loosely(lemma), tag) in self._lemma_spellings:
            return KNOWN_LEMMA
        if self.listed and entries:
            is_lemma = any(
                not one.change and self.listed.trust(one, tag) > TRUSTED for one in entries
            )
            return LISTED_LEMMA if is_lemma else LISTED_FORM
        return KNOWN_WORD if lemma != word and lemma in self._words else 1

    def _attested(self, word: str, tag: str, entries: list[ListedLemma]) -> list[Choice]:
        """The lemmas that the corpus and the lexicon give the word, best first."""
        uses = self._corpus_lemmas(word, tag)
        if not entries:
            return _best([Choice(lemma, count) for lemma, count in uses.items()])
        if not uses:
            return _best(list(self._from_lexicon(word, tag, entries).values()))
        choices = {loosely(lemma): Choice(lemma, count) for lemma, count in reversed(uses.items())}
        for key, choice in self._from_lexicon(word, tag, entries).items():
            lemma, count, _ = choices.get(key) or Choice(choice.lemma, 0)
            choices[key] = Choice(lemma, count + choice.score, choice.labels)
        return _best(list(choices.values()))

    def _corpus_lemmas(self, word: str, tag: str) -> dict[str, int]:
        """With their uses, commonest first. Another spelling or case serves if this one is new."""
        pair = word, tag
        if pair not in self._usual and not has_one_spelling(word):
            others = ((other, tag) for other in other_spellings(word))
            pair = next(filter(self._usual.__contains__, others), pair)
        if pair in self._usual:
            lemma = self._usual[pair]
            return self._ambiguous.get(pair) or {lemma: self.counts[*pair, lemma]}
        word = _straighten(word)
        for lower in lower_cases(word):
            for form in (lower,) if has_one_spelling(lower) else (lower, *other_spellings(lower)):
                if (form, tag) in self._ambiguous:
                    own = self._ambiguous[form, tag].items()
                    return {self._apply_case(lemma, word, tag, False): uses for lemma, uses in own}
                if found := self._in_lower_case.get((form, tag)):
                    return {
                        self._apply_case(found, word, tag, False): self.counts.get(
                            (form, tag, found), 1
                        )
                    }
        return {}

    def _from_lexicon(self, word: str, tag: str, entries: list[ListedLemma]) -> dict[str, Choice]:
        """By their loose spellings. The best has the score LISTED_USES times its trust."""
        assert self.listed
        lexicon, trust = self.listed.lexicon, self.listed.trust
        ranked = sorted(
            zip(map(trust, entries, repeat(tag)), entries), key=itemgetter(0), reverse=True
        )
        top, best = ranked[0]
        ranked = [one for one in ranked if one[0] >= min(top, TRUSTED) / 2]
        if len(ranked) == 1:  # most words, for which there is nothing to weigh
            lemma = self._in_corpus_style(best.lemma, word, tag)
            labels = self.listed.label_names(best.label_set)
            return {loosely(best.lemma): Choice(lemma, LISTED_USES * top, labels)}
        source_of = {entry: lexicon.labels_in(entry.label_set)[0].source for _, entry in ranked}
        sources = sorted(set(source_of.values()))
        choices: dict[str, Choice] = {}
        for own_trust, entry in ranked:
            key = loosely(entry.lemma)
            uses = self._lemma_uses.get(key, 0) + self.raw_uses.get(key, 0)
            score = own_trust**2 * (uses + 0.5) ** FREQUENCY_POWER
            score *= LATER_SOURCE ** sources.index(source_of[entry])
            if key not in choices or score > choices[key].score:
                lemma = self._in_corpus_style(entry.lemma, word, tag)
                choices[key] = Choice(lemma, score, self.listed.label_names(entry.label_set))
        scale = LISTED_USES * top / max(choice.score for choice in choices.values())
        return {
            key: Choice(one.lemma, one.score * scale, one.labels) for key, one in choices.items()
        }

    def _in_corpus_style(self, lemma: str, word: str, tag: str) -> str:
        """A lexicon's lemma, spelled and capitalised as the corpus would have it."""
        if known := self._lemma_spellings.get((loosely(lemma), tag)):
            return known
        if not lemma.islower() or word.islower():
            return lemma
        return self._apply_case(lemma, word.capitalize(), tag, is_guess=False)

    def _apply_case(self, lemma: str, word: str, tag: str, is_guess: bool) -> str:
        """In the case that such words' lemmas mostly have: lower, capitalised, or the word's."""
        usual = self._casings.get((_case_of(word), tag), None)
        usual = usual or ("same" if is_guess and not word.islower() else "lower")
        if usual == "lower":
            return lemma
        if usual == "capitalised":
            return capitalised(lemma)
        shared = shared_length(lowered(word), lowered(lemma))
        return word[:shared] + lemma[shared:] if is_guess or not word.islower() else lemma

    @cached_property
    def _ambiguous(self) -> dict[Pair, dict[str, int]]:
        """The lemmas of each pair that has several, commonest first."""
        lemmas: dict[Pair, dict[str, int]] = {}
        for (word, tag, lemma), uses in self.counts.items():
            if lemma != (usual := self._usual[word, tag]):
                lemmas.setdefault((word, tag), {usual: self.counts[word, tag, usual]})[lemma] = uses
        return lemmas

    @cached_property
    def _edits(self) -> Edits:
        return Edits(self._in_lower_case)

    @cached_property
    def _words(self) -> set[str]:
        return {word for word, _ in self._in_lower_case}

    @cached_property
    def _lemma_uses(self) -> Counter[str]:
        """The corpus's uses of each lemma, by its loose spelling."""
        uses: Counter[str] = Counter()
        for (_, _, lemma), count in self.counts.items():
            uses[loosely(lemma)] += count
        return uses

    @cached_property
    def _lemma_spellings(self) -> dict[Pair, str]:
        """By loose spelling and tag, how the corpus writes each of its lemmas."""
        return {(loosely(lemma), tag): lemma for (_, tag), lemma in self._usual.items()}

    @cached_property
    def _casings(self) -> dict[tuple[str, str], str]:
        """By a word's case and tag, the usual case of its lemma."""
        votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for (word, tag), lemma in self._usual.items():
            own, its = _case_of(word), _case_of(lemma)
            votes[own, tag]["same" if its == own != "lower" else its] += 1
        return {key: counts.most_common(1)[0][0] for key, counts in votes.items()}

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
        lemmatiser = cls(counts)
        if lexicon:
            lemmatiser.listed = ListedLemmas.learn(lexicon, lemmatiser._usual)
            lemmatiser.raw_uses = (
                earlier.raw_uses if earlier else lemmatiser._count_lemmas(raw_counts)
            )
        sentences = []
        if sample.lemma:
            pairs, codes = sample.words.paired(sample.given_tags)
            tagged = [(word, tag or "") for word, tag in pairs]
            tokens = [Neighbour(*one, own) for one, own in zip(tagged, lemmatiser.choices(tagged))]
            in_order = Categorical(tokens, codes).tolist()
            sentences = sample.by_sentence(list(zip(in_order, sample.lemma.tolist())))
        lemmatiser.cues = Cues.learn(sentences, earlier.cues if earlier else None)
        return lemmatiser

    def _count_lemmas(self, raw_counts: Mapping[Pair, float]) -> dict[str, int]:
        """The uses of listed lemmas, counting the forms that leave no doubt about theirs."""
        assert self.listed
        uses: dict[str, float] = defaultdict(float)
        entries = self.listed.entries([word for word, _ in raw_counts])
        for ((_, tag), count), own in zip(raw_counts.items(), entries):
            whole = (entry for entry in own if entry.fit < LAST_PART_ONLY)
            lemmas = {loosely(one.lemma) for one in whole if self.listed.trust(one, tag) > TRUSTED}
            if len(lemmas) == 1:
                uses[lemmas.pop()] += count
        return {lemma: round(count) for lemma, count in uses.items() if count >= 2}

    def fields(self) -> dict[str, Any]:
        words, tags, lemmas = zip(*self.counts)
        # Most lemmas are their words, and are left empty to keep the file small.
        others = [lemma if lemma != word else "" for word, lemma in zip(words, lemmas)]
        return {
            "words": words,
            "tags": tags,
            "lemmas": others,
            "counts": ints(self.counts.values()),
            "listed": self.listed and self.listed.fields(),
            "raw_uses": self.raw_uses,
            "cues": self.cues and self.cues.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon | None) -> Self:
        words, tags, lemmas = map(fields.strings, ("words", "tags", "lemmas"))
        counts = fields.ints("counts", (len(words),), 2**62).tolist()
        require(words and len(words) == len(tags) == len(lemmas), "the lemmas do not add up")
        lemmas = [lemma or word for word, lemma in zip(words, lemmas)]
        lemmatiser = cls(dict(zip(zip(words, tags, lemmas), counts)))
        if lexicon and "listed" in fields:
            lemmatiser.listed = ListedLemmas.restore(fields.section("listed"), lexicon)
            lemmatiser.raw_uses = fields.counts("raw_uses")
        if "cues" in fields:
            lemmatiser.cues = Cues.restore(fields.section("cues"))
        return lemmatiser


def _best(choices: list[Choice]) -> list[Choice]:
    """In order, and without those that are too far behind to be chosen in any context."""
    if len(choices) < 2:
        return choices
    choices.sort(key=lambda choice: -choice.score)
    return [choice for choice in choices if choice.score >= RIVAL * choices[0].score]


def _straighten(word: str) -> str:
    return plain(word).replace("’", "'")


def _case_of(word: str) -> str:
    if word == word.lower():
        return "lower"
    return "capitalised" if word[1:] == word[1:].lower() else "mixed"
