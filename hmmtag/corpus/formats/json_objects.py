"""The objects of a JSON file: one on each line, or all in one array."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from hmmtag.corpus.block import Block, Layout, after_last_line
from hmmtag.corpus.input.decoding import with_lf

OBJECT_START = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')
ARRAY_START = re.compile(r"\s*+\[\s*+(?=\{)")
AFTER_ITEM = re.compile(r"\s*+(?:,|\]\s*+(?:\[|\Z))\s*+")
decode = json.JSONDecoder().raw_decode


def first_object(sample: str) -> dict[str, Any]:
    """The object that the sample starts with; an empty one if it starts with none."""
    try:
        found, _ = decode(sample, sample.find("{"))
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def objects_in(block: Block) -> Iterator[tuple[int, dict[str, Any]]]:
    """The block's objects, each with its line number."""
    for number, found, _ in stream([block.without_boms()], block, block.layout.is_array):
        if isinstance(found, dict):
            yield number, found
        else:
            with block.one_sentence():
                raise block.error(number, found)


def stream(
    chunks: Iterable[str], block: Block, is_array: bool
) -> Iterator[tuple[int, dict[str, Any] | str, bool]]:
    """Each object, or else what is wrong with it; its line; and whether a chunk ends after it."""
    if is_array:
        whole = block._replace(text=with_lf("".join(chunks)))
        yield from ((number, found, False) for number, found in _array_items(whole))
        return
    number, rest = block.line, ""
    for chunk in chain(chunks, ["\n"]):
        *lines, rest = (rest + with_lf(chunk)).split("\n")
        filled = [(at, line) for at, line in enumerate(lines, number) if line.strip()]
        for at, line in filled:
            yield at, _parse(line.removeprefix("\ufeff")), at == filled[-1][0]
        number += len(lines)


def _parse(line: str) -> dict[str, Any] | str:
    try:
        found = json.loads(line)
    except (ValueError, RecursionError):
        return "this is not valid JSON; put one object on each line"
    return (
        found
        if isinstance(found, dict)
        else "this is not a JSON object; put one object on each line"
    )


def _array_items(block: Block) -> Iterator[tuple[int, dict[str, Any]]]:
    text, line, done = block.text, block.line, 0
    gap = ARRAY_START.match(text)
    while gap and gap.end() < len(text):
        line, done = line + text.count("\n", done, gap.end()), gap.end()
        try:
            found, end = decode(text, done)
        except (ValueError, RecursionError):
            break
        if not isinstance(found, dict):
            break
        yield line, found
        gap = AFTER_ITEM.match(text, end)
    if not (gap and gap.end() == len(text) and "]" in gap[0]):
        raise block.error(line, "this is not a whole JSON array of objects; is it cut short?")


def cut(text: str, layout: Layout) -> int:
    """An array is read whole."""
    return 0 if layout.is_array else after_last_line(text)
