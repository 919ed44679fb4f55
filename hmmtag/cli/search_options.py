"""The options that shape a search."""

import math
from typing import NamedTuple

import click

from hmmtag.cli import console
from hmmtag.cli.options import PATH, number_option, option_group
from hmmtag.errors import OptionError
from hmmtag.lattice.graph import EXACT, Pruning
from hmmtag.lexicon.files import read_allowed_tags
from hmmtag.models.base import Model
from hmmtag.pipeline.search import Search, numbered_lexicon


class SearchChoice(NamedTuple):
    """What the user typed, which becomes a Search once the model is known."""

    beam: float | None
    max_states: int | None
    exact: bool
    lexicon: str | None = None
    decode: str = "viterbi"

    def pruning(self, usual: Pruning) -> Pruning | None:
        """None if the user left it alone."""
        if self.beam is None and self.max_states is None:
            return EXACT if self.exact else None
        if self.exact:
            raise OptionError("--exact turns off all pruning; drop it, or --beam and --max-states")
        beam = usual.beam if self.beam is None else self.beam
        if math.isnan(beam):
            raise OptionError("--beam must be a number from 0")
        max_states = min(self.max_states or usual.max_states, EXACT.max_states)
        return Pruning(beam, max_states, usual.cutoff)

    def for_model(self, model: Model, encoding: str | None) -> Search:
        listed = (
            read_allowed_tags(self.lexicon, encoding, set(model.tags), console.note)
            if self.lexicon
            else {}
        )
        lexicon = numbered_lexicon(listed, model.tags)
        return Search(self.pruning(model.pruning), self.decode == "posterior", lexicon)


_PRUNING = (
    click.option(
        "--beam",
        type=click.FloatRange(0),
        metavar="NATS",
        help="Drop paths whose log probability is this far behind the best. "
        "A wider beam is slower and surer.",
    ),
    number_option("--max-states", least=1, help="Keep at most N paths at each word."),
    click.option(
        "--exact", is_flag=True, help="Search every path, however unlikely, which is slow."
    ),
)
_LEXICON = click.option(
    "--lexicon",
    type=PATH,
    help="Give words only the tags that this file lists: a word, a TAB and its tags on each line.",
)
_DECODE = click.option(
    "--decode",
    type=click.Choice(["viterbi", "posterior"]),
    default="viterbi",
    show_default=True,
    help="Choose the likeliest sequence of tags (viterbi), or each word's likeliest tag.",
)
pruning_options = option_group("choice", SearchChoice, *_PRUNING)
lattice_options = option_group("choice", SearchChoice, _LEXICON, *_PRUNING)
decoding_options = option_group("choice", SearchChoice, _DECODE, _LEXICON, *_PRUNING)
keep_tags_option = click.option(
    "--keep-tags", is_flag=True, help="Keep the input's tags, and let them inform the rest."
)
