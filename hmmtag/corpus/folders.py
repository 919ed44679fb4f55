"""Which files a folder stands for."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from hmmtag.corpus.block import Reading
from hmmtag.corpus.detect import detect
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.source import BinaryInputError, read_text, with_lf
from hmmtag.errors import InputError

PAPERWORK = (
    r"(readme|licen[cs]e|copying|copyright|notice|contents|contributing|changelog|changes|authors"
    r"|citation|manifest|makefile)([._-].*)?|stats\.xml|eval\.log|desktop\.ini|.*\.hmmtag"
)
PART = re.compile(r"(?:^|[-_.])(train|dev|test)(?=$|[-_.])")


def files_in(folder: str, reading: Reading, note: Callable[[str], None]) -> list[str]:
    """The folder's corpus files, recursively, in name order."""
    paths = list(_walk(Path(folder), note, set()))
    names = {name for path in paths for name in (path.name, path.stem)}
    kinds = {path: _kind(path, names, reading) for path in paths}
    # Beside a corpus, prose is taken for its documentation. Alone, it is the text to tag.
    has_corpus = reading.tagged or {"conllu", "slash", "penn", "trees"} & set(kinds.values())
    unwanted = {"other", "text"} if has_corpus and reading.format not in UNTAGGED else {"other"}
    if reading.format != "auto" and unwanted.issuperset(kinds.values()):
        unwanted = {"other"}  # the user knows the format better than detection does
    kept = [path for path in paths if kinds[path] not in unwanted]
    if skipped := [path.name for path in paths if kinds[path] in unwanted]:
        note(f"{folder}: skipped as not corpus files: {', '.join(skipped)}")
    if not kept:
        raise InputError(f"{folder}: no corpus files are here; name a file or its --format")
    if reading.tagged and not reading.mix_parts:
        _refuse_mixed_parts(folder, kept)
    return [str(path) for path in kept]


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
        elif path.is_dir():
            yield from _walk(path, note, seen)
        else:
            yield path


def _kind(path: Path, names: set[str], reading: Reading) -> str:
    """The file's format, or "other" for paperwork, an index of the files, or binary data."""
    if re.fullmatch(PAPERWORK, path.name.lower()) or (path.exists() and not path.is_file()):
        return "other"
    try:
        head, _ = next(read_text(os.fspath(path), reading.encoding), ("", False))
    except BinaryInputError:
        return "other"
    sample = with_lf(head[:30_000])
    firsts = re.findall(r"^[ \t]*([^\s,;]+)", sample, re.MULTILINE)[:50]
    listed = {
        first for first in firsts if first.rpartition("/")[2] in names and not first.isdigit()
    }
    if not sample.strip() or (len(listed) > 1 and 2 * len(listed) > len(firsts)):
        return "other"
    return detect(sample, reading)


def _refuse_mixed_parts(folder: str, paths: list[Path]) -> None:
    parts = {
        found[1]: path
        for path in reversed(paths)
        for name in path.relative_to(folder).parts
        if (found := PART.search(name.lower()))
    }
    if "train" in parts and len(parts) > 1:
        held_out = parts.get("test") or parts["dev"]
        raise InputError(
            f"{folder}: this folder holds both training data ({parts['train'].name}) and dev or "
            f"test data ({held_out.name}); name the files that you mean"
        )
