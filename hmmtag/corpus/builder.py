"""Making a batch one sentence at a time, and taking one apart again."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hmmtag.arrays import as_ints
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import CONTINUES, NO_TAG, Batch, Document, Rows, Strings


class Sentence(NamedTuple):
    """One sentence out of a batch, for a Python caller who may hand it back."""

    document: Document
    line: int
    words: list[str]
    tags: list[str | None]
    details: Mapping[str, Any] = {}  # further arguments of `BatchBuilder.add`


class BatchBuilder:
    def __init__(self, document: Document) -> None:
        self.document = document  # the sentences that are added next belong to this
        self.words: list[str] = []
        self._tags: list[str | None] = []
        self._lengths: list[int] = []
        self._lines: list[int] = []
        self._documents: list[Document] = []
        self._rows: list[Rows] = []
        self._texts: list[str | None] = []
        self._layers: dict[str, list[str | None]] = {}
        self._multiwords: dict[int, str] = {}
        self._also_right: dict[int, str] = {}

    def add(
        self,
        line: int,
        words: Sequence[str],
        tags: Sequence[str | None] | None = None,
        *,
        multiwords: Mapping[int, str] | None = None,
        also_right: Mapping[int, str] | None = None,
        rows: Rows | None = None,
        text: str | None = None,
        layers: Mapping[str, Sequence[str | None]] | None = None,
    ) -> None:
        """The mappings go by position in the sentence. A sentence with no words is left out."""
        if not words:
            return
        start = len(self.words)
        self.words += words
        self._tags += tags or [None] * len(words)
        self._lengths.append(len(words))
        self._lines.append(line)
        self._documents.append(self.document)
        self._texts.append(text)
        for name, values in (layers or {}).items():
            layer = self._layers.setdefault(name, [])
            layer += [*[None] * (start - len(layer)), *values]
        if rows:
            self._rows.append(rows)
        if multiwords:
            self._multiwords |= {start + position: form for position, form in multiwords.items()}
        if also_right:
            self._also_right |= {start + position: tags for position, tags in also_right.items()}

    def add_sentence(self, sentence: Sentence) -> None:
        self.document = sentence.document
        self.add(sentence.line, sentence.words, sentence.tags, **sentence.details)

    def batch(self) -> Batch:
        size = len(self.words)
        layers = {
            name: Categorical.of(values + [None] * (size - len(values)))
            for name, values in self._layers.items()
        }
        return Batch(
            Categorical.of(self.words),
            as_ints(self._lengths),
            self._documents,
            as_ints(self._lines),
            Categorical.of(self._tags).mapped(lambda tag: None if tag == NO_TAG else tag),
            multiwords=self._sparse(self._multiwords),
            also_right=self._sparse(self._also_right),
            rows=self._rows or None,
            texts=self._texts if any(self._texts) else None,
        ).with_layers(layers)

    def _sparse(self, given: Mapping[int, str]) -> Strings | None:
        return Categorical.sparse(len(self.words), given) if given else None


def multiword(start: int, stop: int, form: str) -> dict[int, str]:
    """The marks for one written token that stands for words[start:stop]."""
    return dict.fromkeys(range(start, stop), CONTINUES) | {start: form}


def sentences_of(batch: Batch) -> Iterator[Sentence]:
    details: list[dict[str, Any]] = [{} for _ in batch.lengths]
    for name in ("multiwords", "also_right"):
        strings = getattr(batch, name)
        for arguments, values in zip(
            details, batch.by_sentence(strings.tolist()) if strings else ()
        ):
            arguments[name] = {at: value for at, value in enumerate(values) if value is not None}
    for arguments, text in zip(details, batch.texts or ()):
        arguments["text"] = text
    for name, layer in batch.layers().items():
        for arguments, values in zip(details, batch.by_sentence(layer.tolist())):
            arguments.setdefault("layers", {})[name] = values
    words, tags = (batch.by_sentence(one.tolist()) for one in (batch.words, batch.given_tags))
    return map(Sentence, batch.documents, batch.lines.tolist(), words, tags, details)
