"""The stage after tagging: lemmas, XPOS and features. It never changes a tag."""

from hmmtag.corpus.batch import Batch, Strings
from hmmtag.storage.layers import Layers


def annotated(
    layers: Layers, tagged: Batch, also: tuple[str, ...], keeps_given: bool = False
) -> Batch:
    """With the layers `also`, and no others. `keeps_given` keeps what the input had in them."""
    found: dict[str, Strings] = {}
    if "lemma" in also and tagged.size:
        found["lemma"] = layers.lemmatiser(tagged)
    if set(also) - {"lemma"} and tagged.size:
        found |= layers.morphology(tagged)
    for name, given in tagged.layers().items() if keeps_given else ():
        if name in found:
            found[name] = found[name].overridden(
                given.mapped(lambda one: None if one == "_" else one)
            )
    return tagged.with_layers({name: found[name] for name in also if name in found})
