"""Tagging with all that goes round it: contractions before, and lemmas and features after."""

from hmmtag.corpus.batch import Batch, Strings
from hmmtag.pipeline.contractions import expand_contractions
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_layers import Layers


def analyse(
    loaded: LoadedModel,
    batch: Batch,
    search: Search,
    also: tuple[str, ...] = (),
    keeps_tokens: bool = True,
) -> Batch:
    """Give each of the batch's tokens a tag, and the layers `also`.

    Without `keeps_tokens`, a contraction in tokenised input comes back as its words.
    """
    expansion = expand_contractions(batch, loaded.segmenter, search)
    tagged = tag(loaded.model, expansion.words if expansion else batch, search)
    tagged = annotate(loaded.layers, tagged, also, search.keep_tags)
    if expansion is None:
        return tagged
    return (
        expansion.collapse(tagged) if keeps_tokens else tagged._replace(multiwords=expansion.marks)
    )


def annotate(
    layers: Layers, tagged: Batch, also: tuple[str, ...], keeps_given: bool = False
) -> Batch:
    """Add the layers `also`, and drop others. `keeps_given` keeps what the input had in them."""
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
