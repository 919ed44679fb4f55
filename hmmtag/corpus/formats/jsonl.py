"""JSON Lines: {"words": [...], "tags": [...]}, a sentence a line."""

import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import NAMED_COLUMNS, Block, Layout, ReadOptions
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats import names
from hmmtag.corpus.formats.json_objects import ARRAY_START, first_object, objects_in

UNPRINTABLE = re.compile("[\0\t\n\r\ud800-\udfff]")


def layout(sample: str, reading: ReadOptions, source: str) -> Layout:
    """`columns` has the keys of the words, of the tags, and of the layers."""
    lists = [key for key, value in first_object(sample).items() if isinstance(value, list)]

    def key(given: str | None, usual: Sequence[str], otherwise: str) -> str:
        if given and given not in NAMED_COLUMNS and not given.isdigit():
            return lists[names.chosen(given, lists, source)]
        index = names.find((given or "", otherwise, *usual), lists)
        return otherwise if index is None else lists[index]

    # A key such as "xpos" beside "tags" is a further layer.
    tags = key(reading.column, (reading.model_column or "", *names.TAG), "tags")
    keys = [key(reading.word_column, (*names.WORD, "sentence"), "words"), tags]
    layers = {name: key(None, names.LAYERS[name], "") for name in reading.also}
    layers = {name: found for name, found in layers.items() if found}
    return Layout(
        "jsonl",
        columns=(*keys, *layers.values()),
        tag_index=1,
        also=tuple(zip(layers, count(2))),
        is_array=bool(ARRAY_START.match(sample)),
    )


def read(block: Block) -> Batch:
    builder, keys = BatchBuilder(Document(block.source)), block.layout.columns
    for number, record in objects_in(block):
        with block.one_sentence():
            words = record.get(keys[0])
            if not _are_texts(words):
                raise block.error(
                    number,
                    f'"{keys[0]}" must be a list of strings, none empty or with a TAB or line '
                    "break; mend it, or name another key with --word-column or --text-column",
                )
            lists = [_beside_words(block, number, record, key) for key in keys]
            layers = {name: lists[index] for name, index in block.layout.also}
            builder.add(number, record[keys[0]], lists[1], layers=layers)
    return builder.batch()


def _beside_words(block: Block, number: int, record: dict[str, Any], key: str) -> list[str | None]:
    size, items = len(record[block.layout.columns[0]]), record.get(key)
    if items is None:
        return [None] * size
    if isinstance(items, list) and len(items) == size:
        # Some data sets number their tags.
        items = [str(item) if type(item) is int else item for item in items]
        if _are_texts([item for item in items if item is not None]):
            return items
    raise block.error(number, f'"{key}" must list a string or null for each word')


def _are_texts(items: Any) -> bool:
    return (
        isinstance(items, list)
        and all(isinstance(item, str) and item for item in items)
        and not UNPRINTABLE.search("".join(items))
    )
