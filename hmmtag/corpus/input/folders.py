"""Which files a folder stands for."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.detect.decision import Start, format_of, is_tagged
from hmmtag.corpus.formats.registry import DOCUMENTS, UNTAGGED
from hmmtag.corpus.input.decoding import ignore, read_text, with_lf
from hmmtag.corpus.input.source import BinaryInputError, DocumentError
from hmmtag.errors import HmmtagError, InputError

# Files that describe a corpus and are no part of it. A text may well be called authors.txt, so most
# of these names count only in capitals.
# The pattern's last two parts are for backups, and for the lock files of Word and Excel.
PAPERWORK = re.compile(
    r"(README|LICEN[CS]E|COPYING|NOTICE|CONTENTS|CONTRIBUTING|CHANGELOG|[Rr]eadme)(\.(md|txt|rst))?"
    r"|AUTHORS|Makefile|stats\.xml|eval\.log|desktop\.ini|.*\.bak[0-9]*|~\$.*"
)
PART = re.compile(r"(?:^|[-_.])(train|dev|test)(?=$|[-_.])")
TEXT_SUFFIXES = (".txt", ".conllu", ".csv", ".tsv", ".jsonl")
# How the outputs start that are no corpus: a page, TEI, and a frequency list.
OUR_FRAMES = (
    r'(?s).{0,200}<meta name="generator" content="hmmtag">'
    r'|.*?<(?:(\w+:)?w pos=|application ident="hmmtag")'
    r"|(word|lemma)\ttag\t[\w\t]*count\ttexts\n"
)
SHOWN = 20  # a note lists at most this many names


def files_in(folder: str, reading: ReadOptions, note: Callable[[str], None]) -> list[str]:
    """The files to read, recursively, in name order."""
    paths = list(_walk(Path(folder), note, set()))
    names = {name for path in paths for name in (path.name, path.stem)}
    kinds = {path: _kind(path, names, reading) for path in paths}
    unwanted = {"other"}
    # Where a tagged corpus is wanted, prose beside it is taken for its documentation.
    has_corpus = reading.tagged or (
        reading.tagged is None and {"conllu", "slash", "penn", "trees"} & set(kinds.values())
    )
    if has_corpus and reading.format not in UNTAGGED:
        unwanted = {"other", "document", "text", *DOCUMENTS}
    if reading.format != "auto" and unwanted.issuperset(kinds.values()):
        unwanted = {"other"}  # the user knows the format better than detection does
    kept = [path for path in paths if kinds[path] not in unwanted]
    if skipped := [path for path in paths if kinds[path] in unwanted]:
        kind = "corpus" if has_corpus else "text"
        note(f"{folder}: skipped {len(skipped):,} as not {kind} files: {listed_names(skipped)}")
    if not kept:
        raise InputError(f"{folder}: no corpus files are here; name a file or its --format")
    return [str(path) for path in _wanted_part(folder, kept, reading.part, note)]


def is_tagged_or_empty(path: str, reading: ReadOptions) -> bool:
    """As the outputs of `tag` and `convert` are, bar lines of lemmas."""
    try:
        head, _ = next(read_text(path, None), ("", False))
        sample = with_lf(head[:30_000])
        by_content = ReadOptions(model_tags=reading.model_tags, tagged=None)
        return (
            not sample.strip()
            or bool(re.match(OUR_FRAMES, sample))
            or is_tagged(sample, by_content)
        )
    except HmmtagError:
        return False


def _walk(folder: Path, note: Callable[[str], None], seen: set[Path]) -> Iterator[Path]:
    if folder.resolve() in seen:  # a link back up the tree
        return
    seen.add(folder.resolve())
    try:
        entries = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError as error:
        raise InputError(f"{folder}: cannot read it: {error.strerror}; check the path") from error
    for path in entries:
        if path.name.startswith((".", "__MACOSX")):
            note(f"{path}: skipped as hidden")
        elif path.name == "not-to-release" and path.is_dir():
            note(f"{path}: skipped, as a treebank keeps its working files there")
        elif path.is_dir():
            yield from _walk(path, note, seen)
        else:
            yield path


def _kind(path: Path, names: set[str], reading: ReadOptions) -> str:
    """The file's format, or "other" for paperwork, an index of the files, or binary data."""
    if PAPERWORK.fullmatch(path.name) or (path.exists() and not path.is_file()):
        return "other"
    try:
        head, _ = next(read_text(os.fspath(path), reading.encoding), ("", False))
    except DocumentError:
        return "document"
    except InputError as error:  # reading it will report the fault
        is_data = isinstance(error, BinaryInputError) and path.suffix not in TEXT_SUFFIXES
        return "other" if is_data or path.suffix == ".hmmtag" else "unreadable"
    if reading.tagged is False:
        return "text"
    sample = with_lf(head[:30_000])
    firsts = re.findall(r"^[ \t]*([^\s,;]+)", sample, re.MULTILINE)[:50]
    listed = {
        first for first in firsts if first.rpartition("/")[2] in names and not first.isdigit()
    }
    if not sample.strip() or (len(listed) > 1 and 2 * len(listed) > len(firsts)):
        return "other"
    try:
        return format_of(Start(sample, sample, reading, path.name, ignore))
    except HmmtagError:
        return "unreadable"


def _wanted_part(
    folder: str, paths: list[Path], wanted: str | None, note: Callable[[str], None]
) -> list[Path]:
    """Of a treebank's train, dev and test files, those that the command is for."""
    parts = {
        path: PART.findall(path.relative_to(folder).as_posix().lower().replace("/", "."))[:1]
        for path in paths
    }
    found = {part for named in parts.values() for part in named}
    if not wanted or len(found) < 2:
        return paths
    if wanted not in found:
        raise InputError(
            f"{folder}: this folder has {' and '.join(sorted(found))} files, but no {wanted} file; "
            "name the files that you mean"
        )
    kept = [path for path in paths if parts[path] == [wanted]]
    others = [path for path in paths if parts[path] != [wanted]]
    note(f"{folder}: taking {listed_names(kept)}, and not {listed_names(others)}")
    return kept


def listed_names(paths: list[Path]) -> str:
    return ", ".join(path.name for path in paths[:SHOWN]) + ", ..." * (len(paths) > SHOWN)
