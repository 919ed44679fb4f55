"""Part-of-speech tagging with hidden Markov models.

>>> import hmmtag
>>> hmmtag.load("en").tag(["She", "smiled"])
[('She', 'PRON'), ('smiled', 'VERB')]

The names in `__all__` are public. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hmmtag.errors import HmmtagError, ImpossibleSentenceError, InputError, ModelError, OptionError
from hmmtag.version import __version__

__all__ = [
    "HMM",
    "Evaluation",
    "HmmtagError",
    "ImpossibleSentenceError",
    "InputError",
    "ModelError",
    "OptionError",
    "Tagger",
    "Token",
    "__version__",
    "evaluate",
    "language_of",
    "load",
    "read_corpus",
    "table",
    "train",
]

if TYPE_CHECKING:
    from hmmtag.evaluation.scores import Evaluation, evaluate
    from hmmtag.pipeline.language_sorting import language_of
    from hmmtag.sentences import read_corpus
    from hmmtag.tabulating import table
    from hmmtag.tagger import Tagger, load, train
    from hmmtag.textbook.hmm import HMM
    from hmmtag.texts import Token
else:
    # Imported on first use, so that the command line loads only what its command needs.
    _HOMES = {
        "read_corpus": "sentences",
        "language_of": "pipeline.language_sorting",
        "table": "tabulating",
        "Token": "texts",
        "HMM": "textbook.hmm",
        "Evaluation": "evaluation.scores",
        "evaluate": "evaluation.scores",
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'hmmtag' has no attribute {name!r}")
        return getattr(import_module(f"hmmtag.{_HOMES.get(name, 'tagger')}"), name)

    def __dir__() -> list[str]:
        return __all__
