"""What the user asks of a search, and the lattice that it runs on."""

from functools import cache
from typing import NamedTuple

from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.errors import ImpossibleSentenceError, quoted
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.lexicon.user_words import UserWords
from hmmtag.models.base import Allowed, Model

MAX_NBEST = 1000
NO_WORDS = UserWords({}, {})


class Search(NamedTuple):
    """How to choose tags, and what to report beside them."""

    pruning: Pruning | None = None  # None for the model's own
    by_posterior: bool = False
    words: UserWords = NO_WORDS
    keep_tags: bool = False
    probs: bool = False
    nbest: int = 0
    known: bool = False  # say which words the model knows
    is_for_review: bool = False  # add `Batch.readings`, and probabilities that no kept tag sways
    reviews_xpos: bool = False

    def lattice(self, model: Model, batch: Batch, pruning: Pruning) -> Lattice:
        as_looked_up = (
            model.lookup_forms(model.with_spellings(batch)) if model.lookup_forms else batch
        )
        return model.lattice(as_looked_up, pruning.cutoff, self.allowed(model.tags, batch))

    def with_kept(self, batch: Batch, chosen: Strings) -> Strings:
        """A given tag stays even if the model has never heard of it."""
        return chosen.overridden(batch.given_tags) if self.keep_tags else chosen

    def allowed(self, tag_set: list[str], batch: Batch) -> Allowed | None:
        if not (self.words or self.keep_tags):
            return None
        alone: dict[str, tuple[int, ...]] = {tag: (n,) for n, tag in enumerate(tag_set)}

        @cache
        def numbered(tags: tuple[str, ...]) -> tuple[int, ...] | None:
            return tuple(sorted(alone[tag][0] for tag in alone.keys() & tags)) or None

        listed = None
        if self.words:
            entries = map(self.words.entry, batch.words.values)
            by_value = Categorical.of(
                [numbered(tuple(entry)) if entry else None for entry in entries]
            )
            listed = Categorical(by_value.values, by_value.codes.take(batch.words.codes))
        if not self.keep_tags:
            return listed
        given = batch.given_tags.mapped(alone.get)
        if batch.candidates:
            given = given.overridden(batch.candidates.mapped(numbered))
        return listed.overridden(given) if listed else given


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
