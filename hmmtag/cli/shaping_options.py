"""The options of `tag` that say what is written of each word."""

from typing import NamedTuple

import click

from hmmtag.cli import console
from hmmtag.cli.options import also_option, option_group
from hmmtag.corpus.batch import LAYERS
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.registry import FORMATS
from hmmtag.errors import ModelError, OptionError, nearest, quoted
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_layers import ALL


class ShapingChoice(NamedTuple):
    """What the user typed, which is checked once the model is known."""

    also: tuple[str, ...]
    tags: str | None
    surface: bool
    only: tuple[str, ...]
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
            only=self._only(tags),
            color={"always": True, "never": False}.get(self.color),
            tags=tuple(tags),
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

    def _only(self, tags: list[str]) -> frozenset[str]:
        """A tag may have a comma in it, so a list is split only if it is no tag as it stands."""
        lists = map(console.as_typed, self.only)
        only = [
            tag.strip() for text in lists for tag in ([text] if text in tags else text.split(","))
        ]
        for tag in only:
            if tag not in tags:
                raise OptionError(
                    f"--only: the model has no tag {quoted(tag)}; the nearest is "
                    f"{quoted(nearest(tag, tags))}, and `hmmtag inspect MODEL` lists them"
                )
        return frozenset(only)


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
        "--only",
        metavar="TAGS",
        multiple=True,
        help="With --to lemmas, counts or csv, write just the words that have these tags.",
    ),
    click.option(
        "--color",
        type=click.Choice(["auto", "always", "never"]),
        default="auto",
        help="Colour the tags. By default they are coloured at a terminal, unless NO_COLOR is set.",
    ),
)
