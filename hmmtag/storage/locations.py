"""Where models are found, and how their files are replaced."""

import os
from functools import cache
from pathlib import Path

from hmmtag.errors import HmmtagError, ModelError
from hmmtag.files import Backup, PathLike, atomic_write
from hmmtag.languages import AUTO, BUNDLED, MIXED, bundled_name, how_to_train
from hmmtag.models.options import model_class
from hmmtag.storage import container
from hmmtag.storage.model_file import LoadedModel, from_bytes, to_bytes

PRETRAINED = Path(__file__).parent.parent / "pretrained"
EXAMPLES = Path(__file__).parent.parent / "data" / "examples"


def is_toml(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".toml")


def load(source: PathLike) -> LoadedModel:
    """From a model file, a TOML file, or the name of a bundled model, language or example."""
    name = os.fspath(source)
    path = Path(name)
    if (bundled := bundled_name(name)) and not is_model(name):
        path = PRETRAINED / f"{bundled}.hmmtag"
    elif name in example_names() and not path.is_file():
        path = Path(name := str(EXAMPLES / f"{name}.toml"))
    try:
        with path.open("rb") as file:
            start = file.read(len(container.MAGIC))
            # Asking for the whole limit at once would reserve that much memory.
            size = min(
                os.fstat(file.fileno()).st_size or container.MAX_UNPACKED, container.MAX_UNPACKED
            )
            content = start + file.read(size) if start == container.MAGIC else start
    except OSError as error:
        if advice := how_to_train(name):
            raise ModelError(f"{name}: {advice}") from error
        if name.lower() == AUTO:
            raise ModelError(
                "auto picks a model for a command's input, and here there is none; "
                f"name one of {', '.join(BUNDLED)}"
            ) from error
        if name.lower() == MIXED:
            raise ModelError(
                f"only `hmmtag tag` takes -m mixed; name one of {', '.join(BUNDLED)}"
            ) from error
        raise ModelError(
            f"{name}: cannot read the model: {error.strerror}; "
            f"give a model file, or one of {', '.join(BUNDLED)}"
        ) from error
    if is_toml(name) and start != container.MAGIC:
        from hmmtag.models.hmm.handwritten import read_toml

        return LoadedModel.of(model_class("table")(read_toml(name)))
    return from_bytes(content, name)


def example_names() -> list[str]:
    """Of the small hand-written models that ship with the package."""
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


@cache
def bundled(name: str) -> LoadedModel:
    """Loaded when it is first needed, and then kept."""
    return load(PRETRAINED / f"{name}.hmmtag")


def check_destination(path: PathLike, has_toml_form: bool) -> None:
    """Refuse to save over anything but a model, or where no file can go."""
    name, target = os.fspath(path), Path(path)
    if is_toml(name) and not has_toml_form:
        raise ModelError(f"{name}: a model trained on a corpus has no TOML form; name it *.hmmtag")
    if name == "-":
        raise ModelError("a model cannot go to stdout; give -o a file name")
    if target.is_dir() or not target.parent.is_dir():
        raise ModelError(f"{name}: cannot write there; name a file in a folder that exists")
    if target.is_file() and target.stat().st_size and not is_model(name):
        raise ModelError(f"{name}: this file is not a model, so it stays; choose another name")


def is_model(path: str) -> bool:
    try:
        if not Path(path).is_file():  # reading a pipe would use it up
            return False
        if is_toml(path):
            return bool(load(path))
        with Path(path).open("rb") as file:
            return file.read(len(container.MAGIC)) == container.MAGIC
    except (OSError, HmmtagError):
        return False


def save(loaded: LoadedModel, path: PathLike, backup: Backup | None = None) -> None:
    matrices = getattr(loaded.model, "matrices", None)
    check_destination(path, has_toml_form=matrices is not None)
    if matrices and is_toml(path):
        from hmmtag.models.hmm.handwritten import toml_text

        content = toml_text(matrices).encode()
    else:
        content = to_bytes(loaded)
    with atomic_write(path, backup) as file:
        file.write(content)
