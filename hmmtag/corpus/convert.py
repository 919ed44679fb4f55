"""Rewrite a corpus in another format, refusing what that format cannot hold."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from hmmtag.corpus.block import Block, Reading
from hmmtag.corpus.formats import conllu
from hmmtag.corpus.formats.registry import Numbering, Writing, parse
from hmmtag.corpus.reader import layout_of
from hmmtag.corpus.sentence import Sentence, batched
from hmmtag.errors import InputError, quoted
from hmmtag.segmentation.tokeniser import Tokeniser


def column_for(tags: Iterable[str | None]) -> str:
    """The CoNLL-U column for tags that came from elsewhere."""
    return "upos" if conllu.UD_TAGS.issuperset(filter(None, tags)) else "xpos"


def convert(
    sentences: Iterable[Sentence], to: str, column: str | None = None, dummy_tree: bool = False
) -> Iterator[bytes]:
    """The output, in pieces. Each is read back first, to be sure that nothing is lost."""
    number, layout = Numbering(), None
    for batch in batched(sentences):
        column = column or batch[0].column or column_for(t for s in batch for t in s.tag_list())
        text = number(Writing(to, column, dummy_tree).write(batch).encode()).decode()
        reading = Reading(to, column=column if to == "conllu" else None)
        layout = layout or layout_of(text, reading, "output")
        echoes = parse(Block(text, layout, "output", 1, 0), Tokeniser())
        for sentence in batch:
            try:
                echo = next(echoes, Sentence([]))
            except InputError:
                echo = Sentence([])
            _check_same(sentence, echo, to)
        yield text.encode()


def _check_same(sentence: Sentence, echo: Sentence, to: str) -> None:
    pairs = zip_longest(zip(sentence.words, sentence.tag_list()), zip(echo.words, echo.tag_list()))
    for written, read in pairs:
        if written != read:
            raise InputError(
                f"{sentence.place}: the {to} format cannot hold {quoted((written or read)[0])} "
                "with its tag, which would read back differently; use --to jsonl"
            )
