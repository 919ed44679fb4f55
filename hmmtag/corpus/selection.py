"""The stage that keeps the sentences that --where asks for, and gives them their fields."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.metadata import (
    ALL,
    BUILT_IN,
    Metadata,
    as_text,
    doc_of,
    fields_of,
    key_of,
    names_in,
    rows_for,
)
from hmmtag.errors import OptionError, quoted
from hmmtag.languages import UNDETERMINED
from hmmtag.spelling import composed

SHOWN, SHOWN_FIELDS = 5, 30  # in a message


class Condition(NamedTuple):
    field: str
    values: frozenset[str]
    is_wanted: bool  # false for !=

    @staticmethod
    def parse(typed: str) -> "Condition":
        field, equals, values = composed(typed).partition("=")
        if not (equals and field.strip(" !")):
            raise OptionError(
                f"--where {quoted(typed)} is no condition; write FIELD=VALUE, or FIELD!=VALUE"
            )
        # A value may have a comma in it, so the list counts as one value too.
        listed = frozenset(value.strip() for value in [values, *values.split(",")])
        return Condition(field.removesuffix("!"), listed, not field.endswith("!"))


class Census:
    """What a selection has met, for the checks and notes that need the whole input."""

    def __init__(self) -> None:
        self.fields = dict.fromkeys(BUILT_IN)  # in the order in which they were met
        self.unmet: dict[str, None] | None = None  # the fields asked for that no text has had
        self.values: dict[str, None] = {}  # some that the conditions' fields had
        self.used_rows: set[str] = set()  # of the metadata
        self.lacking: dict[object, str] = {}  # the texts with no row there, and their names
        self.sentences = self.kept = 0

    def add(self, other: "Census") -> None:
        self.fields |= other.fields
        if other.unmet is not None:
            names = other.unmet if self.unmet is None else self.unmet
            self.unmet = {name: None for name in names if name in other.unmet}
        self.values = dict.fromkeys([*self.values, *other.values][: 2 * SHOWN])
        self.used_rows |= other.used_rows
        self.lacking |= other.lacking
        self.sentences += other.sentences
        self.kept += other.kept

    def check(self) -> None:
        for name in self.unmet or ():
            raise OptionError(
                f"no text has a field {quoted(name)}; give one of "
                f"{_some(self.fields, SHOWN_FIELDS)}, or add it with --metadata"
            )


class Selection(NamedTuple):
    conditions: tuple[Condition, ...] = ()
    metadata: Metadata = {}  # noqa: RUF012 (it is never changed)
    kept: tuple[str, ...] = ()  # the fields to write, as they were typed
    language_field: str | None = None  # the one that gives each text's language

    def __bool__(self) -> bool:
        return any(self)

    @property
    def named(self) -> tuple[str, ...]:
        others = [self.language_field] if self.language_field else []
        return (*self.kept, *(one.field for one in self.conditions), *others)

    def kept_names(self, block: Block, document: Callable[[], Document]) -> list[str]:
        """`all` stands for a table's columns, or else for what this text and the metadata have."""
        columns = _columns(block)
        if (names := names_in(self.kept, columns)) != [ALL]:
            return names
        listed = next(iter(self.metadata.values()), ())
        return list(dict.fromkeys(columns or [*map(key_of, document().fields), *listed]))

    def __call__(self, batch: Batch, block: Block, language: str | None, census: Census) -> Batch:
        """`language` names the model that will tag the batch, which was read from the block."""
        if not (self and batch.size):
            return batch
        own, columns = Census(), _columns(block)
        tests = [(key_of(names_in([one.field], columns)[0]), one) for one in self.conditions]
        languages = [one or UNDETERMINED for one in batch.languages or ()]
        models: list[str | None] = [*languages] or [language] * len(batch.lengths)
        documents: list[Document] = []
        passing: list[int] = []
        latest = None
        for number, origin in enumerate(zip(batch.documents, models)):
            if origin != latest:  # most sentences are from where the one before was
                latest, fields = origin, fields_of(*origin, self.metadata)
                document = self._with_kept(origin[0], fields, block)
                self._count(document, fields, own)
                passes = all(_holds(one, key, fields, own) for key, one in tests)
            documents.append(document)
            passing += [number] * passes
        own.fields |= dict.fromkeys(next(iter(self.metadata.values()), ()))
        asked = names_in(self.named, columns)
        own.unmet = {name: None for name in asked if key_of(name) not in (ALL, *own.fields)}
        own.sentences, own.kept = len(documents), len(passing)
        census.add(own)
        batch = batch._replace(documents=documents)
        return batch if own.kept == own.sentences else batch.select(passing)

    def with_rows(self, block: Block) -> Block:
        """A table's rows that have no words get their fields too, unless rows are being chosen."""
        if not (self and block.prose and block.prose.rows):
            return block
        rows = [
            self._with_kept(row, fields_of(row, None, self.metadata), block)
            for row in (() if self.conditions else block.prose.rows)
        ]
        return block._replace(prose=block.prose._replace(rows=rows))

    def _with_kept(self, document: Document, fields: dict[str, Any], block: Block) -> Document:
        names = self.kept_names(block, lambda: document) if self.kept else ()
        # Two columns whose names differ in case alone share a key, but each keeps its own cell.
        listed = next(iter(self.metadata.values()), ())
        own = {name: cell for name, cell in document.fields.items() if key_of(name) not in listed}
        kept = {name: own.get(name, fields.get(key_of(name))) for name in names}
        return document._replace(kept=kept)

    def _count(self, document: Document, fields: dict[str, Any], census: Census) -> None:
        census.fields |= dict.fromkeys(fields)
        if self.metadata:
            census.used_rows.update(rows := rows_for(document, self.metadata))
            if not rows:
                census.lacking[document.text] = doc_of(document)

    def notes(self, census: Census) -> Iterator[str]:
        if census.lacking:
            names = _some(census.lacking.values())
            yield f"texts with no row in the metadata: {len(census.lacking):,} ({names})"
        if unused := [key for key in self.metadata if key not in census.used_rows]:
            yield f"rows of the metadata that name no text: {len(unused):,} ({_some(unused)})"
        if self.conditions:
            values = f"; the texts have {_some(census.values)}" if not census.kept else ""
            yield f"--where kept {census.kept:,} of {census.sentences:,} sentences{values}"


def _columns(block: Block) -> tuple[str, ...]:
    return block.layout.table.columns if block.layout.table else ()


def _holds(condition: Condition, key: str, fields: dict[str, Any], census: Census) -> bool:
    value = composed(as_text(fields.get(key))).strip()
    if len(census.values) <= SHOWN:
        census.values[f"{key}={value}"] = None
    return (value in condition.values) == condition.is_wanted


def _some(names: Iterable[str], most: int = SHOWN) -> str:
    listed = list(names)
    return ", ".join(map(quoted, listed[:most])) + ", ..." * (len(listed) > most)
