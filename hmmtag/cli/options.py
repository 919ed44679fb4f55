"""Options that several commands share."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeAlias

import click

from hmmtag.cli import console
from hmmtag.cli.model_choice import DEFAULT_MODEL
from hmmtag.corpus.block import ReadOptions, checked_column
from hmmtag.corpus.formats.registry import NAMED
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.errors import OptionError
from hmmtag.models.options import CHOICES, Options
from hmmtag.storage.packed_layers import checked_layers

Command: TypeAlias = Callable[..., Any]
# Only for shell completion: the readers report a bad path themselves.
PATH = click.Path(allow_dash=True, readable=False)


def number_option(
    *names: str, least: int, most: int | None = None, **settings: Any
) -> Callable[[Command], Command]:
    kind = click.IntRange(least, most)
    return click.option(*names, type=kind, metavar="N", show_default=True, **settings)


def _part(name: str, text: str) -> Callable[[Command], Command]:
    """Left as None if not given, since its default depends on the method."""
    text += f"  [default: {getattr(Options(), name)}]"
    return click.option(f"--{name}", type=click.Choice(list(CHOICES[name])), help=text)


def option_group(
    name: str, build: Callable[..., Any], *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """Several options that reach the command as one argument, made by `build`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def wrapper(**values: Any) -> Any:
            grouped = {key: values.pop(key) for key in keys}
            return command(**values, **{name: build(**grouped)})

        declared: list[click.Parameter] = wrapper.__dict__.setdefault("__click_params__", [])
        others = len(declared)
        for option in reversed(options):
            option(wrapper)
        keys = [str(parameter.name) for parameter in declared[others:]]
        return wrapper

    return decorate


def _reading(separator: str | None, **rest: Any) -> ReadOptions:
    separator = "\t" if separator == "\\t" else separator and console.as_typed(separator)
    for name in ("column", "word_column"):
        rest[name] = checked_column(rest[name] and console.as_typed(rest[name]))
    rest["text_columns"] = tuple(
        checked_column(console.as_typed(one)) for one in rest["text_columns"]
    )
    rest["sheet"] = rest["sheet"] and console.as_typed(rest["sheet"])
    return ReadOptions(separator=separator, **rest)


reading_options = option_group(
    "reading",
    _reading,
    click.option(
        "--format",
        type=click.Choice(["auto", *NAMED]),
        default="auto",
        help="Read the input in this format; by default its name or content tells. Untagged input "
        "is `text` (running prose), `lines` (a sentence a line) or `tokens` (the same, with spaces "
        "round each word).",
    ),
    click.option(
        "--column",
        metavar="NAME|N",
        help="Take the tags from this column: upos, xpos, upos+feats, a header's name, a JSON key, "
        "or a number from 1.",
    ),
    click.option("--word-column", metavar="NAME|N", help="Take the words from this column."),
    click.option(
        "--text-column",
        "text_columns",
        metavar="NAME|N",
        multiple=True,
        help="Read a table that has a text in this column of each row. Repeat it for more columns.",
    ),
    click.option(
        "--sheet", metavar="NAME|N", help="Read this sheet of an Excel workbook, and not the first."
    ),
    click.option(
        "--separator",
        metavar="TEXT",
        help="Read this as what stands between word and tag, or between columns.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="Read the input in this encoding, such as cp1252. By default it is the "
        "one that the file declares, or else UTF-8 or UTF-16, or else the one in which the model "
        "knows most words.",
    ),
    click.option(
        "--skip-bad",
        is_flag=True,
        help="Leave out sentences and files that cannot be read, and count them.",
    ),
)

training_options = option_group(
    "requested",
    dict,
    _part(
        "method", "Train this kind of tagger: hmm is quick, and crf is slower and most accurate."
    ),
    _part("ngram", "Let a tag depend on one tag before it (2) or on two (3)."),
    _part("smoothing", "Use this way to give a share to tag sequences that the corpus lacks."),
    click.option(
        "--k",
        type=float,
        help=f"With add-k smoothing, add this to every count.  [default: {Options().k}]",
    ),
    _part(
        "unknown",
        "Guess a new word's tags from its whole spelling (loglinear), from its ending (suffix), "
        "or not at all (uniform).",
    ),
    click.option(
        "--states",
        type=lambda text: int(text) if text.isdecimal() else text,
        metavar="N|auto",
        help="Split the tags into about N hidden states, or as many as the corpus supports. By "
        "default each tag is one state, but with --unlabelled or --silver it is auto.",
    ),
    click.option(
        "--no-lexicalize",
        "lexicalize",
        flag_value=False,
        default=None,
        type=bool,
        help="Let tags depend on earlier tags alone, and not on the words beside them.",
    ),
    number_option(
        "--seed", least=0, help="Start the random choices from this number.  [default: 0]"
    ),
)

_MODEL_HELP = (
    "Use this model file, .toml model, language, or name from `hmmtag models`; "
    "`auto` picks the bundled model that fits the input. "
    "By default it is $HMMTAG_MODEL, or else ./model.hmmtag, or else en."
)
model_option = click.option("-m", "--model", type=PATH, help=_MODEL_HELP)
mixed_model_option = click.option(
    "-m", "--model", type=PATH, help=f"{_MODEL_HELP} `mixed` picks one for each paragraph or row."
)
models_option = click.option(
    "-m",
    "--model",
    "models",
    type=PATH,
    multiple=True,
    help=f"{_MODEL_HELP} Repeat it to compare models.",
)
inputs_argument = click.argument("inputs", nargs=-1, type=PATH, metavar="[INPUT]...")
output_option = click.option(
    "-o", "--output", type=PATH, help="Write to this file, and not to stdout."
)
outputs_option = click.option(
    "-o",
    "--output",
    type=PATH,
    help="Write to this file, and not to stdout. FOLDER/ gets a file for each input.",
)
model_output_option = click.option(
    "-o",
    "--output",
    type=PATH,
    default=DEFAULT_MODEL,
    show_default=True,
    help="Write the model to this file.",
)


def _writing(to: str | None, tag_separator: str | None, dummy_tree: bool) -> WriteOptions:
    if tag_separator is not None and tag_separator.split() != [tag_separator]:
        raise OptionError(
            "--tag-separator cannot be empty or hold white space; for TABs, use --to vertical"
        )
    return WriteOptions(
        to, dummy_tree=dummy_tree, tag_separator=tag_separator and console.as_typed(tag_separator)
    )


def writing_options(formats: Iterable[str]) -> Callable[[Command], Command]:
    return option_group(
        "writing",
        _writing,
        click.option(
            "--to",
            type=click.Choice(list(formats)),
            help="Write this format. By default the output's name tells, or else CoNLL-U and "
            "vertical input keep theirs, and the rest become `slash`: word/TAG.",
        ),
        click.option(
            "--tag-separator",
            metavar="TEXT",
            help="Put this between word and tag, in place of the slash.",
        ),
        click.option(
            "--dummy-tree",
            is_flag=True,
            help="Fill empty CoNLL-U heads, as UD's validator and scorer need.",
        ),
    )


keep_columns_option = click.option(
    "--keep-columns",
    metavar="NAMES",
    multiple=True,
    callback=lambda context, parameter, value: tuple(
        console.as_typed(one).lower() for one in value
    ),
    help="Write these fields of each text, such as a table's columns, or all.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the results as JSON, for a program to read."
)
html_option = click.option("--html", type=PATH, help="Also write a web page to this file.")
seed_option = number_option(
    "--seed",
    least=0,
    default=0,
    help="Start the random choices from this number, so that a run can be repeated.",
)
dev_option = click.option(
    "--dev",
    type=PATH,
    metavar="GOLD",
    help="Keep the round of training that is most accurate on this tagged corpus.",
)
lexicons_option = click.option(
    "--lexicon",
    "lexicons",
    type=PATH,
    metavar="SOURCE",
    multiple=True,
    help="Learn the language's words from this list of forms, or from this model's lexicon. "
    "Repeat it for more sources; an earlier one wins a tie.",
)


def also_option(text: str) -> Callable[[Command], Command]:
    return click.option(
        "--also",
        metavar="LAYERS",
        multiple=True,
        callback=lambda context, parameter, value: checked_layers(value),
        help=f"{text}: any of lemma,xpos,feats, or all.",
    )
