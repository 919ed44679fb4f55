"""`hmmtag.table`: from a column of texts to the columns of a data frame."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from hmmtag.arrays import owners_of
from hmmtag.corpus.batch import LAYERS, NO_TAG, Batch
from hmmtag.corpus.prose import Prose
from hmmtag.corpus.query.patterns import Pattern, parsed
from hmmtag.corpus.writers.printing import joined_runs
from hmmtag.errors import OptionError
from hmmtag.files import PathLike
from hmmtag.languages import MIXED, bundled_name
from hmmtag.pipeline.answering import with_both_tags, with_languages
from hmmtag.pipeline.batching import segment
from hmmtag.pipeline.search import Search
from hmmtag.storage.packed_layers import checked_layers
from hmmtag.tagger import Also, Tagger, load, model_of
from hmmtag.texts import Text, groups_of


def table(
    texts: Iterable[Text],
    model: Tagger | PathLike = "en",
    *,
    also: Also = None,
    pattern: str | None = None,
    dictionary: PathLike | Mapping[str, Mapping[str, Any]] | None = None,
) -> dict[str, list[Any]]:
    """Equally long lists, with an item for each word, or for each match of a pattern.

    `model` is a `Tagger`, a model's name or path, or "mixed". Texts and their sentences are
    numbered from 0.
    """
    query, is_mixed = None if pattern is None else parsed(pattern), model == MIXED
    # The English model has all of UD's tags and all layers, so it stands in for the checks.
    tagger = model if isinstance(model, Tagger) else load("en" if is_mixed else model)
    shown, loaded = tagger._layers(checked_layers(also)), model_of(tagger)
    wanted = {*shown, *(query.layers if query else ())}
    layers = tuple(name for name in LAYERS if name in wanted and name in loaded.layers.names)
    if query:
        query.check_tags(tagger.tags)
        for name in query.tested.intersection(LAYERS) - {*layers, loaded.column}:
            raise OptionError(f"the pattern tests {name}, which this model lacks; use another")
    search = Search(words=tagger._user_words(None, dictionary))
    tag = _mixed(search, layers) if is_mixed else _with(tagger, search, layers)
    language = bundled_name(model) if isinstance(model, str) else None

    names = ["text", "sentence", "word", "tag", *shown, "start", "end", *["language"] * is_mixed]
    columns: dict[str, list[Any]] = {name: [] for name in names}
    for group in groups_of(texts):
        for batch in filter(lambda batch: batch.size, map(tag, group.contents)):
            if query and query.has_noun_phrase:
                batch = with_languages(batch, language)
            for name, values in _columns(with_both_tags(batch, wanted), query, names).items():
                columns[name] += values
    # In each group, the texts of prose came before those that are lists of words.
    order = np.argsort(columns["text"], kind="stable").tolist()
    return {name: [values[at] for at in order] for name, values in columns.items()}


def _with(
    tagger: Tagger, search: Search, layers: tuple[str, ...]
) -> Callable[[Batch | Prose], Batch]:
    segmenter = model_of(tagger).segmenter
    return lambda text: tagger._tag_batch(segment(text, segmenter, search.words), search, layers)


def _mixed(search: Search, layers: tuple[str, ...]) -> Callable[[Batch | Prose], Batch]:
    from hmmtag.pipeline.language_sorting import LanguageSorter
    from hmmtag.pipeline.mixed import Models

    sorter, models = LanguageSorter(), Models()

    def tag(content: Batch | Prose) -> Batch:
        batch = models.segment(content, sorter.languages_in(content), search.words)
        return models.analyse(batch, search, layers, keeps_tokens=True)

    return tag


def _columns(batch: Batch, pattern: Pattern | None, names: list[str]) -> dict[str, list[Any]]:
    tokens = np.arange(batch.size)
    starts, stops = pattern.matches(batch) if pattern else (tokens, tokens + 1)
    sentence = owners_of(batch.lengths).take(starts)
    text = np.array([document.row for document in batch.documents]) - 1  # (sentences,)
    first_of_text = np.searchsorted(text, text)
    strings = {"word": batch.words, "tag": batch.given_tags, **batch.layers()}
    columns = {
        name: joined_runs(column, starts, stops).tolist(NO_TAG)
        for name, column in strings.items()
        if name in names
    }
    columns["text"] = text.take(sentence).tolist()
    columns["sentence"] = (sentence - first_of_text.take(sentence)).tolist()
    spans, none = batch.spans, [None] * len(starts)
    columns["start"] = none if spans is None else spans[starts, 0].tolist()
    columns["end"] = none if spans is None else spans[stops - 1, 1].tolist()
    if "language" in names and batch.languages:
        columns["language"] = [batch.languages[at] for at in sentence.tolist()]
    return columns
