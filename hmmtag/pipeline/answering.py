"""Getting a batch ready for `search` and `count`. A tagged corpus stands as it is."""

from collections.abc import Collection

from hmmtag.corpus.batch import NO_TAG, Batch
from hmmtag.corpus.formats.names import UD_TAGS

ENOUGH_WORDS = 500  # to tell a language by


def filled_layers(batch: Batch) -> set[str]:
    return {name for name, layer in batch.layers().items() if set(layer.values) - {NO_TAG}}


def with_both_tags(batch: Batch, layers: Collection[str]) -> Batch:
    """Words that have only the language's own tags answer to them as `tag` and as `xpos`."""
    lacks_xpos = "xpos" in layers and "xpos" not in filled_layers(batch)
    if lacks_xpos and not UD_TAGS.issuperset(one.split("|")[0] for one in batch.given_tags.values):
        return batch._replace(xpos=batch.tags)
    return batch


def with_languages(batch: Batch, language: str | None) -> Batch:
    """`NP` needs each sentence's language. If nothing names that, the words show it."""
    if batch.languages or not batch.size:
        return batch
    named = [language or one.fields.get("lang") for one in batch.documents]
    if not all(named):
        from hmmtag.pipeline.language_id import identify

        guess = identify(batch.words.values[code] for code in batch.words.codes[:ENOUGH_WORDS])
        named = [one or (guess.model if guess else None) for one in named]
    return batch._replace(languages=named)
