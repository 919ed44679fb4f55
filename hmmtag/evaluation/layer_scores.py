"""The accuracy of lemmas, XPOS and features, counted as `udeval` counts them."""

from hmmtag.arrays import Array
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError
from hmmtag.storage.packed_layers import ALL

# UD's scorer leaves out the features that only some languages have.
UNIVERSAL_FEATURES = frozenset(
    """Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood NumType Number Person
    Polarity Polite Poss PronType Reflex Tense VerbForm Voice""".split()  # noqa: SIM905
)


def layers_to_score(
    gold: Batch, also: tuple[str, ...], offered: tuple[str, ...]
) -> tuple[str, ...]:
    """Those of the `offered` that the gold has. It must have any that `also` names."""
    present = [name for name, layer in gold.layers().items() if set(layer.values) - {"_"}]
    scored = tuple(name for name in offered if name in present)
    if also and (not scored or (ALL not in also and scored != offered)):
        lacked = " or ".join(name for name in offered if name not in present)
        raise InputError(
            f"{gold.documents[0].source}: the gold data has no {lacked} to score; "
            "drop that from --also, or give CoNLL-U that fills the column"
        )
    return scored


def layer_scores(gold: Batch, predicted: Batch, names: tuple[str, ...]) -> dict[str, float]:
    scores = {}
    for name in names:
        right, theirs = (_values(batch, name) for batch in (gold, predicted))
        is_right = right == theirs
        if name == "lemma":
            is_right |= right == "_"
        scores[name] = float(is_right.mean())
    return scores


def _values(batch: Batch, name: str) -> Array:
    layer = batch.layers().get(name) or Categorical.sparse(batch.size, {})
    return (layer.mapped(_universal) if name == "feats" else layer).array("_")


def _universal(feats: str) -> str:
    kept = (one for one in feats.split("|") if one.partition("=")[0] in UNIVERSAL_FEATURES)
    return "|".join(sorted(kept)) or "_"
