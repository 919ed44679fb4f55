"""The first two stages, read and segment: from blocks of input to batches."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.batch import DOCUMENT, Batch, Document, check_lengths
from hmmtag.corpus.block import Block, ReadOptions
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.prose import Prose, ProseBuilder
from hmmtag.lexicon.user_words import UserWords
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.storage.model_file import LoadedModel

if TYPE_CHECKING:
    from hmmtag.pipeline.mixed import Models

# The least characters in a batch. Small batches waste time in numpy's calls, large ones memory.
BATCH, CONLLU_BATCH = 150_000, 2_000_000
SHORT = 20_000  # characters in a file


def for_model(reading: ReadOptions, loaded: LoadedModel | None) -> ReadOptions:
    """With what the model shows of how to read."""
    if loaded is None:
        return reading
    return reading._replace(
        model_column=loaded.column,
        model_tags=frozenset(loaded.model.tags),
        count_tokens=loaded.segmenter.count_tokens,
        knows=loaded.segmenter.vocabulary.knows,
        symbols=not loaded.model.takes_any_word,
    )


def group_blocks(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """Small files that are laid out alike share a batch. None waits for input that has paused."""
    group: list[Block] = []
    size = 0
    for block in blocks:
        if group and block.layout != group[-1].layout:
            yield group
            group, size = [], 0
        group.append(block)
        size += len(block.text)
        if block.idle or size >= (CONLLU_BATCH if block.layout.format == "conllu" else BATCH):
            yield group
            group, size = [], 0
    if group:
        yield group


def batch_of(
    block: Block,
    segmenter: Segmenter,
    marks_files: bool = False,
    user_words: UserWords | None = None,
    models: "Models | None" = None,
) -> Batch:
    """Raw text always has its start marked in `opens`, and any other with `marks_files`."""
    if models:
        batch = models.segment(read(block), block.languages or (), user_words)
    else:
        batch = segment(read(block), segmenter, user_words)
    if marks_files and batch.opens is None:
        is_first = np.arange(len(batch.lengths)) + block.offset == 0
        batch = batch._replace(opens=DOCUMENT * is_first)
    return batch


def is_short_prose(block: Block) -> bool:
    """Whether it is the start of a file that is better segmented together with others."""
    is_prose = block.layout.format == "text" and block.prose is None and block.languages is None
    return is_prose and not block.offset and len(block.text) < SHORT


def joined_prose(blocks: list[Block]) -> Prose:
    builder = ProseBuilder(Document(), 0)
    for block in blocks:
        document, start = Document(block.source), 0
        for number, line in enumerate(block.text.split("\n"), 1):
            builder.add(line, start, start + len(line), number, document)
            builder.separate("\n")
            start += len(line) + 1
        builder.separate("\n")
    return builder.prose()


def segment(
    content: Batch | Prose, segmenter: Segmenter, user_words: UserWords | None = None
) -> Batch:
    return check_lengths(content if isinstance(content, Batch) else segmenter(content, user_words))


def batches_of(
    blocks: Iterable[Block], segmenter: Segmenter | None = None, user_words: UserWords | None = None
) -> Iterator[Batch]:
    """A batch for each block that has any words."""
    segmenter = segmenter or Segmenter()
    batches = (batch_of(block, segmenter, user_words=user_words) for block in blocks)
    return (batch for batch in batches if batch.size)
