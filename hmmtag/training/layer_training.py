"""Learn lemmas, XPOS and features beside the main tags."""

import re
from collections import Counter
from functools import cached_property

import numpy as np

from hmmtag.arrays import Bools
from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.errors import InputError, OptionError
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.lemmas.lemmatiser import Lemmatiser
from hmmtag.models.morphology import JOINED, Morphology, joint_tags, layers_in, without_gaps
from hmmtag.models.words.counts import Counts, CountsBuilder, merged
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_layers import ALL, Layers
from hmmtag.training.taught_counts import weighted

SAMPLE = 500_000  # tokens of the corpus, and as many of raw text, that teach the cues to lemmas
# A word has many more joint tags beside it than main ones. So a word of a teacher's text needs
# THINNING times the uses to be kept at all, and far more to keep its neighbours.
THINNING, TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT = 4, 15_000, 16
SURER_TEACHER = 3  # times fewer uses are needed if the features are not the model's own guesses
ADDRESSING = re.compile("Mood=Imp|Person=2")
NO_LEMMA = (None, "_", "<unknown>")  # the last is TreeTagger's


def layers_to_read(also: tuple[str, ...], base: LoadedModel | None) -> tuple[str, ...]:
    """An update keeps the model's layers, so that it equals training on both corpora."""
    if base is None:
        return LAYERS if ALL in also else also
    if set(also) - {*base.layers.names, ALL} or (also and not base.layers.names):
        raise OptionError("--update keeps the model's layers; drop --also, or train afresh")
    return base.layers.names


class LayerTraining:
    """Watches the corpus go by, and then any raw text. `base` is a model that they add to."""

    def __init__(
        self,
        also: tuple[str, ...],
        base: LoadedModel | None,
        lexicon: Lexicon | None,
        seed: int,
        weight: int = 1,
    ) -> None:
        self._also, self._wanted = also, layers_to_read(also, base)
        self._lexicon, self._seed, self._weight = lexicon, seed, weight
        self._lemmas: Counter[tuple[str, str, str]] = Counter()
        self._sample: list[Batch] = []
        self._joint = CountsBuilder()
        # From raw text:
        self._taught_sample: list[Batch] = []
        self._taught_pairs: Counter[tuple[str, str]] = Counter()
        self._taught_joint, self._taught_tokens = CountsBuilder(), 0
        self._has_taught_feats = False

        self._base_lemmatiser = base.layers.lemmatiser if base and "lemma" in self._wanted else None
        if self._base_lemmatiser:
            self._lemmas.update(self._base_lemmatiser.attested.counts)
        has_joint = base and set(JOINED) & set(self._wanted)
        self._base_joint = (
            base.layers.morphology.hmm.training_counts if base and has_joint else None
        )

    @property
    def is_wanted(self) -> bool:
        return bool(self._wanted)

    def observe(self, batch: Batch, column: str | None) -> None:
        """The main tags come from `column`, which is therefore no layer."""
        in_tags = (column or "").split("+")
        for name in set(in_tags) & set(self._also):
            raise OptionError(f"the tags are already from {name}; leave it out of --also")
        layers = batch.layers()
        batch = batch.with_layers(
            {name: layers[name] for name in self._wanted if name in layers and name not in in_tags}
        )
        if batch.lemma:
            rows = zip(batch.words.tolist(), batch.given_tags.tolist(), batch.lemma.tolist())
            uses = Counter(row for row in rows if row[1] and row[2] not in NO_LEMMA)
            self._lemmas.update({row: count * self._weight for row, count in uses.items()})
            if sum(one.size for one in self._sample) < SAMPLE:
                self._sample.append(batch.words_only()._replace(tags=batch.tags, lemma=batch.lemma))
        if joint := joint_tags(batch):
            self._joint.add_batch(batch._replace(tags=joint))

    def check(self, name: str) -> None:
        """Once the corpus has gone by, refuse a layer that it lacks. `name` is the corpus's."""
        found = ["lemma"] * bool(self._lemmas) + layers_in(self._labelled_joint.tags)
        for layer in self._also:
            if layer not in found and not (layer == ALL and found):
                lacked = "lemma, xpos or feats" if layer == ALL else layer
                raise InputError(
                    f"{name}: this corpus has no {lacked} column with anything in it; drop that "
                    "from --also, or give CoNLL-U that fills it, or rows of word, tag and lemma"
                )

    def observe_taught(self, tagged: Batch, is_counted: Bools, is_common: Bools) -> None:
        """Raw text with a teacher's main tags.

        For each of its distinct words, `is_counted` says whether the main model keeps it, and
        `is_common` whether the far larger table of joint tags is to keep it too.
        """
        if self._lemmas and self._lexicon:
            if sum(one.size for one in self._taught_sample) < SAMPLE:
                self._taught_sample.append(tagged.words_only()._replace(tags=tagged.tags))
            tokens = is_counted.take(tagged.words.codes).nonzero()[0]
            pairs, codes = tagged.words.take(tokens).paired(tagged.given_tags.take(tokens))
            for (word, tag), uses in zip(pairs, np.bincount(codes).tolist()):
                self._taught_pairs[word, tag or ""] += uses
        # Where a teacher gives features, the model's own guesses at them would only dilute those.
        has_feats = bool(tagged.feats and set(tagged.feats.values) - {"_"})
        self._has_taught_feats |= has_feats
        if self._untaught_morphology and has_feats == self._has_taught_feats:
            joint = self._untaught_morphology.joint_tags(tagged)
            if has_feats:
                # A teacher that learned from news has hardly met "you" or a command; a lexicon has.
                addressing = joint.mapped(lambda tag: tag if ADDRESSING.search(tag) else None)
                hinted = self._untaught_morphology.joint_tags(tagged, hints=tagged.feats)
                joint = hinted.overridden(addressing)
            self._taught_joint.add_batch(tagged._replace(tags=joint), is_counted & is_common)
            self._taught_tokens += tagged.size

    def layers(self) -> Layers:
        lemmatiser = None
        if self._lemmas:
            counts = dict(sorted(self._lemmas.items()))
            sample = Batch.joined(self._sample + self._taught_sample)
            lemmatiser = Lemmatiser.learn(
                counts, sample, self._lexicon, self._taught_pairs, self._base_lemmatiser
            )
        return Layers.of(lemmatiser, self._morphology(), self._lexicon)

    def _morphology(self) -> Morphology | None:
        labelled, base = self._labelled_joint, self._base_joint
        if self._taught_tokens:
            tokens = self._taught_tokens
            least = max(tokens // TOKENS_PER_CONTEXT, FEWEST_FOR_CONTEXT)
            least //= SURER_TEACHER if self._has_taught_feats else 1
            taught = merged(
                labelled, weighted(self._taught_joint.counts(), labelled, tokens, least)
            )
        elif base and base.with_raw_text:
            taught = merged(base.with_raw_text, self._new_joint)
        else:
            return self._untaught_morphology
        counts = TrainingCounts(labelled, with_raw_text=taught)
        return Morphology.estimate(counts, self._seed, self._lexicon)

    @cached_property
    def _new_joint(self) -> Counts:
        base = self._base_joint.labelled if self._base_joint else None
        return without_gaps(self._joint.counts(), base).times(self._weight)

    @cached_property
    def _labelled_joint(self) -> Counts:
        counts = self._new_joint
        return merged(self._base_joint.labelled, counts) if self._base_joint else counts

    @cached_property
    def _untaught_morphology(self) -> Morphology | None:
        if not self._labelled_joint.words:
            return None
        return Morphology.estimate(TrainingCounts(self._labelled_joint), self._seed, self._lexicon)
