"""What the user asks of a search, and the lattice that it runs on."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import NamedTuple

from hmmtag.corpus.batch import Batch, Strings
from hmmtag.errors import ImpossibleSentenceError, OptionError, quoted
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.models.base import Allowed, Model
from hmmtag.spelling import other_spellings

MAX_NBEST = 1000


class Search(NamedTuple):
    """How to choose tags, and what to report beside them."""

    pruning: Pruning | None = None  # None for the model's own
    by_posterior: bool = False
    lexicon: Mapping[str, tuple[int, ...]] = {}  # word -> the only tags it may take
    keep_tags: bool = False
    probs: bool = False
    nbest: int = 0
    known: bool = False  # say which words the model knows

    def lattice(self, model: Model, batch: Batch, pruning: Pruning) -> Lattice:
        as_looked_up = model.lookup_forms(batch) if model.lookup_forms else batch
        return model.lattice(as_looked_up, pruning.cutoff, self.allowed(model.tags, batch))

    def with_kept(self, batch: Batch, chosen: Strings) -> Strings:
        """A given tag stays even if the model has never heard of it."""
        return chosen.overridden(batch.given_tags) if self.keep_tags else chosen

    def allowed(self, tag_set: list[str], batch: Batch) -> Allowed | None:
        listed = batch.words.mapped(self._listed_tags) if self.lexicon else None
        if not self.keep_tags:
            return listed
        alone: dict[str, tuple[int, ...]] = {tag: (n,) for n, tag in enumerate(tag_set)}
        given = batch.given_tags.mapped(alone.get)
        if batch.candidates:

            def numbered(tags: tuple[str, ...]) -> tuple[int, ...] | None:
                return tuple(sorted(alone[tag][0] for tag in alone.keys() & tags)) or None

            given = given.overridden(batch.candidates.mapped(numbered))
        return listed.overridden(given) if listed else given

    def _listed_tags(self, word: str) -> tuple[int, ...] | None:
        spellings = chain([word], other_spellings(word))
        return next((self.lexicon[one] for one in spellings if one in self.lexicon), None)


def impossible(model: Model, batch: Batch, sentence: int, position: int) -> ImpossibleSentenceError:
    words = batch.select([sentence]).words.tolist()
    where = f"at word {position + 1}" if position < len(words) else "at the end, after"
    way_out = "; use a smoothed model, or allow more tags"
    if not model.takes_any_word and position < len(words) and not model.known(words)[position]:
        way_out = ", a symbol that no row emits; add it, or <unk>, to [emissions]"
    return ImpossibleSentenceError(
        f"{batch.place(sentence)}: the model cannot generate this sentence: every path dies "
        f"{where} {quoted(words[min(position, len(words) - 1)])}{way_out}"
    )


def numbered_lexicon(
    lexicon: Mapping[str, Iterable[str]], tags: list[str]
) -> dict[str, tuple[int, ...]]:
    """For `Search.lexicon`. A lone string stands for one tag."""
    index = {tag: number for number, tag in enumerate(tags)}
    numbered = {}
    for word, listed in lexicon.items():
        allowed = {listed} if isinstance(listed, str) else set(listed)
        if not allowed or not allowed <= index.keys():
            raise OptionError(
                f"the lexicon gives {quoted(word)} no tag, or a foreign one; see tagger.tags"
            )
        numbered[word] = tuple(sorted(index[tag] for tag in allowed))
    return numbered
