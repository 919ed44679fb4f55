"""The user's own words, which a tagger obeys: those of `--dictionary` and of `tag --lexicon`.

Both fix a word's tags and lemmas. A dictionary's words also stay whole, and match in capitals.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from hmmtag.cache import BoundedCache
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.formats.word_rows import plain
from hmmtag.errors import InputError, OptionError, nearest, quoted
from hmmtag.lexicon.files import NOTHING, LexiconFile, RowColumns
from hmmtag.lexicon.trie import Trie
from hmmtag.spelling import composed, folded, has_one_spelling, lowered, other_spellings

# A word's lemma under each of its tags. NOTHING stands for any tag, and for the model's own lemma.
Entry: TypeAlias = dict[str, str]
Entries: TypeAlias = dict[str, Entry]  # by word
# Under `--tags xpos`, an entry may name one of the language's own tags. It then lists that, after
# this prefix, beside the main tags that go with it.
OWN = "xpos\t"
OwnTags: TypeAlias = Mapping[str, Iterable[str]]
TAGGED = re.compile(
    r"(?P<word>.{0,200}?\S) *(?P<mark>[ /_])(?P<tag>[A-Z][^\sa-z/]*+)"
    r"(?: ++(?P<lemma>\S[^\sA-Z]*+))?"
)


class UserWords:
    def __init__(self, lexicon: Entries, dictionary: Entries) -> None:
        self.lexicon, self.dictionary = lexicon, dictionary
        self._found = BoundedCache(self._find)

    def __bool__(self) -> bool:
        return bool(self.lexicon or self.dictionary)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the entries, and not what was worked out from them."""
        return UserWords, (self.lexicon, self.dictionary)

    @property
    def entry(self) -> Callable[[str], Entry | None]:
        """Gives the entry that applies to a word, if any does."""
        return self._found.__getitem__

    def _find(self, word: str) -> Entry | None:
        return self.in_dictionary(word) or self.lexicon.get(_spelling_in(self.lexicon, word))

    def in_dictionary(self, word: str) -> Entry | None:
        return self.dictionary.get(self.as_listed(word))

    def as_listed(self, word: str) -> str:
        """The dictionary's word that applies to this one; empty if none does."""
        listed = _spelling_in(self.dictionary, word)
        return listed if listed or word.islower() else _spelling_in(self.dictionary, lowered(word))

    def own_tags(self, word: str) -> tuple[str, ...] | None:
        """The XPOS tags that the word may take, if the dictionary says."""
        return tuple(key[len(OWN) :] for key in self.entry(word) or () if OWN in key) or None

    @cached_property
    def has_lemmas(self) -> bool:
        entries = (*self.lexicon.values(), *self.dictionary.values())
        return any(lemma != NOTHING for entry in entries for lemma in entry.values())

    @cached_property
    def all_words(self) -> Trie | None:
        """The dictionary's words, folded."""
        return _trie_of(self.dictionary)

    @cached_property
    def words_with_gaps(self) -> Trie | None:
        """Those that have more than letters in them, and so may span several tokens."""
        return _trie_of(word for word in self.dictionary if not word.isalpha())


def _spelling_in(entries: Entries, word: str) -> str:
    if word in entries or not entries or has_one_spelling(word):
        return word if word in entries else ""
    return next((other for other in other_spellings(word) if other in entries), "")


def _trie_of(words: Iterable[str]) -> Trie | None:
    """A text may have its accents apart from their letters."""
    text = folded("\n".join(words))
    spellings = {*text.split("\n"), *unicodedata.normalize("NFD", text).split("\n")}
    return Trie.of(sorted(spellings)) if text else None


def read_lexicon(path: str, reading: ReadOptions, note: Callable[[str], None]) -> Entries:
    """It may be another tagger's, so a row is skipped if the model lacks its tag."""
    file, tags, entries = LexiconFile(path, reading, note), reading.model_tags, Entries()
    for rows in file:
        for word, tag, lemma, line in zip(rows.words, rows.pos, rows.lemmas, rows.lines):
            if tag == NOTHING or (tags and tag not in tags):
                file.skip(line, f"the model has no tag {quoted(tag)}")
            else:
                entries.setdefault(word, {}).setdefault(tag, lemma)
    file.report(bool(entries))
    return entries


def read_dictionary(
    path: str, reading: ReadOptions, note: Callable[[str], None], own_tags: OwnTags
) -> Entries:
    """Of two rows for one word and tag, the later wins."""
    known = reading.model_tags.union(own_tags)
    file = LexiconFile(path, reading._replace(model_tags=known), note, takes_bare_words=True)
    entries = Entries()
    for rows in file:
        for (word, tag, lemma), line in zip(_with_tags_parted(rows, known), rows.lines):
            if tag != NOTHING and tag not in known:
                raise InputError(f"{file.name}:{line}: {_no_such_tag(tag, known)}")
            keys = [OWN + tag, *own_tags[tag]] if tag in own_tags else [tag]
            entry = entries.setdefault(" ".join(plain(word).split()), {})
            entry.update(dict.fromkeys(keys, plain(lemma)))
    file.report(bool(entries))
    return entries


def _with_tags_parted(rows: RowColumns, known: frozenset[str]) -> Iterator[tuple[str, str, str]]:
    """Each row's word, tag and lemma. A row of one cell may be "word TAG lemma", or "word/TAG"."""
    cells = list(zip(rows.words, rows.pos, rows.lemmas))
    found = [
        TAGGED.fullmatch(word) if tag == lemma == NOTHING else None for word, tag, lemma in cells
    ]
    tagged = [one if one and one["tag"] in known else None for one in found]
    # "Malcolm X" is a phrase, unless nearly all rows end in a tag.
    is_usual = len(cells) > 2 and sum(map(bool, tagged)) > 0.8 * len(cells)
    for row, one in zip(cells, tagged):
        if one and (is_usual or len(one["tag"]) > 1 or one["mark"] != " "):
            yield one["word"], one["tag"], one["lemma"] or NOTHING
        else:
            yield row


def lexicon_from(given: Any, reading: ReadOptions, note: Callable[[str], None]) -> Entries:
    """From a Python caller's path, or mapping from a word to its tag or tags."""
    if isinstance(given, str | os.PathLike):
        return read_lexicon(os.fspath(given), reading, note)
    entries = {}
    for word, tags in _items(given, "lexicon"):
        entries[word] = dict.fromkeys([tags] if isinstance(tags, str) else tags, NOTHING)
        if not entries[word] or not reading.model_tags.issuperset(entries[word]):
            raise OptionError(
                f"the lexicon gives {quoted(word)} no tag, or a foreign one; see tagger.tags"
            )
    return entries


def dictionary_from(given: Any, reading: ReadOptions, note: Callable[[str], None]) -> Entries:
    """From a Python caller's path, or mapping from a word to its "tag" and "lemma"."""
    if isinstance(given, str | os.PathLike):
        return read_dictionary(os.fspath(given), reading, note, {})
    entries = {}
    for word, fields in _items(given, "dictionary"):
        match {"tag": None, "lemma": None, **fields} if isinstance(fields, Mapping) else fields:
            case {"tag": str() | list() | None as tags, "lemma": str() | None as lemma, **rest} if (
                not rest
            ):
                tags = [tags] if isinstance(tags, str) else tags or []
            case _:
                raise OptionError(
                    f'the dictionary must give {quoted(word)} a "tag", a "lemma" or {{}}'
                )
        for tag in tags:
            if tag not in reading.model_tags:
                raise OptionError(
                    f"the dictionary's {quoted(word)}: {_no_such_tag(str(tag), reading.model_tags)}"
                )
        entries[composed(" ".join(word.split()))] = dict.fromkeys(
            tags or [NOTHING], lemma or NOTHING
        )
    return entries


def _items(given: Any, name: str) -> Iterable[tuple[str, Any]]:
    if given is None:
        return ()
    if not hasattr(given, "items") or not all(isinstance(word, str) for word, _ in given.items()):
        raise OptionError(f"{name} takes a path, or a mapping whose keys are words")
    return ((word, value) for word, value in given.items() if word.strip())


def _no_such_tag(tag: str, tags: frozenset[str]) -> str:
    return (
        f"the model has no tag {quoted(tag)}; the nearest is {quoted(nearest(tag, sorted(tags)))}"
    )
