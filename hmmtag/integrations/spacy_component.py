"""A spaCy pipeline component: `nlp.add_pipe("hmmtag", config={"model": "en"})`.

spaCy finds it by entry point. Nothing else in hmmtag imports this file.
"""

import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.util import minibatch

from hmmtag.corpus.batch import Document
from hmmtag.corpus.formats.names import UD_TAGS
from hmmtag.corpus.input.decoding import with_lf
from hmmtag.corpus.prose import Prose
from hmmtag.languages import bundled_name
from hmmtag.lexicon.user_words import UserWords
from hmmtag.storage.model_file import from_bytes, to_bytes
from hmmtag.tagger import Tagger, load, model_of
from hmmtag.texts import Token

ATTRIBUTES = ("pos", "tag", "morph", "lemma")
DICTIONARY = "dictionary.json"


class Component:
    """Sets `pos_` (and `morph`) from a UPOS model, and `tag_` from any other."""

    def __init__(
        self,
        model: str,
        also: list[str] | str | None = None,
        overwrite: bool = True,
        dictionary: Any = None,
    ) -> None:
        self._source, self._also, self._overwrite = model, also, overwrite
        self._dictionary = dictionary
        self._tagger: Tagger | None = None

    @property
    def tagger(self) -> Tagger:
        # Loaded late: a saved pipeline brings its own copy, and the first file may be gone.
        self._tagger = self._tagger or load(self._source)
        return self._tagger

    @cached_property
    def _words(self) -> UserWords:
        return self.tagger._user_words(None, self._dictionary)

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        tags = self.tagger.tags
        is_upos = UD_TAGS.issuperset(tag.partition("|")[0] for tag in tags)
        has_feats = is_upos and any("|" in tag for tag in tags)
        for batch in minibatch(docs, batch_size):
            sentences = [tokens for doc in batch for tokens in self._sentences(doc) if tokens]
            words = ([token.text for token in tokens] for tokens in sentences)
            documents = self.tagger._annotate(words, self._also, False, self._words)
            for tokens, (found,) in zip(sentences, documents):
                for token, ours in zip(tokens, found):
                    self._set(token, _attributes(ours, is_upos, has_feats))
            for token in (token for doc in batch for token in doc if token.is_space):
                self._set(token, {"pos": "SPACE"} if is_upos else {"tag": "_SP"})
            yield from batch

    def _set(self, token: Any, values: dict[str, str]) -> None:
        if self._overwrite and token.pos and values.get("pos", token.pos_) != token.pos_:
            token.set_morph(None)  # those features were of another part of speech
        for name, value in values.items():
            if name == "morph":
                if self._overwrite or not token.has_morph():
                    token.set_morph(value)
            elif self._overwrite or not getattr(token, name):
                setattr(token, f"{name}_", value)

    def _sentences(self, doc: Doc) -> Iterator[list[Any]]:
        """By the pipeline's sentence boundaries. If it has none, it gets hmmtag's."""
        if not doc.has_annotation("SENT_START"):
            self._set_sentence_starts(doc)
        return ([token for token in span if not token.is_space] for span in doc.sents)

    def _set_sentence_starts(self, doc: Doc) -> None:
        text = with_lf(doc.text, keep_length=True)
        batch = model_of(self.tagger).segmenter(Prose(text, Document()))
        first_words = batch.last_tokens[:-1] + 1
        starts = [] if batch.spans is None else batch.spans[first_words, 0].tolist()
        is_start = np.full(len(doc) + 1, -1)  # spaCy's numbers: 1 for a start, and -1 for none
        is_start[[0, *np.searchsorted([token.idx for token in doc], starts)]] = 1
        doc.from_array(["SENT_START"], is_start[:-1].astype(np.uint64))

    def score(self, examples: Iterable[Any], **_: object) -> dict[str, Any]:
        """For `nlp.evaluate`: `pos_acc` and its like."""
        examples = list(examples)
        scores = Scorer.score_token_attr(examples, "morph", getter=lambda token, _: token.morph.key)
        for name in ("pos", "tag", "lemma"):
            scores |= Scorer.score_token_attr(examples, name)
        return dict(scores)

    def to_bytes(self, exclude: object = ()) -> bytes:
        return to_bytes(model_of(self.tagger))

    def from_bytes(self, content: bytes, exclude: object = ()) -> "Component":
        self._tagger = Tagger(from_bytes(content, "the pipeline's model"))
        return self

    def to_disk(self, path: Path, exclude: object = ()) -> None:
        Path(path).mkdir(exist_ok=True)
        self.tagger.save(Path(path) / "model.hmmtag")
        if self._dictionary:  # the file that it was read from may not go with the pipeline
            (Path(path) / DICTIONARY).write_text(json.dumps(self._words.dictionary), "utf-8")

    def from_disk(self, path: Path, exclude: object = ()) -> "Component":
        self._tagger = load(Path(path) / "model.hmmtag")
        if self._dictionary and (Path(path) / DICTIONARY).exists():
            self._words = UserWords({}, json.loads((Path(path) / DICTIONARY).read_text("utf-8")))
        return self


def _attributes(token: Token, is_upos: bool, has_feats: bool) -> dict[str, str]:
    """By spaCy's names. `has_feats` says that the model's tags are UPOS and features."""
    pos, _, feats = token.tag.partition("|")
    values = {
        "pos": pos if is_upos else None,
        "tag": token.xpos if is_upos else token.tag,
        "morph": feats if has_feats else token.feats,
        "lemma": token.lemma,
    }
    return {name: value for name, value in values.items() if value is not None}


def _model_for(language: str) -> str:
    """A pipeline of no language, or of one that is not bundled, has always got English."""
    return bundled_name(language) or "en"


@Language.factory(  # type: ignore[untyped-decorator]
    "hmmtag",
    default_config={"model": None, "also": None, "overwrite": True, "dictionary": None},
    assigns=[f"token.{name}" for name in (*ATTRIBUTES, "is_sent_start")],
    default_score_weights={"pos_acc": 1.0, "tag_acc": None, "morph_acc": None, "lemma_acc": None},
)
def make_component(
    nlp: Language,
    name: str,
    model: str | None,
    also: list[str] | str | None = None,
    overwrite: bool = True,
    dictionary: Any = None,
) -> Component:
    return Component(model or _model_for(nlp.lang), also, overwrite, dictionary)
