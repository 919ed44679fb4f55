"""XPOS and features, from an HMM whose tags join them to the main tag.

On its own that HMM would get more main tags wrong, so it only chooses among the joint tags that
agree with the main model's. Among hundreds of joint tags it sees too few of each to learn that a
case follows its preposition. So in a language with many cases, a smaller HMM chooses those first,
and the groups of tags are learned. In other languages neither gains anything.
"""

from collections import Counter, defaultdict
from functools import cached_property, lru_cache
from itertools import compress
from typing import Any, Self, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, Ints, items_of, offsets_of, softmax, tally
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.fields import Fields, require
from hmmtag.lattice.graph import DEFAULT, Pruning
from hmmtag.lattice.viterbi import viterbi
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.tables import Tables
from hmmtag.models.hmm.trained import Origin, TrainedHmm
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions
from hmmtag.models.words.evidence import Evidence
from hmmtag.models.words.guessers import Guesser, LogLinear
from hmmtag.models.words.tagsets import MAX_GROUPS, learned_groups

LEAST_LENT = 0.02  # of a word's count; a tag that would get less is not stored
# This takes 40% less work than the usual pruning, and is as accurate.
PRUNING = DEFAULT._replace(beam=3.5, max_states=16)
# Only a model that has learned from much text is sure enough of a word to try fewer tags.
TAUGHT_PRUNING = Pruning(beam=3.5, max_states=12, cutoff=5.0)
MANY_CASES, WITH_CASE = 4, 0.2
SLIP = 0.05
XposTags: TypeAlias = Categorical[tuple[str, ...]]
JOINED = ("xpos", "feats")
SEPARATOR = "|\t|"  # no tag holds a TAB, and the bars let each be seen as a part of the joint tag


def joint_tags(batch: Batch) -> Strings | None:
    """Missing where the main tag is; None if the batch has neither layer."""
    layers = [batch.layers().get(name) for name in JOINED]
    if not any(layer and set(layer.values) - {"_"} for layer in layers):
        return None
    joint = batch.given_tags.array("")
    for layer in layers:
        joint = joint + SEPARATOR + (layer.array("_") if layer else "_")
    # A sentence that has nothing in either layer was not annotated for them.
    is_filled = np.any([layer.array("_") != "_" for layer in layers if layer], 0)
    is_annotated = np.logical_or.reduceat(is_filled, offsets_of(batch.lengths)[:-1])
    joint[~is_annotated.repeat(batch.lengths)] = SEPARATOR
    return Categorical.of(joint.tolist()).mapped(
        lambda tag: None if tag.startswith(SEPARATOR) else tag
    )


def without_gaps(counts: Counts, base: Counts | None) -> Counts:
    """Less the joint tags in which "_" stands for a value that nobody has filled in.

    That is so for XPOS if most words of the main tag have one. Many words rightly have no features,
    so those are doubted only where a `base` model nearly always has some.
    """
    uses, empty = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
    usual = base or counts
    for tag, count in zip(usual.tags, np.bincount(usual.tag, usual.weight).tolist()):
        parts = tag.split(SEPARATOR)
        for layer in 1, 2:
            uses[*parts[:layer]] += count
            empty[*parts[:layer]] += count * (parts[layer] == "_")

    def has_gap(main: str, xpos: str, feats: str) -> bool:
        lacks_xpos = xpos == "_" and empty[main,] < uses[main,] / 2
        lacks_feats = feats == "_" and empty[main, xpos] < SLIP * uses[main, xpos]
        return lacks_xpos or (lacks_feats and base is not None)

    is_kept = np.array([not has_gap(*tag.split(SEPARATOR)) for tag in counts.tags] + [True, True])
    if is_kept.all():
        return counts
    number = np.where(is_kept, is_kept.cumsum() - 1, is_kept.sum() - 1)  # the last is the gap's
    rows = is_kept.take(counts.tag)
    tag, previous, following = (number.take(column[rows]) for column in counts[3:6])
    tags = list(compress(counts.tags, is_kept))
    return merged(
        Counts(counts.words, tags, counts.word[rows], tag, previous, following, counts.weight[rows])
    )


def _as_dict(feats: str) -> dict[str, str]:
    return dict(one.partition("=")[::2] for one in feats.split("|") if "=" in one)


def _has_many_cases(counts: Counts) -> bool:
    """On a good share of its words, and not on pronouns alone as in Spanish."""
    cases = [_as_dict(tag.split(SEPARATOR)[2]).get("Case") for tag in counts.tags]
    share = np.average(np.array(list(map(bool, cases))).take(counts.tag), weights=counts.weight)
    return len(set(cases) - {None}) >= MANY_CASES and bool(share > WITH_CASE)


def _with_case_alone(counts: Counts) -> Counts:
    def coarse(tag: str) -> str:
        main, _, feats = tag.split(SEPARATOR)
        kept = [one for one in feats.split("|") if one.startswith(("Case=", "Number="))]
        return SEPARATOR.join([main, "_", "|".join(kept) or "_"])

    return merged(counts._replace(tags=list(map(coarse, counts.tags))))


def layers_in(tags: list[str]) -> list[str]:
    """The layers that any of these joint tags fills."""
    parts = [tag.split(SEPARATOR) for tag in tags]
    return [name for at, name in enumerate(JOINED, 1) if any(joint[at] != "_" for joint in parts)]


class JointHmm(TrainedHmm):
    is_constrained = True

    def __init__(self, tables: Tables, states: States, guesser: Guesser, origin: Origin) -> None:
        super().__init__(tables, states, guesser, origin)
        self.pruning = TAUGHT_PRUNING if origin.is_taught else PRUNING

    def guess_among(self, words: list[str], tags: Ints) -> Floats:
        """There may be thousands of joint tags, and a word's main tag allows few of them."""
        assert isinstance(self.guesser, LogLinear)
        return self.guesser(words, tags)

    @staticmethod
    def smoothed_emissions(
        counts: TrainingCounts,
        options: Options,
        dictionary: TagDictionary,
        guesser: Guesser,
        evidence: Evidence | None,
    ) -> Emissions:
        """A word lends some of its count to the tags that other words have beside its own.

        A noun that was seen in the nominative may then be accusative, and keeps its gender.
        Its unlikely tags are too many to store, and are guessed when the word comes up.
        """
        words = dictionary
        companions = _companion_tags(words)

        def lent_counts(some: list[str]) -> Floats:
            pair, word = items_of(words.offsets, words.numbers(some))
            counts = tally(word, words.tag[pair], words.count[pair], (len(some), len(words.tags)))
            totals = counts.sum(1, keepdims=True)
            lent: Floats = np.sqrt(totals) * ((counts / totals).astype(np.float32) @ companions)
            lent += GUESS_WEIGHT * softmax(guesser(some))
            lent *= (lent >= LEAST_LENT * totals) | (counts > 0)
            return lent

        return Emissions.estimate(words, lent_counts, None).rounded()


def _companion_tags(words: TagDictionary) -> Floats:
    """(T, T) P(a word's next use has the second tag | it was seen with the first)."""
    other, pair = items_of(words.offsets, words.word)
    # A use is not its own companion. Each word weighs the same, however common it is.
    uses = np.maximum(words.count[other] - (other == pair), 0)
    weights = words.count[pair] * uses / words.word_count[words.word[pair]] ** 2
    size = len(words.tags)
    table = tally(words.tag[pair], words.tag[other], weights, (size, size))
    table /= table.sum(1, keepdims=True) + 0.5  # a tag with few companions lends less
    return table.astype(np.float32)


class Morphology:
    def __init__(self, hmm: JointHmm, first: "Morphology | None" = None) -> None:
        """`first` knows only case and number, and its choice of those is followed."""
        self.hmm, self._first = hmm, first
        self._nearest = lru_cache(1 << 12)(self._find_nearest)
        self._parts = [tag.split(SEPARATOR) for tag in hmm.tags]  # main tag, xpos, feats
        require(all(len(parts) == 3 for parts in self._parts), "a joint tag is faulty")
        agreeing = defaultdict(list)
        for number, (main, *_) in enumerate(self._parts):
            agreeing[main].append(number)
        self._agreeing: dict[str, tuple[int, ...]] = {
            main: tuple(numbers) for main, numbers in agreeing.items()
        }

    @classmethod
    def estimate(cls, counts: TrainingCounts, seed: int, lexicon: Lexicon | None) -> Self:
        first = None
        if len(counts.labelled.tags) > MAX_GROUPS and _has_many_cases(counts.labelled):
            taught = counts.with_raw_text and _with_case_alone(counts.with_raw_text)
            coarse = TrainingCounts(_with_case_alone(counts.labelled), with_raw_text=taught)
            coarse, counts = (
                one._replace(groups=learned_groups(one.with_raw_text or one.labelled))
                for one in (coarse, counts)
            )
            first = cls(JointHmm.estimate(coarse, Options(seed=seed), lexicon))
        return cls(JointHmm.estimate(counts, Options(seed=seed), lexicon), first)

    @property
    def layers(self) -> list[str]:
        """Those that the corpus had."""
        return layers_in(self.hmm.tags)

    @property
    def xpos_tags(self) -> list[str]:
        """None at all if the corpus gave XPOS to only a few of its words."""
        uses = self.hmm.full_dictionary.tag_count
        lacking = sum(n for n, (_, xpos, _) in zip(uses.tolist(), self._parts) if xpos == "_")
        return sorted({xpos for _, xpos, _ in self._parts}) if 2 * lacking < uses.sum() else []

    @property
    def main_tags_by_xpos(self) -> dict[str, list[str]]:
        """A main tag that very seldom goes with an XPOS tag is taken for a slip."""
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        for (main, xpos, _), count in zip(self._parts, self.hmm.full_dictionary.tag_count):
            uses[xpos][main] += count
        return {
            xpos: [main for main, count in mains.most_common() if count >= SLIP * mains.total()]
            for xpos, mains in uses.items()
            if xpos != "_"
        }

    def __call__(self, tagged: Batch, own_tags: XposTags | None = None) -> dict[str, Strings]:
        """`own_tags` has the only XPOS tags that some tokens may take."""
        joint = Categorical(self._parts, self.joint_tags(tagged, own_tags).codes)
        return {
            "xpos": joint.mapped(lambda parts: parts[1]),
            "feats": joint.mapped(lambda parts: parts[2]),
        }

    def joint_tags(
        self, tagged: Batch, own_tags: XposTags | None = None, hints: Strings | None = None
    ) -> Strings:
        """`hints` are another tagger's features, in its own conventions."""
        hmm = self.hmm
        as_looked_up = hmm.lookup_forms(tagged) if hmm.lookup_forms else tagged
        allowed = tagged.given_tags.mapped(self._agreeing.get)
        if self._first and not hints:
            hints = self._first(tagged)["feats"]
        if hints:
            allowed = allowed.overridden(tagged.given_tags.paired(hints).mapped(self._nearest))
        if own_tags and own_tags.values:
            allowed = allowed.overridden(tagged.given_tags.paired(own_tags).mapped(self._with_xpos))
        lattice = hmm.lattice(as_looked_up, hmm.pruning.cutoff, allowed)
        return Categorical(hmm.tags, viterbi(lattice, hmm.pruning).tags)

    def _find_nearest(self, pair: tuple[str, str | None]) -> tuple[int, ...] | None:
        """The joint tags of this main tag that contradict the fewest of these features."""
        hinted = _as_dict(pair[1] or "_")
        clashes = {
            number: sum(
                hinted.get(name, value) != value for name, value in self._feats[number].items()
            )
            for number in self._agreeing.get(pair[0], ())
        }
        fewest = min(clashes.values(), default=0)
        return tuple(number for number, count in clashes.items() if count == fewest) or None

    @cached_property
    def _feats(self) -> list[dict[str, str]]:
        return [_as_dict(feats) for _, _, feats in self._parts]

    def _with_xpos(self, pair: tuple[str, tuple[str, ...] | None]) -> tuple[int, ...] | None:
        agreeing, xpos = self._agreeing.get(pair[0], ()), pair[1] or ()
        return tuple(number for number in agreeing if self._parts[number][1] in xpos) or None

    def fields(self) -> dict[str, Any]:
        return {
            "counts": self.hmm.saved_counts.fields(),
            "model": self.hmm.fields(),
            "first": self._first and self._first.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon | None) -> Self:
        counts = Counts.restore(fields.section("counts"))
        first = cls.restore(fields.section("first"), lexicon) if "first" in fields else None
        return cls(JointHmm.restore(fields.section("model"), counts, Options(), lexicon), first)
