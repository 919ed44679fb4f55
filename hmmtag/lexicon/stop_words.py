"""A stop list: a word or a lemma on each line."""

from collections.abc import Callable

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.decoding import ignore
from hmmtag.corpus.input.opening import Binary, open_input
from hmmtag.errors import InputError
from hmmtag.spelling import composed, folded


def read_stop_words(path: str, reading: ReadOptions, note: Callable[[str], None]) -> set[str]:
    """They come back folded."""
    opened = open_input(path, ReadOptions(encoding=reading.encoding), ignore, note)
    if isinstance(opened, Binary):
        raise InputError(f"{path}: this is no stop list; save it as text, with a word on each line")
    text = folded(composed("".join(chunk for chunk, _ in opened.chunks)))
    words = {" ".join(line.split()) for line in text.splitlines()} - {""}
    if not words:
        note(f"{path}: this stop list has no words")
    return words
