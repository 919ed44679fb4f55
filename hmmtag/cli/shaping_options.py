"""The options that say which words are written, and what of each."""

from collections.abc import Collection
from typing import NamedTuple

import click

from hmmtag.cli import console
from hmmtag.cli.options import PATH, also_option, option_group
from hmmtag.corpus.batch import LAYERS
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.glosses import with_whole_set
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.registry import FORMATS
from hmmtag.errors import ModelError, OptionError, nearest, quoted
from hmmtag.lexicon.stop_words import read_stop_words
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_layers import ALL

LISTS_TAGS = {"model": "hmmtag inspect MODEL", "corpus": "hmmtag count --of tag"}


class ShapingChoice(NamedTuple):
    """What the user typed, which is checked once the model is known."""

    also: tuple[str, ...]
    tags: str | None
    surface: bool
    per: str | None
    color: str

    def applied(self, writing: WriteOptions, loaded: LoadedModel) -> WriteOptions:
        as_xpos = self.tags == "xpos" and loaded.column != "xpos"
        for option, is_given in ("--tags xpos", as_xpos), ("--surface", self.surface):
            if is_given and (writing.probs or writing.nbest):
                raise OptionError(
                    f"--probs and --nbest are of each word's main tag; drop them, or {option}"
                )
        if as_xpos and not ("xpos" in loaded.layers.names and loaded.layers.morphology.xpos_tags):
            raise ModelError(
                "this model has no XPOS tags; see `hmmtag models`, or train one with --also xpos"
            )
        tags = loaded.layers.morphology.xpos_tags if as_xpos else loaded.model.tags
        return writing._replace(
            also=self._layers(writing, loaded, as_xpos),
            as_xpos=as_xpos,
            surface=self.surface,
            per_text=bool(self.per),
            color={"always": True, "never": False}.get(self.color),
            tags=tuple(tags),
            main_tags=tuple(loaded.layers.morphology.main_tags_by_xpos.items()) if as_xpos else (),
        )

    def _layers(self, writing: WriteOptions, loaded: LoadedModel, as_xpos: bool) -> tuple[str, ...]:
        if writing.format == "lemmas":
            if set(self.also) - {"lemma", ALL}:
                raise OptionError("--to lemmas writes no other layer; drop --also")
            return loaded.layers.chosen(("lemma",), writing.column)
        wanted = set(loaded.layers.chosen(self.also, writing.column))
        wanted.update(FORMATS[writing.format or "slash"].layers)
        wanted -= {"xpos"} if as_xpos else set(writing.column.split("+"))
        return tuple(name for name in LAYERS if name in wanted and name in loaded.layers.names)


class WordChoice(NamedTuple):
    only: tuple[str, ...] = ()
    excepted: tuple[str, ...] = ()
    stop_words: tuple[str, ...] = ()  # files

    def applied(self, writing: WriteOptions, reading: ReadOptions) -> WriteOptions:
        words = (read_stop_words(path, reading, console.note) for path in self.stop_words)
        return writing._replace(
            only=_tags_in(self.only, writing.tags),
            excepted=_tags_in(self.excepted, writing.tags),
            stop_words=frozenset[str]().union(*words),
        )


def _tags_in(lists: tuple[str, ...], tags: tuple[str, ...]) -> frozenset[str]:
    """A tag may have a comma in it, so a list is split only if it is no tag as it stands."""
    typed = map(console.as_typed, lists)
    whole = (*tags, ",", "$,")
    return frozenset(
        tag.strip() for text in typed for tag in ([text] if text in whole else text.split(","))
    )


def check_tags(writing: WriteOptions, tags: Collection[str], owner: str) -> None:
    """The `owner` has these tags. A small corpus may lack some of its tag set."""
    known = sorted(with_whole_set(tags) if owner == "corpus" else tags)
    for option, named in ("--only", writing.only), ("--except", writing.excepted):
        for tag in sorted(named.difference(known)):
            raise OptionError(
                f"{option}: the {owner} has no tag {quoted(tag)}; the nearest is "
                f"{quoted(nearest(tag, known))}, and `{LISTS_TAGS[owner]}` lists them"
            )


word_options = option_group(
    "words",
    WordChoice,
    click.option(
        "--only", metavar="TAGS", multiple=True, help="List just the words that have these tags."
    ),
    click.option(
        "--except",
        "excepted",
        metavar="TAGS",
        multiple=True,
        help="Leave out the words that have these tags.",
    ),
    click.option(
        "--stop-words",
        type=PATH,
        metavar="FILE",
        multiple=True,
        help="Leave out the words and lemmas in this file, which has one on each line.",
    ),
)
shaping_options = option_group(
    "shaping",
    ShapingChoice,
    also_option("Write these beside each tag"),
    click.option(
        "--tags",
        type=click.Choice(["xpos"]),
        help="Write the language's own tags, such as STTS for German, in place of UD's.",
    ),
    click.option(
        "--surface",
        is_flag=True,
        help="Keep a token such as `zum` whole, and join its words' tags with +.",
    ),
    click.option(
        "--per",
        type=click.Choice(["text"]),
        help="With --to lemmas, write a line for each text, and not for each sentence.",
    ),
    click.option(
        "--color",
        type=click.Choice(["auto", "always", "never"]),
        default="auto",
        help="Colour the tags. By default they are coloured at a terminal, unless NO_COLOR is set.",
    ),
)
