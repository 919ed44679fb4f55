"""The options that shape a search."""

import math
from typing import NamedTuple

import click

from hmmtag.cli import console
from hmmtag.cli.options import PATH, number_option, option_group
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import OptionError
from hmmtag.lattice.graph import EXACT, Pruning
from hmmtag.lexicon.user_words import Entries, UserWords, read_dictionary, read_lexicon
from hmmtag.pipeline.batching import for_model
from hmmtag.pipeline.search import Search
from hmmtag.storage.model_file import LoadedModel


class SearchChoice(NamedTuple):
    """What the user typed, which becomes a Search once the model is known."""

    beam: float | None = None
    max_states: int | None = None
    exact: bool = False
    lexicon: str | None = None
    dictionaries: tuple[str, ...] = ()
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

    @property
    def files(self) -> list[str | None]:
        return [self.lexicon, *self.dictionaries]

    def for_model(self, loaded: LoadedModel, given: ReadOptions, as_xpos: bool = False) -> Search:
        """`given` says how the input is read, whose --sheet may be meant for these files."""
        reading = for_model(ReadOptions(encoding=given.encoding, sheet=given.sheet), loaded)
        reading = reading._replace(may_lack_sheet=True)
        own_tags = loaded.layers.morphology.main_tags_by_xpos if as_xpos else {}
        lexicon = read_lexicon(self.lexicon, reading, console.note) if self.lexicon else {}
        dictionary = Entries()
        for path in self.dictionaries:
            dictionary |= read_dictionary(path, reading, console.note, own_tags)
        words = UserWords(lexicon, dictionary)
        return Search(self.pruning(loaded.model.pruning), self.decode == "posterior", words)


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
    help="Give words only the tags and lemmas that this file lists, such as another "
    "tagger's lexicon.",
)
_DICTIONARY = click.option(
    "--dictionary",
    "dictionaries",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="Obey this table of your own words, with the columns word, tag and lemma. Each word stays "
    "whole, even with a space in it. Repeat it for more files; a later one wins.",
)
_DECODE = click.option(
    "--decode",
    type=click.Choice(["viterbi", "posterior"]),
    default="viterbi",
    show_default=True,
    help="Choose the likeliest sequence of tags (viterbi), or each word's likeliest tag.",
)
dictionary_options = option_group("choice", SearchChoice, _DICTIONARY)
pruning_options = option_group("choice", SearchChoice, *_PRUNING)
lattice_options = option_group("choice", SearchChoice, _DICTIONARY, _LEXICON, *_PRUNING)
decoding_options = option_group("choice", SearchChoice, _DECODE, _DICTIONARY, _LEXICON, *_PRUNING)
keep_tags_option = click.option(
    "--keep-tags", is_flag=True, help="Keep the input's tags, and let them inform the rest."
)
