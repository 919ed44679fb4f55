"""The trained HMM, whose factors may see one word more than the textbook's:

P(words, tags) = Π P(tag | two tags before, word before) · P(word | tag before, tag)
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, group_sum, log, normalised, softmax, tally
from hmmtag.fields import Fields
from hmmtag.lattice.graph import Candidates, Scores, Transitions
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Generative, TrainingData
from hmmtag.models.hmm import smoothing
from hmmtag.models.hmm.context import Contexts
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.lookup.model import LookupModel
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions, add_openers
from hmmtag.models.words.evidence import Evidence
from hmmtag.models.words.guessers import Guesser, LogLinear, fit_guesser, restore_guesser
from hmmtag.models.words.tagsets import span_rules, tag_groups
from hmmtag.progress import Progress
from hmmtag.spelling import find

# The teacher may have mistagged a word that only the raw text has, so a second guesser adds counts
# to it. These say how many, and how much its guess is flattened. Both are multiplied by the square
# of the corpus's share of unknown words, so they matter only for a small corpus.
SECOND_OPINION, FLATTENING = 12.0, 2.0
LISTED_WEIGHT = 0.3  # the count that a lexicon adds to a known word
MANY_WORDS = 20_000  # distinct ones; with these and a lexicon, a compact guesser is as good


class Hmm(LookupModel, Generative):
    def __init__(
        self,
        training_counts: TrainingCounts,
        options: Options,
        guesser: Guesser | Fields | None = None,
        emissions: Emissions | Fields | None = None,
        evidence: Evidence | None = None,
    ) -> None:
        """Estimates the guesser and the emissions, unless they are given or can be restored."""
        super().__init__()
        self.training_counts, self.options, self.evidence = training_counts, options, evidence
        self.lexicon = evidence.lexicon if evidence else None
        self.states = states = training_counts.states
        self.counts, self.tags = states.as_tags(training_counts.labelled), states.tags
        self._rules = span_rules(self.counts)
        self.valid_pairs = self._rules.allowed if self._rules else None

        # Words are guessed and smoothed under tags. Only their company is counted under states.
        ngrams, emitted, following = training_counts.tables()
        self.dictionary = in_states = TagDictionary(self.counts)
        if emitted is not training_counts.labelled or states.is_split:
            in_states = TagDictionary(emitted)
        self.full_dictionary = in_states
        if states.is_split:
            self.full_dictionary = in_states.as_tags(states.as_tags(emitted))
        self.symbols = self.full_dictionary.words

        self.guesser = self._guesser_from(guesser, emitted)
        if isinstance(emissions, Fields):
            emissions = Emissions.restore(emissions, self.full_dictionary)
        self.emissions = emissions or self._estimate_emissions()

        is_thinned = bool(training_counts.with_raw_text)
        self._contexts = Contexts(in_states, states, options, is_thinned)
        self.state_of_context = self._contexts.tag if states.is_split else None
        # Unknown words are as common as the words seen once, and are tagged like the rare ones.
        self._unknown_count = float((in_states.word_count < 1.5).sum() + 1)
        self.unknown_mass = self._unknown_count * self._unknown_prior(in_states)  # (shapes, S)
        self.divisor = self._emitted_mass()
        self.transitions = self._estimate_transitions(ngrams)
        self._before, self._after = self._estimate_contexts(emitted, following)

    def _guesser_from(self, given: Guesser | Fields | None, emitted: Counts) -> Guesser:
        """A guesser learns from the corpus and from a teacher's text, but not from EM's counts."""
        words, taught = self.dictionary, self.training_counts.with_raw_text
        assert words
        if taught is emitted:
            words = self.full_dictionary
        elif taught:
            words = TagDictionary(self.states.as_tags(taught))
        if isinstance(given, Fields):
            return restore_guesser(self.options.unknown, words, self.evidence, given)
        has_much_evidence = bool(self.evidence) and len(words.words) > MANY_WORDS
        is_compact = self.is_constrained or bool(taught) or has_much_evidence
        return given or fit_guesser(
            self.options.unknown, words, self.evidence, self.options.seed, compact=is_compact
        )

    def _emitted_mass(self) -> Floats:
        """(S,) all that each state emits. A word's share of that is P(word | state)."""
        state = self.emissions.tag
        if self.state_of_context is not None:
            state = self.state_of_context.take(self.emission_contexts)
        known = group_sum(self.emissions.mass, state, len(self.states.names))
        # With no smoothing, P(word | state) is the plain relative frequency.
        return known if self.options.smoothing == "none" else known + self.unknown_mass.sum(0)

    def _estimate_transitions(self, counts: Counts) -> Transitions:
        allowed, tag_of = self.valid_pairs, self.states.tag_or_boundary
        if allowed is not None:
            allowed = allowed[np.ix_(tag_of, tag_of)]
        return smoothing.transitions(counts, self.options, self._contexts.group, allowed)

    def _estimate_contexts(self, emitted: Counts, following: Counts) -> tuple[Floats, Floats]:
        """Known words emit in their own contexts, and unknown ones in those of their shapes."""
        contexts = np.append(self.emission_contexts, 1 + np.arange(self.unknown_mass.size))
        mass = np.append(self.emissions.mass, self.unknown_mass)
        return self._contexts.tables(emitted, following, self.transitions, contexts, mass)

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        counts = TrainingCounts(data.counts, split=data.states)
        if isinstance(data.base, Hmm):
            labelled, _, _, taught, _ = data.base.training_counts
            counts = counts._replace(
                labelled=merged(labelled, data.counts),
                with_raw_text=taught and merged(taught, data.counts),
            )
        return cls.estimate(counts, options, data.lexicon)

    @classmethod
    def estimate(cls, counts: TrainingCounts, options: Options, lexicon: Lexicon | None) -> Self:
        """What the lexicon's labels mean is learned from the labelled corpus alone."""
        if lexicon is None:
            return cls(counts, options)
        evidence = Evidence.fit(
            lexicon, TagDictionary(counts.states.as_tags(counts.labelled)), options.seed
        )
        return cls(counts, options, evidence=evidence)

    def _estimate_emissions(self) -> Emissions:
        smooths = self.options.unknown == "loglinear" and self.options.smoothing != "none"
        guesses = self._smoothing_guesses if smooths else None
        emissions = Emissions.estimate(self.full_dictionary, guesses, self._rules)
        return (
            emissions.rounded()
            if self.training_counts.with_raw_text or self.evidence
            else emissions
        )

    def _smoothing_guesses(self, words: list[str]) -> Floats:
        """(words, T) counts to add to known words', so that a rare one can take an unseen tag."""
        counts = GUESS_WEIGHT * softmax(self.guesser(words))
        if self.training_counts.with_raw_text:
            # The guesser has learned the teacher's tags by heart, so it would only confirm them.
            # One that has seen the labelled corpus alone gives a second opinion.
            assert self.dictionary
            doubt = self.dictionary.novelty**2
            second = softmax(self._untaught_guesser(words) / (1 + FLATTENING * doubt))
            counts += SECOND_OPINION * doubt * second * ~self.known(words)[:, None]
        if self.evidence:
            # The guesser has learned the rare words' own tags, and doubts their other listed ones.
            counts += LISTED_WEIGHT * self.evidence(words).shares
        return counts

    @cached_property
    def _untaught_guesser(self) -> Guesser:
        assert self.dictionary
        return LogLinear.fit(self.dictionary, self.options.seed, evidence=self.evidence)

    def _unknown_prior(self, words: TagDictionary) -> Floats:
        """(shapes, S) P(shape, state | the word is unknown)"""
        shapes = self._contexts.shapes.size
        types = words.count / words.word_count[words.word] * words.rare[words.word]
        prior = tally(self._contexts.shape[words.word], words.tag, types, (shapes, len(words.tags)))
        uses = np.where(words.tag_count > 0, words.tag_count, 1e-3)  # a fold may lack a rare tag
        prior += normalised(uses) / shapes
        if self.options.unknown == "uniform":
            prior *= uses / prior.sum(0)
        return normalised(prior.ravel()).reshape(prior.shape)

    def guess(self, words: list[str]) -> Floats:
        if self._rules is None:
            return self.guesser(words)
        mass = softmax(self.guesser(words).astype(float))
        add_openers(mass, self._rules)
        return log(mass)

    def scores(self, candidates: Candidates) -> Scores:
        tag_of = self.states.tag_or_boundary if self.states.is_split else None
        return Scores(candidates, self.transitions, self._before, self._after, tag_of_state=tag_of)

    def log_normaliser(self, context: Ints, group: Ints | int) -> Floats:
        normaliser: Floats = self._log_normalisers[context, group]
        return normaliser

    @cached_property
    def _log_normalisers(self) -> Floats:
        """This table is large, and a search has no use for it, so it waits until it is needed."""
        return self._contexts.log_normalisers(self._after, self.transitions)

    def known_contexts(self, word: Ints, tag: Ints) -> Ints:
        return self._contexts.of_known(word, self.states.of(self.symbols, word, tag))

    def unknown_contexts(self, words: list[str]) -> Ints:
        shapes, of_shapes = self._contexts.shapes(words), self._contexts.of_shapes
        if not self.states.is_split:
            return of_shapes.take(shapes, 0)
        word, tag = np.ogrid[: len(words), : len(self.tags)]
        contexts: Ints = of_shapes[np.take(shapes, word), self.states.of(words, word, tag)]
        return contexts

    @cached_property
    def tag_transitions(self) -> Transitions:
        if not self.states.is_split:
            return self.transitions
        counts = self.states.as_tags(self.training_counts.tables()[0])
        group = tag_groups(self.tags, self.full_dictionary.tag_count)
        return smoothing.transitions(counts, self.options, group, self.valid_pairs)

    @property
    def saved_counts(self) -> Counts:
        return self.training_counts.labelled

    def word_costs(self, words: Sequence[str]) -> list[float]:
        """An unknown word's mass is unknown count * P(its spelling) * P(tag | its spelling)."""
        characters, unseen = self._character_costs
        unknown = [
            word for word in dict.fromkeys(words) if find(self.full_dictionary.index, word) < 0
        ]
        costs = {}
        if unknown:
            totals = np.logaddexp.reduce(self.guess(unknown), 1, float)
            totals -= math.log(self._unknown_count)
            for word, total in zip(unknown, totals.tolist()):
                costs[word] = total + sum(characters.get(one, unseen) for one in word + "\n")
        return [costs.get(word, 0.0) for word in words]

    @cached_property
    def _character_costs(self) -> tuple[dict[str, float], float]:
        """A unigram model of the vocabulary's characters, with a line end closing each word."""
        seen = Counter("\n".join(self.full_dictionary.words) + "\n")
        total = seen.total() + len(seen)  # Witten-Bell: the rest is shared by all of Unicode
        costs = {character: math.log(total / count) for character, count in seen.items()}
        return costs, math.log(total / len(seen) * (0x110000 - len(seen)))

    def fields(self) -> dict[str, Any]:
        return self.training_counts.fields() | {
            "guesser": self.guesser.fields(),
            "evidence": self.evidence and self.evidence.fields(),
            "emissions": self.emissions.fields(),
        }

    @classmethod
    def restore(
        cls, fields: Fields, counts: Counts, options: Options, lexicon: Lexicon | None
    ) -> Self:
        training_counts = TrainingCounts.restore(fields, counts)
        evidence = None
        if "evidence" in fields:
            tags = training_counts.states.tags
            evidence = Evidence.restore(fields.section("evidence"), lexicon, tags)
        guesser, emissions = fields.section("guesser"), fields.section("emissions")
        return cls(training_counts, options, guesser, emissions, evidence)
