"""The model file: what it holds, where it is found, and how it is replaced."""

import os
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from hmmtag.corpus.block import checked_column
from hmmtag.corpus.convert import column_for
from hmmtag.corpus.habits import Habits
from hmmtag.corpus.tokeniser import Tokeniser
from hmmtag.errors import HmmtagError, ModelError, OptionError
from hmmtag.files import PathLike, atomic_write
from hmmtag.models import archive
from hmmtag.models.archive import Fields, require
from hmmtag.models.base import Model
from hmmtag.models.counts import Counts
from hmmtag.models.options import choose
from hmmtag.version import __version__

BUNDLED = ("en", "en-penn")
# Imported on demand, which keeps start-up short. A new method is a class and a row here.
CLASSES = {
    "hmm": "hmm.Hmm",
    "tnt": "hmm.Hmm",
    "baseline": "baseline.Baseline",
    "maxent": "local.Maxent",
    "memm": "local.Memm",
    "bidirectional": "local.Bidirectional",
    "crf": "crf.Crf",
    "table": "table.TableHmm",
}


class Bundle(NamedTuple):
    """A model with all else that its file holds."""

    model: Model
    column: str  # of CoNLL-U, for its tags
    tokeniser: Tokeniser
    habits: Habits  # what the tokeniser was learned from, kept for `train --update`
    notice: str = ""  # credit and licence
    made_by: str = __version__


def model_class(method: str) -> Any:
    module, _, name = CLASSES[method].partition(".")
    return getattr(import_module(f"hmmtag.models.{module}"), name)


def bare(model: Model) -> Bundle:
    """For a model that has no corpus behind it."""
    return Bundle(model, column_for(model.tags), Tokeniser(), Habits())


def to_bytes(bundle: Bundle) -> bytes:
    model, tokeniser = bundle.model, bundle.tokeniser
    return archive.pack(
        {
            "made_by": bundle.made_by,
            "notice": bundle.notice,
            "column": bundle.column,
            "options": model.options.relevant(),
            "counts": model.counts and model.counts.fields(),
            "model": model.fields(),
            "habits": vars(bundle.habits),
            "tokeniser": {
                "joiners": tokeniser.joiners,
                "multiwords": tokeniser.multiwords,
                **{
                    name: sorted(getattr(tokeniser, name))
                    for name in ("whole", "prefixes", "suffixes")
                },
            },
        }
    )


def from_bytes(content: bytes, name: str) -> Bundle:
    try:
        fields = archive.unpack(content, name)
        return Bundle(
            _model(fields, name),
            checked_column(fields.value("column", str)) or "",
            _tokeniser(fields.section("tokeniser")),
            _habits(fields.section("habits")),
            fields.value("notice", str),
            fields.value("made_by", str),
        )
    except (
        ValueError,
        TypeError,
        LookupError,
        RecursionError,
        OverflowError,
        OptionError,
    ) as error:
        cause = f" ({error})" if type(error) is ValueError else ""
        raise ModelError(
            f"{name}: the model file is damaged{cause}; copy or train it again"
        ) from error


def _model(fields: Fields, name: str) -> Model:
    method = fields.section("options").value("method", str)
    if method not in CLASSES:
        raise ModelError(f"{name}: this hmmtag has no method {method!r}; upgrade hmmtag")
    evidence = []
    if method != "table":
        evidence = [
            Counts.restore(fields.section("counts")),
            choose(**fields.value("options", dict)),
        ]
    model: Model = model_class(method).restore(fields.section("model"), *evidence)
    return model


def _tokeniser(fields: Fields) -> Tokeniser:
    splits = fields.section("multiwords")
    multiwords = {form: splits.strings(form) for form in fields.value("multiwords", dict)}
    require(
        all(words and all(words) for words in multiwords.values()), "a multiword token is empty"
    )
    lists = {name: frozenset(fields.strings(name)) for name in ("whole", "prefixes", "suffixes")}
    return Tokeniser(fields.value("joiners", str), multiwords=multiwords, **lists)


def _habits(fields: Fields) -> Habits:
    tallies = [fields.value(name, dict) for name in ("multiwords", "before_stop")]
    require(
        {type(n) for tally in tallies for n in tally.values()} <= {int}, "a count is not a number"
    )
    return Habits(*map(Counter, tallies))


def is_toml(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".toml")


def load(source: PathLike) -> Bundle:
    """From a model file, a TOML file, or the name of a bundled model."""
    name = os.fspath(source)
    path = Path(name)
    if name in BUNDLED and not is_model(name):
        path = Path(__file__).parent.parent / "pretrained" / f"{name}.hmmtag"
    try:
        with path.open("rb") as file:
            start = file.read(len(archive.MAGIC))
            content = start + file.read(archive.MAX_UNPACKED) if start == archive.MAGIC else start
    except OSError as error:
        raise ModelError(
            f"{name}: cannot read the model: {error.strerror}; "
            f"give a model file, or one of {', '.join(BUNDLED)}"
        ) from error
    if is_toml(name) and start != archive.MAGIC:
        from hmmtag.models.handwritten import read_toml

        return bare(model_class("table")(read_toml(name)))
    return from_bytes(content, name)


def check_destination(path: PathLike, has_toml_form: bool) -> None:
    """Refuse to save over anything but a model, or where no file can go."""
    target = Path(path)
    if is_toml(path) and not has_toml_form:
        raise ModelError(
            f"{target}: a model trained on a corpus has no TOML form; name it *.hmmtag"
        )
    if os.fspath(path) == "-":
        raise ModelError("a model cannot go to stdout; give -o a file name")
    if target.is_dir() or not os.path.isdir(target.parent):  # noqa: PTH112
        raise ModelError(
            f"{target}: cannot write a model file there; name a file in a folder that exists"
        )
    if target.is_file() and target.stat().st_size and not is_model(os.fspath(path)):
        raise ModelError(
            f"{target}: this file is not a model, so it stays as it is; choose another name"
        )


def is_model(path: str) -> bool:
    try:
        if not Path(path).is_file():  # reading a pipe would use it up
            return False
        if is_toml(path):
            return bool(load(path))
        with Path(path).open("rb") as file:
            return file.read(len(archive.MAGIC)) == archive.MAGIC
    except (OSError, HmmtagError):
        return False


def save(bundle: Bundle, path: PathLike) -> None:
    tables = getattr(bundle.model, "tables", None)
    check_destination(path, has_toml_form=tables is not None)
    if tables and is_toml(path):
        from hmmtag.models.handwritten import toml_text

        content = toml_text(tables).encode()
    else:
        content = to_bytes(bundle)
    with atomic_write(path) as file:
        file.write(content)
