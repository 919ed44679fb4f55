"""A lexicon as a part of a model file. It stays packed until a word is looked up in it."""

from typing import Self

from hmmtag.lexicon.lookup import Lexicon
from hmmtag.lexicon.tables import LexiconTables
from hmmtag.storage import container


class StoredLexicon(Lexicon):
    def __init__(self, packed: container.Packed, form_count: int, name: str) -> None:
        """`name` is the model's, for errors."""
        super().__init__(self._restore, form_count)
        self.packed, self._name = packed, name
        self.source_names: list[str] = []  # known only while training, for warnings

    @classmethod
    def of(cls, tables: LexiconTables, form_count: int) -> Self:
        return cls(container.pack(tables.fields(), level=9), form_count, "the lexicon")

    def _restore(self) -> LexiconTables:
        with container.reporting_damage(self._name):
            return LexiconTables.restore(container.unpack(self.packed, self._name).fields)
