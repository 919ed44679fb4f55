"""Where each line is a sentence, a line with no words gets an answer too, so no row shifts."""

import json
from collections.abc import Sequence
from typing import Any

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.errors import visible


def with_blank_lines(
    piece: Any, batch: Batch, blocks: Sequence[Block], writing: WriteOptions
) -> Any:
    if writing.format not in ("slash", "jsonl", "lemmas", "vertical", "conllu"):
        return piece
    if writing.is_selective or writing.per_text or writing.question:  # their lines are others
        return piece
    # CoNLL-U has no empty sentence, so there only a program that is waiting gets an answer.
    asking = [
        one for one in blocks if one.answers and not (writing.format == "conllu" and one.text)
    ]
    if sum(len(block.answers) for block in asking) in (0, len(batch.lengths)):
        return piece
    if not any(block.text for block in asking):
        return piece + b"".join(_answer(one, writing) * len(one.answers) for one in asking)
    end = b"\n\n" if writing.format == "vertical" or writing.nbest else b"\n"
    end = b"\n" if writing.format == "jsonl" else end
    places = zip((one.source for one in batch.documents), batch.lines.tolist())
    written: dict[object, bytes] = {}
    for place, text in zip(places, piece.split(end)):  # a correction may have split a line
        written[place] = written.get(place, b"") + text + end
    return b"".join(
        written[place] if (place := (block.source, line)) in written else blank
        for block in asking
        for blank in [_answer(block, writing)]
        for line in block.answers
    )


def _answer(block: Block, writing: WriteOptions) -> bytes:
    if writing.format != "jsonl":
        return b"\n"
    lists = ["words", "tags", *("lemmas" if one == "lemma" else one for one in writing.also)]
    lists += ["known", *["spans"] * (block.layout.format == "lines")]
    lists += ["nbest"] * writing.nbest + ["probs"] * writing.probs
    record: dict[str, object] = {key: [] for key in lists}
    record |= {"language": None} if writing.is_mixed else {}
    record |= {"file": visible(block.source)} if writing.names_files else {}
    return json.dumps(record).encode() + b"\n"
