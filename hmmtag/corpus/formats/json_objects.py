"""The objects of a JSON file: one on each line, or all in one array."""

import json
import re
from collections.abc import Iterator
from typing import Any

from hmmtag.corpus.block import Block, Layout, after_last_line

ARRAY_START = re.compile(r"\s*+\[\s*+(?=\{)")
AFTER_ITEM = re.compile(r"\s*+(?:,|\]\s*+(?:\[|\Z))\s*+")
decode = json.JSONDecoder().raw_decode


def first_object(sample: str) -> dict[str, Any]:
    """Empty if the sample starts with none."""
    try:
        found, _ = decode(sample, sample.find("{"))
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def objects_in(block: Block) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each with its line number."""
    if block.layout.is_array:
        yield from _array_items(block)
        return
    for number, line in block.lines():
        found = None
        if line.strip():
            with block.one_sentence():
                found = _parsed(block, number, line)
        if found is not None:
            yield number, found


def _parsed(block: Block, number: int, line: str) -> dict[str, Any]:
    try:
        found = json.loads(line)
    except (ValueError, RecursionError):
        raise block.error(number, "this is not valid JSON; put one object on each line") from None
    if not isinstance(found, dict):
        raise block.error(number, "this is not a JSON object; put one object on each line")
    return found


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
