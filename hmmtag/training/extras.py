"""What training may be given beside the corpus and the method's options."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.input.decoding import ignore
from hmmtag.corpus.prose import Prose
from hmmtag.models.base import Model
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_lexicon import StoredLexicon


class Extras(NamedTuple):
    column: str | None = None
    base: LoadedModel | None = None  # a model whose counts the corpus adds to
    dev_accuracy: Callable[[Model], float] | None = None
    also: tuple[str, ...] = ()
    abbreviations: Iterable[str] = ()
    unlabelled: Iterable[Batch | Prose] | None = None
    lexicon: StoredLexicon | None = None
    warn: Callable[[str], None] = ignore
    silver: Iterable[Batch] | None = None  # text that another tagger has tagged
    weight: int = 1  # how many times each sentence counts

    @property
    def has_text(self) -> bool:
        return self.unlabelled is not None or self.silver is not None
