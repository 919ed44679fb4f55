"""A tagged text in which a word may have several lemmas, and the cues that stand around it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints, offsets_of, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Strings
from hmmtag.spelling import folded

SHORT_WORD = 4  # letters; such a word is a cue by itself, and a longer one by its tag and ending
INFLECTIONS, LEMMAS = "<", ">"  # the two things that a cue hints at; with a tag, the key of a sum


class Choice(NamedTuple):
    """A lemma that a word may have."""

    lemma: str
    score: float = 1.0
    labels: str = ""  # all those under which a lexicon lists the word as a form of this lemma
    is_changed: bool = False


class Word(NamedTuple):
    form: str
    tag: str
    choices: Sequence[Choice]  # the best first

    def cue(self) -> str:
        ending = self.form if len(self.form) <= SHORT_WORD else "-" + self.form[-2:]
        return f"{self.tag} {folded(ending)}"

    def keys(self, kind: str) -> list[str]:
        """For each choice, its lemma or its inflection, under which its cues are counted."""
        if kind == LEMMAS:
            return [f"{self.tag}\t{choice.lemma}" for choice in self.choices]
        labels = [choice.labels for choice in self.choices]
        return labels if all(labels) else self.rough_inflections()

    def rough_inflections(self) -> list[str]:
        """Where the lexicon lacks a choice, all that is known is whether the word is inflected."""
        return [f"{self.tag} {choice.is_changed:d}" for choice in self.choices]


EDGE = Word("", "", [Choice("")])  # stands beyond each end of a sentence


class Text(NamedTuple):
    pairs: Categorical[tuple[str, str]]  # (tokens,) words with their tags
    choices: Sequence[Sequence[Choice]]  # for each distinct pair
    lengths: Ints  # (sentences,)

    def words(self, codes: Ints) -> Categorical[Word]:
        """By the codes of their pairs. MISSING is the edge."""
        used, places = np.unique(codes, return_inverse=True)
        words = [
            EDGE if code == MISSING else Word._make([*self.pairs.values[code], self.choices[code]])
            for code in used.tolist()
        ]
        return Categorical(words, places)

    def cues(self, tokens: Ints) -> dict[str, list[Strings]]:
        """For INFLECTIONS and for LEMMAS, several lists with a cue for each of these tokens."""
        (pairs, codes), offsets = self.pairs, offsets_of(self.lengths)
        sentence = owners_of(self.lengths).take(tokens)

        def at(places: Ints) -> Categorical[Word]:
            is_inside = (places >= offsets[sentence]) & (places < offsets[sentence + 1])
            return self.words(np.where(is_inside, codes.take(places, mode="clip"), MISSING))

        # An auxiliary may stand far from its verb, as in "Ich habe es im Radio gehört".
        is_auxiliary = np.array([tag == "AUX" for _, tag in pairs], bool).take(codes)
        latest = np.maximum.accumulate(np.where(is_auxiliary, np.arange(len(codes)), -1))
        auxiliary = at(np.append(-1, latest).take(tokens)).mapped(
            lambda word: f"^{word.choices[0].lemma}"
        )
        before, after = at(tokens - 1).mapped(Word.cue), [at(tokens + 1), at(tokens + 2)]
        return {
            INFLECTIONS: [before, auxiliary],
            LEMMAS: [
                before.mapped("<{}".format),
                auxiliary,
                *(words.mapped(Word.cue) for words in after),
                *(words.mapped(lambda word: word.choices[0].labels or None) for words in after),
            ],
        }
