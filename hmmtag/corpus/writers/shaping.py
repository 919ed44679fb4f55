"""What `--tags` and `--surface` make of a tagged batch, and the words that are written."""

import numpy as np

from hmmtag.arrays import Bools, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import CONTINUES, NO_TAG, Batch, Strings
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.spelling import composed, folded

JOINER = "+"
FUSED_TAGS = {"APPR+ART": "APPRART"}  # where a tag set has a tag for the whole token, as STTS does


def shaped(batch: Batch, writing: WriteOptions) -> Batch:
    if writing.as_xpos and batch.size and writing.format != "html":  # a page saves both tags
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


def lemmas_or_words(batch: Batch) -> Strings:
    lemmas = batch.lemma and batch.lemma.mapped(lambda lemma: None if lemma == NO_TAG else lemma)
    return (batch.words.overridden(lemmas) if lemmas else batch.words).mapped(composed)


def is_kept(batch: Batch, writing: WriteOptions) -> Bools:
    """(tokens,) A token of several words has each of their tags."""

    def is_wanted(tag: str) -> bool:
        tags = [tag, *tag.split(JOINER) * writing.surface]
        is_listed = not writing.only or not writing.only.isdisjoint(tags)
        return is_listed and writing.excepted.isdisjoint(tags)

    tags = batch.given_tags
    kept: Bools = np.array([*map(is_wanted, tags.values), not writing.only]).take(tags.codes)
    for column in filter(None, (batch.words, batch.lemma)) if writing.stop_words else ():
        is_stop = [folded(composed(value)) in writing.stop_words for value in column.values]
        kept &= ~np.array([*is_stop, False]).take(column.codes)
    return kept
