"""A word's lemma, given its tag: the candidate for which the evidence weighs most."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Self, cast

import numpy as np

from hmmtag.arrays import Floats, ints, offsets_of
from hmmtag.cache import BulkCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.fields import Fields
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.linear import ranking
from hmmtag.models.lemmas.attested import AttestedLemmas, LemmaCounts, Pair
from hmmtag.models.lemmas.candidates import Candidate, Sources
from hmmtag.models.lemmas.context import Choice, Text
from hmmtag.models.lemmas.cues import MOST_CHOICES, Cues
from hmmtag.models.lemmas.edits import ListedEdits
from hmmtag.models.lemmas.evidence import Evidence, evidence_for
from hmmtag.models.lemmas.listed import ListedLemmas
from hmmtag.models.lemmas.usage import Usage
from hmmtag.spelling import loosely, lowered

USUAL_WEIGHTS = np.array(Evidence())
NO_USAGE = Usage({}, {}, ListedEdits({}))
RIVAL = 0.02  # of the best share; a lemma with less is not left for the context to choose
FOLDS, ENOUGH_CHOICES, PULL = 5, 5000, 100.0
FEW_USES = 3  # a word with no more is held out whole, since its uses often come from one text


class Lemmatiser:
    def __init__(self, sources: Sources, weights: Floats) -> None:
        self.sources, self.attested, self.weights = sources, sources.attested, weights
        self.cues: Cues | None = None
        # For pairs of word and tag, each one's likely lemmas, best first.
        self.choices = BulkCache[Pair, list[Choice]](self._rank, lambda pair: len(pair[0]))

    def __call__(self, tagged: Batch) -> Strings:
        text = self._text_of(tagged)
        lemmas = Categorical([likely[0].lemma for likely in text.choices], text.pairs.codes)
        tokens = (ints(map(len, text.choices)) > 1).take(lemmas.codes).nonzero()[0]
        if not self.cues or not len(tokens):
            return lemmas
        return lemmas.with_items(tokens, self.cues.choose(text, tokens))

    def _text_of(self, tagged: Batch) -> Text:
        pairs = self._pairs_of(tagged)
        return Text(pairs, self.choices(pairs.values), tagged.lengths)

    def _pairs_of(self, tagged: Batch) -> Categorical[Pair]:
        """A word that has no tag gets the empty one. One whose capitals mean nothing loses them."""
        names, codes = tagged.given_tags
        words = tagged.words
        pairs = cast(Categorical[Pair], words.paired(Categorical(["", *names], codes + 1)))
        first = offsets_of(tagged.lengths)[:-1]
        is_title, has_small = (
            np.array(list(map(test, words.values)), bool).take(words.codes)
            for test in (lambda word: word[1:].islower(), lambda word: word != word.upper())
        )
        is_plain = (np.add.reduceat(has_small, first) == 0).repeat(tagged.lengths)
        is_plain &= tagged.lengths.repeat(tagged.lengths) > 2  # an acronym may stand alone
        is_plain[first] |= is_title[first]
        tokens = is_plain.nonzero()[0]
        return pairs.with_items(tokens, pairs.take(tokens).mapped(self._in_own_case))

    def _in_own_case(self, pair: Pair) -> Pair:
        word, tag = pair
        has_capital = self.attested.usual.get(pair, "")[:1].isupper()
        is_common = tag in self.attested.lower_case_tags and not has_capital
        return (lowered(word), tag) if is_common else pair

    def _rank(self, pairs: list[Pair]) -> list[list[Choice]]:
        found = self.sources.candidates(pairs)
        open_ones = [at for at, candidates in enumerate(found) if len(candidates) > 1]
        rivals = [found[at] for at in open_ones]
        evidence = evidence_for(self.sources, [pairs[at] for at in open_ones], rivals)
        sizes = ints(map(len, rivals))
        shares = iter(ranking.shares(_as_array(evidence), sizes, self.weights).tolist())
        choices = []
        for pair, candidates in zip(pairs, found):
            if len(candidates) == 1:  # most words
                choices.append([self._choice(pair, *candidates.popitem(), 1.0)])
                continue
            scored = sorted(((next(shares), key) for key in candidates), reverse=True)
            least = RIVAL * scored[0][0]
            likely = [(share, key) for share, key in scored[:MOST_CHOICES] if share >= least]
            choices.append([self._choice(pair, key, candidates[key], one) for one, key in likely])
        return choices

    def _choice(self, pair: Pair, key: str, candidate: Candidate, share: float) -> Choice:
        listed, entries = self.sources.listed, candidate.entries
        labels = listed.label_names(entries[0].label_set) if listed and entries else ""
        is_changed = key != loosely(pair[0])
        return Choice(self.sources.spelled(pair, key, candidate), share, labels, is_changed)

    @classmethod
    def learn(
        cls,
        counts: LemmaCounts,
        sample: Batch,
        lexicon: Lexicon | None,
        raw_counts: Mapping[Pair, float],
        earlier: "Lemmatiser | None",
    ) -> Self:
        """`raw_counts` are of raw text that a model tagged. `sample` has some of both texts."""
        sources = _sources(counts, lexicon, NO_USAGE)
        if earlier and earlier.sources.usage.lemmas:
            sources.usage = earlier.sources.usage
        elif sources.listed:
            uses: dict[Pair, float] = defaultdict(float, raw_counts)
            for (word, tag, _), count in counts.items():
                uses[word, tag] += count
            sources.usage = Usage.learn(uses, sources.listed)
        lemmatiser = cls(sources, _learn_weights(counts, lexicon, sources.usage))
        text = lemmatiser._text_of(sample)
        lemmas = sample.lemma or Categorical.sparse(sample.size, {})
        lemmatiser.cues = Cues.learn(text, lemmas, earlier.cues if earlier else None)
        return lemmatiser

    def fields(self) -> dict[str, Any]:
        listed = self.sources.listed
        return {
            **self.attested.fields(),
            **self.sources.usage.fields(),
            "listed": listed and listed.fields(),
            "evidence": {"names": Evidence._fields, "weights": self.weights},
            "cues": self.cues and self.cues.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon | None) -> Self:
        listed = None
        if lexicon and "listed" in fields:
            listed = ListedLemmas.restore(fields.section("listed"), lexicon)
        sources = Sources(AttestedLemmas.restore(fields), listed, Usage.restore(fields))
        weights = Evidence()._asdict()
        if "evidence" in fields:  # by name, so that a later release may weigh other evidence
            names = (saved := fields.section("evidence")).strings("names")
            weights |= zip(names, saved.floats("weights", (len(names),), least=-1e3))
        lemmatiser = cls(sources, np.array([weights[name] for name in Evidence._fields]))
        if "cues" in fields:
            lemmatiser.cues = Cues.restore(fields.section("cues"))
        return lemmatiser


def _sources(counts: LemmaCounts, lexicon: Lexicon | None, usage: Usage) -> Sources:
    attested = AttestedLemmas(counts)
    return Sources(
        attested, ListedLemmas.learn(lexicon, attested.usual) if lexicon else None, usage
    )


def _as_array(evidence: list[Evidence]) -> Floats:
    return np.array(evidence, float).reshape(-1, len(USUAL_WEIGHTS))


def _learn_weights(counts: LemmaCounts, lexicon: Lexicon | None, usage: Usage) -> Floats:
    """From words that the sources have not seen, so that they are as new as a user's."""
    evidence, sizes, uses = list[Evidence](), list[int](), list[float]()
    for kept, held_out in _folds(counts):
        if len(sizes) >= ENOUGH_CHOICES or not kept:
            break
        sources = _sources(kept, lexicon, usage)
        choices = {
            pair: candidates
            for pair, candidates in zip(held_out, sources.candidates(list(held_out)))
            if len(candidates) > 1 and not held_out[pair].keys().isdisjoint(candidates)
        }
        evidence += evidence_for(sources, list(choices), list(choices.values()))
        sizes += map(len, choices.values())
        for pair, candidates in choices.items():  # a common word must not drown out the rest
            uses += (held_out[pair][key] / held_out[pair].total() ** 0.5 for key in candidates)
    weights = ranking.fit(_as_array(evidence), ints(sizes), np.array(uses), USUAL_WEIGHTS, PULL)
    return weights.round(3)


def _folds(counts: LemmaCounts) -> Iterator[tuple[LemmaCounts, dict[Pair, Counter[str]]]]:
    """The counts less a fold, and that fold's loose lemmas."""
    for fold in range(FOLDS):
        kept, held_out = {}, defaultdict[Pair, Counter[str]](Counter)
        for (word, tag, lemma), count in counts.items():
            turn = (zlib.crc32(f"{word} {lemma}".encode(errors="replace")) + fold) % FOLDS
            held = count * (turn == 0) if count <= FEW_USES else (count + turn) // FOLDS
            if held:
                held_out[word, tag][loosely(lemma)] += held
            if held < count:
                kept[word, tag, lemma] = count - held
        yield kept, held_out
