"""Options that several commands share, and what they turn into."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

import click

from hmmtag.cli import console
from hmmtag.corpus.block import Reading, checked_column
from hmmtag.corpus.formats import FORMATS, WRITABLE
from hmmtag.corpus.lexicon_file import read_lexicon
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import HmmtagError, OptionError
from hmmtag.files import atomic_write
from hmmtag.lattice.graph import EXACT, Pruning
from hmmtag.models import store
from hmmtag.models.base import Model
from hmmtag.models.options import CHOICES, Options
from hmmtag.tagging import Search

Command: TypeAlias = Callable[..., Any]
DEFAULT_MODEL = "model.hmmtag"
PATH = click.Path(
    allow_dash=True, readable=False
)  # for shell completion; the readers report faults


def grouped(
    name: str, build: Callable[..., Any], *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """Several options that reach the command as one argument, made by `build`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def wrapper(**values: Any) -> Any:
            own = {key: values.pop(key) for key in keys}
            return command(**values, **{name: build(**own)})

        declared: list[click.Parameter] = wrapper.__dict__.setdefault("__click_params__", [])
        others = len(declared)
        for option in reversed(options):
            option(wrapper)
        keys = [str(parameter.name) for parameter in declared[others:]]
        return wrapper

    return decorate


def _reading(column: str | None, separator: str | None, **rest: Any) -> Reading:
    separator = "\t" if separator == "\\t" else separator and console.as_typed(separator)
    return Reading(column=checked_column(column), separator=separator, **rest)


reading_options = grouped(
    "reading",
    _reading,
    click.option(
        "--format",
        type=click.Choice(["auto", *FORMATS]),
        default="auto",
        help="The input's format. [default: auto, by content]",
    ),
    click.option(
        "--column",
        metavar="NAME|N",
        help="The tag column: upos, xpos, upos+feats, or a number from 1.",
    ),
    click.option(
        "--word-column", type=click.IntRange(1), metavar="N", help="The word column, from 1."
    ),
    click.option(
        "--separator", metavar="TEXT", help="What stands between word and tag, or between columns."
    ),
    click.option(
        "--encoding", metavar="NAME", help="The input's encoding. [default: UTF-8, or by its BOM]"
    ),
)

training_options = grouped(
    "wishes",
    dict,
    click.option("--method", type=click.Choice(CHOICES["method"]), help="[default: hmm]"),
    click.option(
        "--ngram",
        type=click.Choice(CHOICES["ngram"]),
        help="Bigram or trigram transitions. [default: 3]",
    ),
    click.option(
        "--smoothing",
        type=click.Choice(CHOICES["smoothing"]),
        help="Of transitions. [default: witten-bell]",
    ),
    click.option("--k", type=float, help=f"What add-k adds. [default: {Options().k}]"),
    click.option(
        "--unknown",
        type=click.Choice(CHOICES["unknown"]),
        help="The unknown-word model. [default: loglinear]",
    ),
    click.option(
        "--no-lexicalize",
        "lexicalize",
        flag_value=False,
        default=None,
        type=bool,
        help="Let no word inform its neighbours' tags.",
    ),
    click.option("--seed", type=click.IntRange(0), metavar="N", help="For shuffling. [default: 0]"),
)


class SearchChoice:
    """The search options, which become a Search once the model is known."""

    def __init__(
        self, beam: float | None, max_states: int | None, exact: bool, lexicon: str | None = None
    ) -> None:
        if exact and (beam is not None or max_states):
            raise OptionError(
                "--exact turns off all pruning; drop it, or drop --beam and --max-states"
            )
        if beam is not None and math.isnan(beam):
            raise OptionError("--beam must be a number from 0")
        self._exact, self._lexicon = exact, lexicon
        limits: dict[str, Any] = {
            "beam": beam,
            "max_states": max_states and min(max_states, EXACT.max_states),
        }
        self._limits = {name: value for name, value in limits.items() if value is not None}

    def pruning(self, usual: Pruning) -> Pruning | None:
        """None if the user left it alone."""
        return EXACT if self._exact else usual._replace(**self._limits) if self._limits else None

    def for_model(self, model: Model, encoding: str | None) -> Search:
        index = {tag: number for number, tag in enumerate(model.tags)}
        lexicon = read_lexicon(self._lexicon, encoding, index) if self._lexicon else {}
        allowed = {
            word: tuple(sorted(map(index.__getitem__, tags))) for word, tags in lexicon.items()
        }
        return Search(self.pruning(model.pruning), lexicon=allowed)


_PRUNING = (
    click.option(
        "--beam",
        type=click.FloatRange(0),
        metavar="NATS",
        help="Drop paths this far behind the best.",
    ),
    click.option(
        "--max-states",
        type=click.IntRange(1),
        metavar="N",
        help="Keep at most N paths at each word.",
    ),
    click.option("--exact", is_flag=True, help="Prune nothing."),
)
pruning_options = grouped("choice", SearchChoice, *_PRUNING)
search_options = grouped(
    "choice",
    SearchChoice,
    *_PRUNING,
    click.option(
        "--lexicon", type=PATH, help="Lines of word, TAB, and the only tags that it may take."
    ),
)

_MODEL_HELP = (
    "A model file, a .toml model, en or en-penn. [default: $HMMTAG_MODEL, ./model.hmmtag, en]"
)
model_option = click.option("-m", "--model", type=PATH, help=_MODEL_HELP)
models_option = click.option(
    "-m", "--model", "models", type=PATH, multiple=True, help=f"Repeat to compare. {_MODEL_HELP}"
)
inputs_argument = click.argument("inputs", nargs=-1, type=PATH, metavar="[INPUT]...")
output_option = click.option(
    "-o", "--output", type=PATH, help="The file to write. [default: stdout]"
)
model_output_option = click.option(
    "-o",
    "--output",
    type=PATH,
    default=DEFAULT_MODEL,
    show_default=True,
    help="The model file to write.",
)
to_option = click.option(
    "--to",
    type=click.Choice(WRITABLE),
    help="The output format. [default: the input's if conllu or vertical, else slash]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
seed_option = click.option(
    "--seed",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="For random choices. [default: 0]",
)
dev_option = click.option(
    "--dev", type=PATH, metavar="GOLD", help="Keep the pass that is most accurate on this corpus."
)
dummy_tree_option = click.option(
    "--dummy-tree",
    is_flag=True,
    help="Fill empty CoNLL-U heads, as UD's validator and scorer need.",
)
decode_option = click.option(
    "--decode",
    type=click.Choice(["viterbi", "posterior"]),
    default="viterbi",
    help="The likeliest sequence, or each word's likeliest tag. [default: viterbi]",
)


def model_name(given: str | None) -> str:
    if given is not None:
        return given
    if name := os.environ.get("HMMTAG_MODEL"):
        console.note(f"using the model {name}, from HMMTAG_MODEL")
    elif Path(name := DEFAULT_MODEL).exists():
        console.note(f"using the model ./{name}")
    else:
        console.note(f"using the bundled English model, {(name := 'en')}; choose another with -m")
    return name


def untagged_reader(inputs: Sequence[str], reading: Reading, bundle: store.Bundle) -> Reader:
    """For input that the model will tag or score, which need not have tags."""
    symbols = not bundle.model.takes_any_word
    reading = reading._replace(tagged=False, model_column=bundle.column, symbols=symbols)
    return Reader(inputs or ["-"], reading, bundle.tokeniser, console.note)


def tagged_sentences(inputs: Sequence[str], reading: Reading) -> Iterator[Sentence]:
    reader = Reader(inputs, reading, note=console.note)
    with console.byte_progress("reading", reader.size()) as reader.advance:
        yield from reader


@contextmanager
def output_to(path: str | None) -> Iterator[Callable[[bytes], object]]:
    """A function that writes to stdout, or to a file that appears only if all goes well."""
    if path in (None, "-"):
        yield console.write
        return
    assert path is not None
    if store.is_model(path):
        raise HmmtagError(
            f"{path}: this file is a model, so it stays as it is; choose another name"
        )
    packing = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}.get(Path(path).suffix)
    with atomic_write(path) as file:
        # All three formats allow packed pieces to be joined.
        pack = import_module(packing).compress if packing else bytes
        settings = {"mtime": 0, "compresslevel": 6} if packing == "gzip" else {}
        yield lambda data: file.write(pack(data, **settings))


def output_format(to: str, dummy_tree: bool) -> str:
    if dummy_tree and to != "conllu":
        raise OptionError("--dummy-tree applies only to CoNLL-U; add --to conllu")
    return to
