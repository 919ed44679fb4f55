"""From counts to tables, with a function for each equation of docs/models.md.

Words are guessed and smoothed under tags. Only the company that they keep is counted under states.
"""

import numpy as np

from hmmtag.arrays import Floats, group_sum, normalised, softmax, tally
from hmmtag.models.hmm import context, smoothing
from hmmtag.models.hmm.tables import Tables
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions
from hmmtag.models.words.evidence import Evidence
from hmmtag.models.words.guessers import Guesser, LogLinear
from hmmtag.models.words.letter_case import capital_share

# The teacher may have mistagged a word that only the raw text has, so a second guesser adds counts
# to it. These say how many, and how much its guess is flattened. Both are multiplied by the square
# of the corpus's share of unknown words, so they matter only for a small corpus.
SECOND_OPINION, FLATTENING = 12.0, 2.0
LISTED_WEIGHT = 0.3  # the count that a lexicon adds to a known word


def estimate_tables(counts: TrainingCounts, options: Options, emissions: Emissions) -> Tables:
    states, rules = counts.states, counts.span_rules()
    ngrams, emitted, following = counts.by_use()
    pairs = TagDictionary.of(emitted)  # of words and states
    dictionary = TagDictionary(
        pairs.words, states.tags, pairs.word, states.tag.take(pairs.tag), pairs.count
    )
    contexts = context.Contexts(
        emitted, pairs, states, options, bool(counts.with_raw_text), counts.groups
    )
    tag_of = states.tag_or_boundary
    allowed = rules.allowed[np.ix_(tag_of, tag_of)] if rules else None
    transitions = smoothing.transitions(ngrams, options, contexts.group, allowed)

    emission_context = contexts.of_known(emissions.word, emissions.tag)
    unknown = unknown_mass(pairs, contexts, options)
    state_mass = group_sum(emissions.mass, contexts.state[emission_context], len(states.names))
    if options.smoothing != "none":  # otherwise P(word | state) is the plain relative frequency
        state_mass += unknown.sum(0)

    # Known words emit in their own contexts, and unknown ones in those of their shapes.
    context_mass = group_sum(emissions.mass, emission_context, len(contexts.state))
    context_mass[1 : 1 + unknown.size] += unknown.ravel()
    before, after = contexts.log_ratios(emitted, following, transitions, context_mass)
    return Tables(
        transitions=transitions,
        rules=rules,
        dictionary=dictionary,
        emissions=emissions,
        state_mass=state_mass,
        unknown_mass=unknown,
        capital_share=capital_share(emitted, pairs),
        endings=contexts.shapes.endings,
        emission_context=emission_context,
        state_of_context=contexts.state,
        before=before,
        after=after,
    )


def estimate_emissions(
    counts: TrainingCounts,
    options: Options,
    dictionary: TagDictionary,
    guesser: Guesser,
    evidence: Evidence | None,
) -> Emissions:
    """P(tag | word) ∝ count(word, tag) + 0.5 * guess(tag | word) + 0.3 * lexicon(tag | word)"""
    smooths = options.unknown == "loglinear" and options.smoothing != "none"
    # A guesser that has learned a teacher's tags by heart would only confirm them. One that has
    # seen the labelled corpus alone gives a second opinion.
    corpus = counts.dictionary_of(counts.labelled)
    untaught, doubt = None, corpus.novelty**2
    if smooths and counts.with_raw_text:
        untaught = LogLinear.fit(corpus, options.seed, evidence=evidence)

    def added_counts(words: list[str]) -> Floats:
        added = GUESS_WEIGHT * softmax(guesser(words))
        if untaught:
            second_opinion = softmax(untaught(words) / (1 + FLATTENING * doubt))
            is_taught = corpus.numbers(words) < 0
            added += SECOND_OPINION * doubt * second_opinion * is_taught[:, None]
        if evidence:
            # The guesser has learned the rare words' own tags, and doubts their other listed ones.
            added += LISTED_WEIGHT * evidence(words).shares
        return added

    emissions = Emissions.estimate(
        dictionary, added_counts if smooths else None, counts.span_rules()
    )
    return emissions.rounded() if counts.with_raw_text or evidence else emissions


def unknown_mass(pairs: TagDictionary, contexts: context.Contexts, options: Options) -> Floats:
    """(shapes, S) Unknown words are as common as the words seen once, and tagged like rare ones."""
    shapes = contexts.shapes.size
    rare_types = pairs.count / pairs.word_count[pairs.word] * pairs.rare[pairs.word]
    prior = tally(contexts.shape[pairs.word], pairs.tag, rare_types, (shapes, len(pairs.tags)))
    uses = np.where(pairs.tag_count > 0, pairs.tag_count, 1e-3)  # a fold may lack a rare tag
    prior += normalised(uses) / shapes
    if options.unknown == "uniform":
        prior *= uses / prior.sum(0)
    unknown_count = float((pairs.word_count < 1.5).sum() + 1)
    return unknown_count * normalised(prior.ravel()).reshape(prior.shape)
