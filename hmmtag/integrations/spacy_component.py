"""A spaCy pipeline component: `nlp.add_pipe("hmmtag", config={"model": "en"})`.

spaCy finds it by entry point. Nothing else in hmmtag imports this file.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from hmmtag.corpus.batch import Document
from hmmtag.corpus.formats.names import UD_TAGS
from hmmtag.corpus.prose import Prose
from hmmtag.tagger import Tagger, load, model_of


class Component:
    """Sets `pos_` (and `morph`) from a UPOS model, and `tag_` from any other."""

    def __init__(self, model: str) -> None:
        self._source = model
        self._tagger: Tagger | None = None

    @property
    def tagger(self) -> Tagger:
        # Loaded late: a saved pipeline brings its own copy, and the first file may be gone.
        self._tagger = self._tagger or load(self._source)
        return self._tagger

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        tagger = self.tagger
        is_upos = UD_TAGS.issuperset(tag.partition("|")[0] for tag in tagger.tags)
        for batch in minibatch(docs, batch_size):
            sentences = [tokens for doc in batch for tokens in self._sentences(doc)]
            tagged = tagger.tag_sents([token.text for token in tokens] for tokens in sentences)
            for tokens, pairs in zip(sentences, tagged):
                for token, (_, tag) in zip(tokens, pairs):
                    _set_tag(token, tag, is_upos)
            for token in (token for doc in batch for token in doc if token.is_space):
                _set_tag(token, "SPACE" if is_upos else "_SP", is_upos)
            yield from batch

    def _sentences(self, doc: Doc) -> Iterator[list[Any]]:
        """By the pipeline's sentence boundaries, or else by hmmtag's."""
        spans = doc.sents if doc.has_annotation("SENT_START") else self._own_sentences(doc)
        return ([token for token in span if not token.is_space] for span in spans)

    def _own_sentences(self, doc: Doc) -> Iterator[Any]:
        batch = model_of(self.tagger).segmenter(Prose(doc.text, Document()))
        ends = [] if batch.spans is None else batch.spans[batch.last_tokens, 1].tolist()
        stops = np.searchsorted([token.idx for token in doc], ends).tolist()
        return (doc[start:stop] for start, stop in pairwise([0, *stops[:-1], len(doc)]))

    def to_disk(self, path: Path, exclude: object = ()) -> None:
        Path(path).mkdir(exist_ok=True)
        self.tagger.save(Path(path) / "model.hmmtag")

    def from_disk(self, path: Path, exclude: object = ()) -> "Component":
        self._tagger = load(Path(path) / "model.hmmtag")
        return self


def _set_tag(token: Any, tag: str, is_upos: bool) -> None:
    if not is_upos:
        token.tag_ = tag
        return
    token.pos_, _, features = tag.partition("|")
    if features:
        token.set_morph(features)


@Language.factory("hmmtag", default_config={"model": "en"})  # type: ignore[untyped-decorator]
def make_component(nlp: Language, name: str, model: str) -> Component:
    return Component(model)
