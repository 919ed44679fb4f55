"""The choices that training takes, and which of them each method has."""

import math
from collections.abc import Collection
from importlib import import_module
from typing import Any, NamedTuple

from hmmtag.errors import OptionError

# Each method's class, which is imported on demand to keep start-up short.
METHODS = {
    "hmm": "hmmtag.models.hmm.trained.TrainedHmm",
    "tnt": "hmmtag.models.hmm.trained.TrainedHmm",
    "baseline": "hmmtag.models.baseline.Baseline",
    "maxent": "hmmtag.models.discriminative.local.Maxent",
    "memm": "hmmtag.models.discriminative.local.Memm",
    "bidirectional": "hmmtag.models.discriminative.local.Bidirectional",
    "crf": "hmmtag.models.discriminative.crf.Crf",
}
# A model file may also hold these, which `train --method` does not offer.
OTHER_MODELS = {
    "table": "hmmtag.models.hmm.matrices.MatrixHmm",
    "characters": "hmmtag.models.discriminative.crf.CharacterCrf",
}
HMM_METHODS = ("hmm", "tnt")
CHOICES: dict[str, Collection[Any]] = {
    "method": METHODS,
    "ngram": (2, 3),
    "smoothing": ("witten-bell", "interpolation", "add-k", "none"),
    "unknown": ("loglinear", "suffix", "uniform"),
    "lexicalize": (True, False),
}
HMM_PARTS = ("ngram", "smoothing", "unknown", "lexicalize", "k")
AUTO, MAX_STATES = "auto", 200
TNT: dict[str, Any] = {"smoothing": "interpolation", "unknown": "suffix", "lexicalize": False}


class Options(NamedTuple):
    method: str = "hmm"
    ngram: int = 3
    smoothing: str = "witten-bell"
    unknown: str = "loglinear"
    lexicalize: bool = True
    k: float = 0.1
    seed: int = 0
    states: int | str | None = None  # a number or AUTO; None for one to each tag

    @property
    def is_reference(self) -> bool:
        """Whether this is a tagger as it was published: the baseline, TnT or the textbook HMM."""
        is_plain_hmm = self.unknown != "loglinear" and not self.lexicalize
        return self.method in ("baseline", "tnt") or (self.method == "hmm" and is_plain_hmm)

    def relevant(self) -> dict[str, Any]:
        """The options that had an effect, by name."""
        names = ["method"]
        if self.method in HMM_METHODS:
            names += [name for name in HMM_PARTS if name != "k" or self.smoothing == "add-k"]
        if self.unknown == "loglinear" and self.method not in ("baseline", "table"):
            names.append("seed")
        names += ["states"] * (self.states is not None)
        return {name: getattr(self, name) for name in names}


def model_class(method: str) -> Any:
    module, _, name = (METHODS | OTHER_MODELS)[method].rpartition(".")
    return getattr(import_module(module), name)


def flag(name: str) -> str:
    return "--no-lexicalize" if name == "lexicalize" else f"--{name}"


def choose(**requested: Any) -> Options:
    """Options from the requested that are not None, on top of their method's defaults."""
    given = {name: value for name, value in requested.items() if value is not None}
    method = given.get("method", "hmm")
    for name, value in given.items():
        if name in CHOICES and value not in tuple(CHOICES[name]):
            choices = ", ".join(map(str, CHOICES[name]))
            raise OptionError(f"{name} cannot be {value!r}; choose from {choices}")
        if name in (*HMM_PARTS, "states") and method not in HMM_METHODS:
            raise OptionError(
                f"{flag(name)} does not apply to {method}; drop it, or use hmm or tnt"
            )
    options = Options(**(TNT | given if method == "tnt" else given))
    if "k" in given and options.smoothing != "add-k":
        raise OptionError("--k applies only with --smoothing add-k")
    if not (isinstance(options.k, int | float) and 0 < options.k < math.inf):
        raise OptionError("--k must be a number above 0")
    if not (isinstance(options.seed, int) and options.seed >= 0):
        raise OptionError("--seed must be a whole number from 0")
    is_number = type(options.states) is int and 0 < options.states <= MAX_STATES
    if not is_number and options.states not in (None, AUTO):
        raise OptionError(f"--states must be auto, or a whole number from 1 to {MAX_STATES}")
    return options
