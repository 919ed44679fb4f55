"""From the sources that a user names, files or models, to one lexicon."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import InputError, ModelError, OptionError
from hmmtag.files import PathLike
from hmmtag.languages import bundled_name
from hmmtag.lexicon.building import LexiconBuilder
from hmmtag.lexicon.files import LexiconFile, RowColumns
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_lexicon import StoredLexicon

ROWS_AT_ONCE = 100_000
# A source has almost no word in common with the corpus if they share under this much of the
# corpus's words, and of its own rows. Short words are not counted, since any two languages
# share many by chance.
LEAST_OF_CORPUS, LEAST_OF_SOURCE = 0.15, 0.02
SHORT_WORD = 4


def checked_sources(sources: PathLike | Iterable[PathLike] | None) -> list[str]:
    """From a Python caller's argument."""
    listed = [sources] if isinstance(sources, str | os.PathLike) else sources or []
    is_list = isinstance(listed, Iterable) and not hasattr(listed, "keys")
    names = list(listed) if is_list else [None]
    if not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError("lexicon takes a path, a model's name, or a list of these")
    return [os.fspath(name) for name in names if name is not None]


def learn_lexicon(
    sources: Sequence[str],
    base: LoadedModel | None,
    encoding: str | None,
    warn: Callable[[str], None],
) -> StoredLexicon | None:
    """The sources in order, after the lexicon of a model that is being updated."""
    if sources and base and base.segmenter.word_finder:
        raise OptionError(
            "--update cannot teach this model to find words with a new lexicon; train afresh"
        )
    opened = [(name, _open(name, encoding, warn)) for name in sources]
    if base and base.lexicon:
        opened.insert(0, ("the model's lexicon", base.lexicon))
    if not opened:
        return None
    if len(opened) == 1 and isinstance(lexicon := opened[0][1], StoredLexicon):
        lexicon.source_names = list(sources) * lexicon.source_count
        return lexicon

    builder, names = LexiconBuilder(), []
    for name, source in opened:
        if isinstance(source, StoredLexicon):
            for number in range(source.source_count):
                builder.add_source(_rows_of(source, number))
                names.append(name)
            continue
        parts = iter(source)
        if first := next(parts, None):
            builder.add_source(chain([first], parts))
        source.report(first is not None)
        names.append(source.name)
    lexicon = StoredLexicon.of(builder.tables(), builder.form_count)
    lexicon.source_names = names
    return lexicon


def _open(
    name: str, encoding: str | None, warn: Callable[[str], None]
) -> StoredLexicon | LexiconFile:
    is_bundled = bundled_name(name) is not None and not Path(name).is_file()
    if not is_bundled and not locations.is_model(name):
        return LexiconFile(name, ReadOptions(encoding=encoding), warn)
    lexicon = locations.load(name).lexicon
    if lexicon is None:
        raise ModelError(f"{name}: this model has no lexicon to lend; name a list of word forms")
    return lexicon


def _rows_of(lexicon: StoredLexicon, source: int) -> Iterator[RowColumns]:
    rows = lexicon.tables.rows(source)
    while part := list(islice(rows, ROWS_AT_ONCE)):
        yield RowColumns(*map(list, zip(*part)))


def check_overlap(lexicon: StoredLexicon, words: list[str], warn: Callable[[str], None]) -> None:
    """Warn of a source that is probably of another language, or was misread."""
    if not lexicon.source_names:  # an update that only keeps the model's own lexicon
        return
    long_words = [word for word in words if len(word.encode(errors="replace")) > SHORT_WORD]
    matches = lexicon.matches(long_words, by_last_part=False)
    shared: dict[str, set[int]] = {name: set() for name in lexicon.source_names}
    for word, label_set in zip(matches.word.tolist(), matches.label_set.tolist()):
        shared[lexicon.source_names[lexicon.labels_in(label_set)[0].source]].add(word)
    sizes = lexicon.tables.rows_per_source()
    for name, common in shared.items():
        rows = sum(size for size, other in zip(sizes, lexicon.source_names) if other == name)
        if len(common) < min(LEAST_OF_CORPUS * len(long_words), LEAST_OF_SOURCE * rows):
            warn(
                f"{name}: this lexicon shares almost no word with the corpus ({len(common):,} of "
                f"{len(long_words):,} longer words), so little can be learned from it; "
                "check its language and its columns"
            )
