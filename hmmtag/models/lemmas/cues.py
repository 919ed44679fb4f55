"""Let the neighbouring words choose among a word's lemmas, by naive Bayes.

The words after it hint at the lemma itself: "been" follows any form of "have", so "He's been" is
"have". The word before hints at the inflection: "she" comes before a past tense and not before a
plain verb, so in "she lay" the lemma is the one that lists "lay" as its past tense.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import repeat
from operator import contains, mul
from typing import Any, NamedTuple, Self

from hmmtag.fields import Fields
from hmmtag.spelling import folded

SHORT_WORD = 4  # letters; such a word is a cue by itself, and a longer one by its tag and ending
BACKOFF = 300.0  # uses, by which one key's cues lean on those of all keys
RARE = 5  # uses that every cue is given among those of all keys
WEIGHT = 0.7  # the cues after a word overlap, so each counts for less than it would alone
FEWEST_USES = 3  # of a cue that is kept
ANY_CUE = ""  # counts all the uses
BEFORE, AFTER = "<", ">"  # the keys of the sums over all sets of labels, and over all lemmas


class Choice(NamedTuple):
    """A lemma that a word may have."""

    lemma: str
    score: float
    labels: str = ""  # all those under which a lexicon lists the word as a form of this lemma


class Neighbour(NamedTuple):
    word: str
    tag: str
    choices: Sequence[Choice]

    def cue_before(self) -> str:
        return f"{self.tag} {folded(self.word)}" if len(self.word) <= SHORT_WORD else self.tag

    def cues_after(self) -> list[str]:
        ending = folded(self.word if len(self.word) <= SHORT_WORD else "-" + self.word[-2:])
        return [f"{self.tag} {ending}", *filter(None, [self.choices[0].labels])]


EDGE = Neighbour("", "", [Choice("", 1)])  # stands beyond each end of a sentence


class Cues:
    def __init__(self, counts: Mapping[str, Mapping[str, float]]) -> None:
        """`counts` has the cues after each lemma, and those before each set of labels."""
        self.counts = counts

    def choose(self, windows: list[list[int]], neighbour: Callable[[int], Neighbour]) -> list[str]:
        """A lemma for each window, which numbers the tokens from one before to two after."""
        # The same few tokens and cues come up again and again.
        token_at = cache(neighbour)
        cue_before = cache(lambda number: token_at(number).cue_before())
        cues_after = cache(lambda number: token_at(number).cues_after())

        @cache
        def scores_given(number: int, cue_before: str) -> list[float]:
            _, scores, labels = zip(*token_at(number).choices)
            if not all(labels):  # a lemma that the lexicon lacks has no inflection to compare
                return list(scores)
            tables = [self.counts.get(key, {}) for key in labels]
            return list(map(mul, scores, self._likelihoods(tables, cue_before, BEFORE)))

        @cache
        def tables_of(number: int) -> list[Mapping[str, float]]:
            _, tag, choices = token_at(number)
            return [self.counts.get(_key(choice.lemma, tag), {}) for choice in choices]

        @cache
        def odds_of(number: int, cue_after: str) -> list[float]:
            return [odds**WEIGHT for odds in self._likelihoods(tables_of(number), cue_after, AFTER)]

        chosen = []
        for before, token, following, later in windows:
            scores = scores_given(token, cue_before(before))
            for cue in cues_after(following) + cues_after(later) if any(tables_of(token)) else ():
                scores = list(map(mul, scores, odds_of(token, cue)))
            chosen.append(token_at(token).choices[scores.index(max(scores))].lemma)
        return chosen

    def _likelihoods(
        self, tables: list[Mapping[str, float]], cue: str, anywhere: str
    ) -> list[float]:
        """For each key's counts, P(cue | key), smoothed toward the cue's share `anywhere`."""
        if not any(map(contains, tables, repeat(cue))):
            return [1.0] * len(tables)
        overall = self.counts.get(anywhere, {})
        usual = (overall.get(cue, 0) + RARE) / (overall.get(ANY_CUE, 0) + RARE)
        return [
            (table.get(cue, 0) + BACKOFF * usual) / (table.get(ANY_CUE, 0) + BACKOFF)
            for table in tables
        ]

    @classmethod
    def learn(
        cls, sentences: Sequence[Sequence[tuple[Neighbour, str | None]]], earlier: "Cues | None"
    ) -> Self:
        """Each token comes with its true lemma. `earlier` has counts to add to."""
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for key, old in earlier.counts.items() if earlier else ():
            counts[key].update(old)
        ambiguous = (token for one in sentences for token, _ in one if len(token.choices) > 1)
        rivals = {_key(one.lemma, token.tag) for token in ambiguous for one in token.choices}
        for sentence in sentences:
            tokens = [EDGE, *(token for token, _ in sentence), EDGE, EDGE]
            for place, (token, lemma) in enumerate(sentence, 1):
                if lemma and (key := _key(lemma, token.tag)) in rivals:
                    after = [
                        cue for one in tokens[place + 1 : place + 3] for cue in one.cues_after()
                    ]
                    for table in counts[key], counts[AFTER]:
                        table.update([ANY_CUE, *after])
                for choice in token.choices:
                    if choice.lemma == lemma and choice.labels:
                        for table in counts[choice.labels], counts[BEFORE]:
                            table.update([ANY_CUE, tokens[place - 1].cue_before()])
        kept = {
            key: {cue: uses for cue, uses in table.items() if uses >= FEWEST_USES}
            for key, table in counts.items()
        }
        return cls({key: table for key, table in kept.items() if table})

    def fields(self) -> dict[str, Any]:
        return dict(self.counts)

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        return cls({key: fields.counts(key) for key in fields.names()})


def _key(lemma: str, tag: str) -> str:
    return f"{tag}\t{lemma}"
