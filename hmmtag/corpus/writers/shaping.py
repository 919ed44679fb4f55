"""What `--tags` and `--surface` make of a tagged batch, and the words that `--only` keeps."""

import numpy as np

from hmmtag.arrays import Bools, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import CONTINUES, NO_TAG, Batch, Strings
from hmmtag.corpus.writers.base import WriteOptions

JOINER = "+"
FUSED_TAGS = {"APPR+ART": "APPRART"}  # where a tag set has a tag for the whole token, as STTS does


def shaped(batch: Batch, writing: WriteOptions) -> Batch:
    if writing.as_xpos and batch.size:
        layers = batch.layers()
        tags = layers["xpos"].mapped(lambda tag: None if tag == NO_TAG else tag)
        batch = batch._replace(tags=tags).with_layers({name: layers[name] for name in writing.also})
    return as_written(batch) if writing.surface else batch


def as_written(batch: Batch) -> Batch:
    """With an item for each written token: "zu dem" becomes "zum", with the tag ADP+DET."""
    if batch.multiwords is None:
        return batch
    continues = batch.multiwords.mapped(lambda form: form == CONTINUES or None).codes != MISSING
    first = (~continues).nonzero()[0]  # (tokens,) each one's first word, and below its last
    last = np.append(first[1:], batch.size) - 1
    longer = (last > first).nonzero()[0]
    runs = list(map(slice, first[longer].tolist(), (last[longer] + 1).tolist()))

    def joined(strings: Strings) -> Strings:
        items = strings.tolist(NO_TAG)
        together = Categorical.of([JOINER.join(items[run]) for run in runs])
        together = together.mapped(lambda tags: FUSED_TAGS.get(tags, tags))
        return strings.take(first).with_items(longer, together)

    spans = batch.spans
    return Batch(
        batch.words.overridden(batch.multiwords).take(first),
        np.bincount(owners_of(batch.lengths).take(first)),
        batch.documents,
        batch.lines,
        joined(batch.given_tags),
        texts=batch.texts,
        opens=batch.opens,
        languages=batch.languages,
        spans=None if spans is None else np.column_stack([spans[first, 0], spans[last, 1]]),
        glued=None if batch.glued is None else batch.glued.take(last),
        known=None if batch.known is None else np.logical_and.reduceat(batch.known, first),
    ).with_layers({name: joined(layer) for name, layer in batch.layers().items()})


def is_kept(batch: Batch, writing: WriteOptions) -> Bools:
    """(tokens,) A token of several words is kept for any one of their tags."""
    if not writing.only:
        return np.ones(batch.size, bool)

    def if_wanted(tag: str) -> str | None:
        parts = tag.split(JOINER) if writing.surface else []
        return None if writing.only.isdisjoint([tag, *parts]) else tag

    kept: Bools = batch.given_tags.mapped(if_wanted).codes != MISSING
    return kept
