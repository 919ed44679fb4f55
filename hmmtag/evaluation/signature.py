"""One line that says all that it takes to get a score again."""

import hashlib
import zlib

import numpy as np

from hmmtag.evaluation.outcome import Gold
from hmmtag.models.base import Model
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.pipeline.search import Search
from hmmtag.storage.model_file import LoadedModel
from hmmtag.version import __version__


def digest(*values: object) -> str:
    """A short hash that is the same on every machine."""
    hashed = hashlib.sha256()
    for value in values:
        is_array = isinstance(value, np.ndarray)
        hashed.update(np.asarray(value, "<f8").tobytes() if is_array else ascii(value).encode())
    return hashed.hexdigest()[:8]


def training_digest(model: Model) -> str:
    """Names what the model learned from: its counts, or else its tables."""
    return digest(*(model.counts or model.fields().values()))


def signature(loaded: LoadedModel | None, search: Search, gold: Gold, seed: int) -> str:
    """With no model, the tags came from another tagger."""
    parts: dict[str, object] = {"hmmtag": __version__, "method": "external"}
    model = loaded.model if loaded else None
    if model:
        parts |= model.options.relevant() | {"train": training_digest(model)}
    if isinstance(model, TrainedHmm) and model.training_counts.expected:
        parts["reestimated"] = digest(*model.training_counts.expected, model.training_counts.lock)
    if isinstance(model, TrainedHmm) and model.training_counts.with_raw_text:
        parts["unlabelled"] = digest(*model.training_counts.with_raw_text)
    if clusters := getattr(model, "clusters", None):
        parts["unlabelled"] = digest(*clusters)
    if loaded and loaded.lexicon:
        parts["forms"] = f"{zlib.crc32(loaded.lexicon.packed):08x}"
    if search.pruning:
        parts["pruning"] = "{:g},{},{:.3g}".format(*search.pruning)
    if search.by_posterior:
        parts["decode"] = "posterior"
    for name, entries in ("lexicon", search.words.lexicon), ("dictionary", search.words.dictionary):
        if entries:
            parts[name] = digest(
                sorted((word, sorted(one.items())) for word, one in entries.items())
            )
    # The gold's words, tags and sentences, whatever format they came in.
    parts |= {"gold": digest(gold.words, gold.tags, gold.offsets), "bootstrap": seed}
    return "|".join(f"{name}:{str(value).lower()}" for name, value in parts.items())
