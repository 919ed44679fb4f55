"""Writing JSON Lines: an object for each sentence."""

import json
import re
from collections.abc import Sequence

from hmmtag.arrays import Array, objects
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.printing import by_sentence, interleave
from hmmtag.errors import visible

LINE_LIKE = re.compile("[\x85\u2028\u2029\ud800-\udfff]")
encode = json.JSONEncoder(ensure_ascii=False).encode


class JsonlWriter(Writer):
    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        if not batch.size:
            return b""
        return _write(batch, writing.names_files).encode()


def _write(batch: Batch, names_files: bool) -> str:
    def lists(*columns: Array | str) -> list[str]:
        return [f"[{items}]" for items in by_sentence(batch, ", ", *columns)]

    fields = {
        "words": lists(_strings(batch.words)),
        "tags": lists(_strings(batch.given_tags)),
    }
    for name, layer in batch.layers().items():
        fields["lemmas" if name == "lemma" else name] = lists(_strings(layer))
    if batch.known is not None:
        fields["known"] = lists(objects(["false", "true"]).take(batch.known))
    if batch.spans is not None:
        template = "\n".join(lists(objects(["[%d, %d]"]).repeat(batch.size)))
        fields["spans"] = (template % tuple(batch.spans.ravel().tolist())).split("\n")
    if batch.nbest is not None:
        fields["nbest"] = [
            as_json([{"tags": tags, "log_prob": log_prob} for tags, log_prob in paths])
            for paths in batch.nbest
        ]
    if batch.probs is not None:
        insides = probabilities.as_json(batch.probs, list(map(as_json, batch.probs.names)))
        fields["probs"] = [
            "null" if text.startswith("[{}") else text for text in lists("{", insides, "}")
        ]
    if batch.languages:
        fields["language"] = list(map(as_json, batch.languages))
    first = batch.documents[0]
    if names_files:
        fields["file"] = [as_json(visible(one.source)) for one in batch.documents]
    if first.row is not None:
        fields["row"] = [str(one.row) for one in batch.documents]
    if any(one.id is not None for one in batch.documents):
        fields["id"] = [as_json(one.id) for one in batch.documents]
    if first.text_column is not None:
        fields["column"] = [as_json(one.text_column) for one in batch.documents]
    if any(one.kept for one in batch.documents):
        fields["columns"] = [as_json(one.kept) for one in batch.documents]
    columns: list[Array | str] = []
    for key, values in fields.items():
        columns += [f', "{key}": ' if columns else f'{{"{key}": ', objects(values)]
    return interleave(*columns, "}\n")


def _strings(strings: Strings) -> Array:
    return Categorical(list(map(as_json, strings.values)), strings.codes).array("null")


def as_json(value: object) -> str:
    text = encode(value)
    # Some readers of JSON Lines take these for line ends, and a lone surrogate has no UTF-8.
    return text if text.isascii() else LINE_LIKE.sub(lambda mark: json.dumps(mark[0])[1:-1], text)
