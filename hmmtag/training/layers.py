"""Learn lemmas, XPOS and features beside the main tags."""

from collections import Counter

from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.errors import InputError, OptionError
from hmmtag.models.morphology import JOINED, Morphology, joint_tags
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.models.words.lemmas import Lemmatiser
from hmmtag.storage.layers import ALL, Layers
from hmmtag.storage.model_file import LoadedModel

NO_LEMMA = (None, "_", "<unknown>")  # the last is TreeTagger's


def layers_to_read(also: tuple[str, ...], base: LoadedModel | None) -> tuple[str, ...]:
    """An update keeps the model's layers, so that it equals training on both corpora."""
    if base is None:
        return LAYERS if ALL in also else also
    if set(also) - {*base.layers.names, ALL} or (also and not base.layers.names):
        raise OptionError("--update keeps the model's layers; drop --also, or train afresh")
    return base.layers.names


class LayerTraining:
    """Watches the corpus go by. `base` is a model that the corpus adds to."""

    def __init__(self, also: tuple[str, ...], base: LoadedModel | None) -> None:
        self._also, self._wanted = also, layers_to_read(also, base)
        self._lemmas: Counter[tuple[str, str, str]] = Counter()
        self._joint = CountsBuilder()
        if base and "lemma" in self._wanted:
            self._lemmas.update(base.layers.lemmatiser.counts)
        if base and set(JOINED) & set(self._wanted):
            self._joint.add_counts(base.layers.morphology.hmm.training_counts.labelled)

    def observe(self, batch: Batch, column: str | None) -> None:
        """The main tags come from `column`, which is therefore no layer."""
        own = (column or "").split("+")
        for name in set(own) & set(self._also):
            raise OptionError(f"the tags are already from {name}; leave it out of --also")
        layers = batch.layers()
        batch = batch.with_layers(
            {name: layers[name] for name in self._wanted if name in layers and name not in own}
        )
        if batch.lemma:
            rows = zip(batch.words.tolist(), batch.given_tags.tolist(), batch.lemma.tolist())
            self._lemmas.update(row for row in rows if row[1] and row[2] not in NO_LEMMA)
        if joint := joint_tags(batch):
            self._joint.add_batch(batch._replace(tags=joint))

    def layers(self, seed: int, name: str) -> Layers:
        """`name` is the corpus's, for errors."""
        counts = self._joint.counts()
        layers = Layers.of(
            Lemmatiser(dict(sorted(self._lemmas.items()))) if self._lemmas else None,
            Morphology.estimate(counts, seed) if counts.words else None,
        )
        for layer in self._also:
            if layer not in layers.names and not (layer == ALL and layers.names):
                lacked = "lemma, xpos or feats" if layer == ALL else layer
                raise InputError(
                    f"{name}: this corpus has no {lacked} column with anything in it; drop that "
                    "from --also, or give CoNLL-U that fills it, or rows of word, tag and lemma"
                )
        return layers
