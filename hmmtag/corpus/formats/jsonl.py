"""JSON Lines: {"words": [...], "tags": [...]}, a sentence a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from hmmtag.corpus.block import Block
from hmmtag.corpus.sentence import NO_TAG, Sentence

UNPRINTABLE = re.compile("[\0\t\n\r\ud800-\udfff]")
LINE_LIKE = re.compile("[\x85\u2028\u2029]")
encode = json.JSONEncoder(ensure_ascii=False).encode


def parse(block: Block) -> Iterator[Sentence]:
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
            tags = [None if tag == NO_TAG else tag for tag in tags]
        if words:
            yield Sentence(words, tags, block.source, number)


def _are_texts(items: Any) -> bool:
    return (
        isinstance(items, list)
        and all(isinstance(item, str) and item for item in items)
        and not UNPRINTABLE.search("".join(items))
    )


def write(sentence: Sentence) -> str:
    record: dict[str, Any] = {"words": sentence.words, "tags": sentence.tag_list()}
    if sentence.known is not None:
        record["known"] = sentence.known
    if sentence.spans is not None:
        record["spans"] = sentence.spans
    if sentence.nbest is not None:
        record["nbest"] = [{"tags": tags, "log_prob": score} for tags, score in sentence.nbest]
    line = encode(record)
    if sentence.probs is not None:
        probs = "[{" + "}, {".join(sentence.probs) + "}]" if sentence.probs else "null"
        line = f'{line[:-1]}, "probs": {probs}}}'
    # Some readers of JSON Lines take these for line ends.
    return (
        line if line.isascii() else LINE_LIKE.sub(lambda mark: json.dumps(mark[0])[1:-1], line)
    ) + "\n"
