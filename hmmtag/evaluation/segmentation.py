"""Scores from raw text, where the words and sentences are the tagger's own. They are `udeval`'s."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints, ints, offsets_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block, Layout, ReadOptions
from hmmtag.corpus.detect.decision import layout_of
from hmmtag.corpus.formats.registry import FORMATS
from hmmtag.errors import InputError
from hmmtag.pipeline.annotating import analyse
from hmmtag.pipeline.batching import batch_of, for_model
from hmmtag.pipeline.search import Search
from hmmtag.segmentation.tokens import visible_part
from hmmtag.storage.model_file import LoadedModel


class Places(NamedTuple):
    """Where a batch's words are in its text, counted in visible characters."""

    words: list[str]  # in lower case
    stop: Ints  # (tokens,) where each word's written token ends
    is_multiword: Bools  # (tokens,)
    sentences: set[tuple[int, int]]  # starts and stops


def raw_scores(loaded: LoadedModel, gold: Batch, search: Search) -> dict[str, float]:
    """F1 for words, sentences and tags, with each paragraph's sentences run together."""
    gap = "" if loaded.segmenter.tokeniser.by_character else " "
    text = gap.join(_texts(gold)).replace("\n", "\n\n")
    # The text takes the road of a user's file, so a format that is mistaken shows in the scores.
    layout = layout_of(text, for_model(ReadOptions(tagged=False), loaded), "the raw text")
    block = Block(text, layout if layout.format in FORMATS else Layout("text"), "the raw text")
    system = analyse(loaded, batch_of(block, loaded.segmenter, user_words=search.words), search)
    ours, theirs = _places(gold), _places(system)
    pairs = list(_align(ours, theirs))
    right, predicted = gold.given_tags.tolist(), system.given_tags.tolist()
    words, sentences = gold.size + system.size, len(ours.sentences) + len(theirs.sentences)
    return {
        "words": 2 * len(pairs) / words,
        "sentences": 2 * len(ours.sentences & theirs.sentences) / sentences,
        "tags": 2 * sum(right[one] == predicted[other] for one, other in pairs) / words,
    }


def _written(batch: Batch) -> list[str]:
    """(tokens,) each word's written token; empty for the later words of a multiword token."""
    forms = batch.words.overridden(batch.multiwords) if batch.multiwords else batch.words
    return forms.mapped(visible_part).tolist()


def _texts(gold: Batch) -> Iterator[str]:
    texts = gold.texts or [None] * len(gold.lengths)
    for sentence, (text, forms) in enumerate(zip(texts, gold.by_sentence(_written(gold)))):
        if text is None:
            raise InputError(
                f"{gold.place(sentence)}: this sentence has no `# text` comment; "
                "give CoNLL-U that has them, or drop --raw"
            )
        if visible_part(text) != "".join(forms):
            raise InputError(
                f"{gold.place(sentence)}: this sentence's `# text` is not its words; "
                "mend it, or drop --raw"
            )
        yield text


def _places(batch: Batch) -> Places:
    stop = offsets_of(ints(map(len, _written(batch))))[1:]
    ends = stop[batch.last_tokens].tolist()
    marks = batch.multiwords or Categorical.sparse(batch.size, {})
    words = batch.words.mapped(str.lower).tolist()
    return Places(words, stop, marks.codes != MISSING, set(zip([0, *ends], ends)))


def _align(ours: Places, theirs: Places) -> Iterator[tuple[int, int]]:
    """Pairs of words: those with one span, and around multiword tokens those with one form."""
    shared = np.intersect1d(ours.stop, theirs.stop)  # where both have a token's end
    our_stops, their_stops = (
        np.searchsorted(one.stop, shared, "right").tolist() for one in (ours, theirs)
    )
    start = other_start = 0
    for stop, other_stop in zip(our_stops, their_stops):
        if stop - start == 1 == other_stop - other_start:
            yield start, other_start
        elif (
            ours.is_multiword[start:stop].any() or theirs.is_multiword[other_start:other_stop].any()
        ):
            matcher = SequenceMatcher(
                None, ours.words[start:stop], theirs.words[other_start:other_stop]
            )
            for at, other_at, size in matcher.get_matching_blocks():
                yield from ((start + at + n, other_start + other_at + n) for n in range(size))
        start, other_start = stop, other_stop
