"""What the user asks of a search, and the lattice that it runs on."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from hmmtag.corpus.sentence import Sentence, flat
from hmmtag.errors import ImpossibleSentenceError, quoted
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.models.base import Allowed, Model
from hmmtag.models.words.dictionary import other_spellings

MAX_NBEST = 1000


class Search(NamedTuple):
    """How to choose tags, and what to report beside them."""

    pruning: Pruning | None = None  # None for the model's own
    by_posterior: bool = False
    lexicon: Mapping[str, tuple[int, ...]] = {}  # word -> the only tags it may take
    keep_tags: bool = False
    probs: bool = False
    nbest: int = 0
    as_json: bool = False  # also say which words are known, and print probabilities as JSON

    def lattice(self, model: Model, sentences: Sequence[Sentence], pruning: Pruning) -> Lattice:
        words, lengths = flat(sentences)
        allowed = {**self._listed(words), **self._given(model, sentences)}
        return model.lattice(words, lengths, pruning.cutoff, allowed)

    def with_kept(self, sentence: Sentence, chosen: list[Any]) -> list[Any]:
        """A given tag stays even if the model has never heard of it."""
        if not self.keep_tags:
            return chosen
        return [given or tag for given, tag in zip(sentence.tag_list(), chosen)]

    def _listed(self, words: list[str]) -> Allowed:
        if not (lexicon := self.lexicon):
            return {}

        def tags_of(word: str) -> tuple[int, ...]:
            spellings = chain([word], other_spellings(word))
            return next((lexicon[spelling] for spelling in spellings if spelling in lexicon), ())

        listed = {word: tags_of(word) for word in set(words)}
        return {token: listed[word] for token, word in enumerate(words) if listed[word]}

    def _given(self, model: Model, sentences: Sequence[Sentence]) -> Allowed:
        if not self.keep_tags:
            return {}
        index: dict[str | None, tuple[int]] = {tag: (n,) for n, tag in enumerate(model.tags)}
        given = chain.from_iterable(map(Sentence.tag_list, sentences))
        return {token: index[tag] for token, tag in enumerate(given) if tag in index}


def impossible(sentence: Sentence, position: int) -> ImpossibleSentenceError:
    words = sentence.words
    where = f"at word {position + 1}" if position < len(words) else "at the end, after"
    return ImpossibleSentenceError(
        f"{sentence.place}: the model cannot generate this sentence: every path dies {where} "
        f"{quoted(words[min(position, len(words) - 1)])}; use a smoothed model, or allow more tags"
    )
