"""JSON Lines: {"words": [...], "tags": [...]}, a sentence a line."""

import json
import re
from typing import Any

from hmmtag.arrays import Array, objects
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Document, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats import probabilities
from hmmtag.corpus.formats.printing import by_sentence, interleaved

UNPRINTABLE = re.compile("[\0\t\n\r\ud800-\udfff]")
LINE_LIKE = re.compile("[\x85\u2028\u2029]")
encode = json.JSONEncoder(ensure_ascii=False).encode


def read(block: Block) -> Batch:
    builder = BatchBuilder(Document(block.source))
    for number, line in block.lines():
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            raise block.error(
                number, "this is not valid JSON; put one object on each line"
            ) from None
        if not isinstance(record, dict):
            raise block.error(number, "this is not a JSON object; put one object on each line")
        words = record.get("words")
        if not _are_texts(words):
            raise block.error(
                number, '"words" must be a list of strings, none empty or with a TAB or line break'
            )
        tags = record.get("tags")
        if tags is not None:
            fits = isinstance(tags, list) and len(tags) == len(record["words"])
            if not fits or not _are_texts([tag for tag in tags if tag is not None]):
                raise block.error(number, '"tags" must list a string or null for each word')
        builder.add(number, record["words"], tags)
    return builder.batch()


def _are_texts(items: Any) -> bool:
    return (
        isinstance(items, list)
        and all(isinstance(item, str) and item for item in items)
        and not UNPRINTABLE.search("".join(items))
    )


def write(batch: Batch) -> str:
    def lists(*columns: Array | str) -> list[str]:
        return [f"[{items}]" for items in by_sentence(batch, ", ", *columns)]

    fields = {
        "words": lists(_strings(batch.words)),
        "tags": lists(_strings(batch.given_tags)),
    }
    if batch.known is not None:
        fields["known"] = lists(objects(["false", "true"]).take(batch.known))
    if batch.spans is not None:
        template = "\n".join(lists(objects(["[%d, %d]"]).repeat(batch.size)))
        fields["spans"] = (template % tuple(batch.spans.ravel().tolist())).split("\n")
    if batch.nbest is not None:
        fields["nbest"] = [
            _encoded([{"tags": tags, "log_prob": log_prob} for tags, log_prob in paths])
            for paths in batch.nbest
        ]
    if batch.probs is not None:
        insides = probabilities.as_json(batch.probs, list(map(_encoded, batch.probs.names)))
        fields["probs"] = [
            "null" if text.startswith("[{}") else text for text in lists("{", insides, "}")
        ]
    columns: list[Array | str] = []
    for key, values in fields.items():
        columns += [f', "{key}": ' if columns else f'{{"{key}": ', objects(values)]
    return interleaved(*columns, "}\n")


def _strings(strings: Strings) -> Array:
    return Categorical(list(map(_encoded, strings.values)), strings.codes).array("null")


def _encoded(value: object) -> str:
    text = encode(value)
    # Some readers of JSON Lines take these for line ends.
    return text if text.isascii() else LINE_LIKE.sub(lambda mark: json.dumps(mark[0])[1:-1], text)
