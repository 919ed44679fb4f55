"""The choices that training takes, and which of them each method has."""

import math
from typing import Any, NamedTuple

from hmmtag.errors import OptionError

HMM_METHODS = ("hmm", "tnt")
FEATURE_METHODS = ("maxent", "memm", "bidirectional", "crf")
METHODS = (*HMM_METHODS, "baseline", *FEATURE_METHODS)
CHOICES: dict[str, tuple[Any, ...]] = {
    "method": METHODS,
    "ngram": (2, 3),
    "smoothing": ("witten-bell", "interpolation", "add-k", "none"),
    "unknown": ("loglinear", "suffix", "uniform"),
    "lexicalize": (True, False),
}
HMM_PARTS = ("ngram", "smoothing", "unknown", "lexicalize", "k")
TNT: dict[str, Any] = {"smoothing": "interpolation", "unknown": "suffix", "lexicalize": False}


class Options(NamedTuple):
    method: str = "hmm"
    ngram: int = 3
    smoothing: str = "witten-bell"
    unknown: str = "loglinear"
    lexicalize: bool = True
    k: float = 0.1
    seed: int = 0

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
        if self.method in FEATURE_METHODS or ("unknown" in names and self.unknown == "loglinear"):
            names.append("seed")
        return {name: getattr(self, name) for name in names}


def flag(name: str) -> str:
    return "--no-lexicalize" if name == "lexicalize" else f"--{name}"


def choose(**requested: Any) -> Options:
    """Options from the requested that are not None, on top of their method's defaults."""
    given = {name: value for name, value in requested.items() if value is not None}
    method = given.get("method", "hmm")
    for name, value in given.items():
        if name in CHOICES and value not in CHOICES[name]:
            choices = ", ".join(map(str, CHOICES[name]))
            raise OptionError(f"{name} cannot be {value!r}; choose from {choices}")
        if name in HMM_PARTS and method not in HMM_METHODS:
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
    return options
