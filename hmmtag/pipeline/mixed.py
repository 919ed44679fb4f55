"""For `-m mixed`: segment and tag each language of a batch with its own model."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints, code_points, offsets_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Probabilities, Strings, check_lengths
from hmmtag.corpus.block import Languages
from hmmtag.corpus.prose import Prose
from hmmtag.lexicon.files import NOTHING
from hmmtag.lexicon.user_words import UserWords
from hmmtag.pipeline.annotating import analyse, with_users_lemmas
from hmmtag.pipeline.search import Search
from hmmtag.segmentation.segmenter import Segmenter, Words, batch_from
from hmmtag.segmentation.tokens import BREAK, Tokens
from hmmtag.storage.locations import bundled
from hmmtag.storage.model_file import LoadedModel

FOREIGN_TAG = "X"


class Models(NamedTuple):
    """The model for each language: the user's own, or else the bundled one."""

    own: Mapping[str, LoadedModel] = {}

    def of(self, language: str) -> LoadedModel:
        return self.own.get(language) or bundled(language)

    def segment(
        self, content: Batch | Prose, texts: Languages, user_words: UserWords | None
    ) -> Batch:
        if not texts:
            return Batch.of([])
        starts, languages = map(list, zip(*texts))
        if isinstance(content, Batch):
            return check_lengths(content._replace(languages=languages))
        parts = [
            (self.of(name).segmenter if name else Segmenter()).words(prose, user_words)
            for name, prose in _each_alone(content, np.array(starts), languages)
        ]
        words = _in_order(parts)
        first = words.tokens.start[np.roll(words.tokens.gap, 1) == BREAK]
        languages = [languages[at] for at in (np.searchsorted(starts, first, "right") - 1).tolist()]
        return check_lengths(batch_from(content, words)._replace(languages=languages))

    def analyse(
        self, batch: Batch, search: Search, also: tuple[str, ...], keeps_tokens: bool
    ) -> Batch:
        """A layer that a language's model lacks is "_" there."""
        if not batch.languages:
            return batch
        names, codes = Categorical.of([name or "" for name in batch.languages])
        parts = []
        for number, name in enumerate(names):
            part = batch.select((codes == number).nonzero()[0])
            if name:
                layers = tuple(layer for layer in also if layer in self.of(name).layers.names)
                part = analyse(self.of(name), part, search, layers, keeps_tokens)
                found = part.layers()
            else:
                part = _as_foreign(part, search)
                found = {"lemma": with_users_lemmas(part.words, part, search.words)}
            filled = {one: found.get(one) or _all(part, NO_TAG) for one in also}
            parts.append(part.with_layers(filled))
        return Batch.joined(parts).select(np.argsort(np.argsort(codes, kind="stable")))


def _each_alone(
    prose: Prose, starts: Ints, languages: list[str | None]
) -> Iterator[tuple[str | None, Prose]]:
    """The prose for each language, with the others blanked out, so that all places stay true."""
    codes, sizes = code_points(prose.text), np.diff(starts[1:], prepend=0, append=len(prose.text))
    blanks = np.where(codes == ord("\n"), codes, ord(" ")).astype(codes.dtype)
    given = [excerpt for excerpt in prose.excerpts or () if excerpt.token]
    for name in dict.fromkeys(languages):
        is_kept = np.repeat([language == name for language in languages], sizes)
        text = np.where(is_kept, codes, blanks).tobytes().decode("utf-32-le", "surrogatepass")
        yield name, prose._replace(text=text, excerpts=[one for one in given if is_kept[one.at]])


def _in_order(parts: list[Words]) -> Words:
    columns = zip(*(part.tokens[1:-1] for part in parts))
    start, *others = map(np.concatenate, columns)
    order = np.argsort(start, kind="stable")
    words = Categorical.joined([part.tokens.words for part in parts])
    multiwords = Categorical.joined(
        [part.multiwords or Categorical.sparse(len(part.tokens.gap), {}) for part in parts]
    )
    stop, line, gap, classes = (column.take(order) for column in others)
    return Words(
        Tokens(words.take(order), start.take(order), stop, line, gap, classes),
        multiwords.take(order) if multiwords.values else None,
        np.concatenate([part.run_starts for part in parts]),
    )


def _as_foreign(batch: Batch, search: Search) -> Batch:
    """No model can choose among the tags that the user lists for a word, so it gets the first."""

    def tag_of(word: str) -> str:
        listed = (tag for tag in search.words.entry(word) or () if tag != NOTHING)
        return next(listed, FOREIGN_TAG)

    tags, ones = search.with_kept(batch, batch.words.mapped(tag_of)), np.ones(batch.size, int)
    probs = Probabilities(tags.values, offsets_of(ones), tags.codes, ones.astype(float))
    return batch._replace(
        tags=tags,
        known=ones == 0 if search.known else None,
        probs=probs if search.probs else None,
        nbest=[[(one, 0.0)] for one in batch.by_sentence(tags.tolist())] if search.nbest else None,
    )


def _all(batch: Batch, value: str) -> Strings:
    return Categorical([value], np.zeros(batch.size, int))
