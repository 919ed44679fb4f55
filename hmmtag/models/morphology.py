"""XPOS and features, from an HMM whose tags join them to the main tag.

On its own that HMM would get more main tags wrong, so it only chooses among the joint tags that
agree with the main model's.
"""

from collections import defaultdict
from typing import Any, Self

from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.fields import Fields, require
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.hmm.trained import Hmm, TrainingCounts
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts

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
    return Categorical.of(joint.tolist()).mapped(
        lambda tag: None if tag.startswith(SEPARATOR) else tag
    )


class JointHmm(Hmm):
    is_constrained = True


class Morphology:
    def __init__(self, hmm: JointHmm) -> None:
        self.hmm = hmm
        self._parts = [tag.split(SEPARATOR) for tag in hmm.tags]  # main tag, xpos, feats
        require(all(len(parts) == 3 for parts in self._parts), "a joint tag is faulty")
        agreeing = defaultdict(list)
        for number, (main, *_) in enumerate(self._parts):
            agreeing[main].append(number)
        self._agreeing: dict[str, tuple[int, ...]] = {
            main: tuple(numbers) for main, numbers in agreeing.items()
        }

    @classmethod
    def estimate(cls, counts: Counts, seed: int) -> Self:
        return cls(JointHmm(TrainingCounts(counts), Options(seed=seed)))

    @property
    def layers(self) -> list[str]:
        """Those that the corpus had."""
        return [
            name
            for at, name in enumerate(JOINED, 1)
            if any(parts[at] != "_" for parts in self._parts)
        ]

    def __call__(self, tagged: Batch) -> dict[str, Strings]:
        hmm = self.hmm
        respelled = hmm.respelling(tagged) if hmm.respelling else tagged
        lattice = hmm.lattice(
            respelled, hmm.pruning.cutoff, tagged.given_tags.mapped(self._agreeing.get)
        )
        joint = Categorical(self._parts, viterbi(lattice, hmm.pruning).tags)
        return {
            "xpos": joint.mapped(lambda parts: parts[1]),
            "feats": joint.mapped(lambda parts: parts[2]),
        }

    def fields(self) -> dict[str, Any]:
        assert self.hmm.counts
        return {"counts": self.hmm.counts.fields(), "model": self.hmm.fields()}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        counts = Counts.restore(fields.section("counts"))
        return cls(JointHmm.restore(fields.section("model"), counts, Options()))
