"""Rewrite a corpus in another format, refusing what that format cannot hold."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block, Layout, Reading
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.corpus.formats.conllu_writer import Numbering
from hmmtag.corpus.formats.registry import Writing, read
from hmmtag.corpus.reader import layout_of
from hmmtag.errors import InputError, quoted


def convert(
    batches: Iterable[Batch], to: str, column: str | None = None, dummy_tree: bool = False
) -> Iterator[bytes]:
    """The output, in pieces. Each is read back first, to be sure that nothing is lost."""
    number, layout = Numbering(), None
    for batch in batches:
        column = column or batch.documents[0].column or column_for(batch.given_tags.values)
        writing = Writing(to, column, dummy_tree)
        text = writing.write(batch)
        reading = Reading(to, column=column if to == "conllu" else None)
        layout = layout or layout_of(text, reading, "output")
        if _read_back(text, layout) != _tagged_sentences(batch):
            raise _first_loss(batch, writing, layout)
        yield number(text.encode())


def _tagged_sentences(batch: Batch) -> list[list[tuple[str, str | None]]]:
    return batch.by_sentence(list(zip(batch.words.tolist(), batch.given_tags.tolist())))


def _read_back(text: str, layout: Layout) -> list[list[tuple[str, str | None]]]:
    try:
        batch = read(Block(text, layout, "output", 1, 0))
    except InputError:
        return []
    assert isinstance(batch, Batch)
    return _tagged_sentences(batch)


def _first_loss(batch: Batch, writing: Writing, layout: Layout) -> InputError:
    """Halves the batch until one sentence is left that does not survive."""
    while len(batch.lengths) > 1:
        middle = len(batch.lengths) // 2
        first = batch.select(range(middle))
        survives = _read_back(writing.write(first), layout) == _tagged_sentences(first)
        batch = batch.select(range(middle, len(batch.lengths))) if survives else first
    (written,) = _tagged_sentences(batch)
    echo = next(iter(_read_back(writing.write(batch), layout)), [])
    word, _ = next((a or b for a, b in zip_longest(written, echo) if a != b), written[0])
    return InputError(
        f"{batch.place(0)}: the {writing.format} format cannot hold {quoted(word)} "
        "with its tag, which would read back differently; use --to jsonl"
    )
