"""TnT (Brants 2000), a trigram tagger, from counts to tags.

P(words, tags) = Π P(tag | the two tags before) · P(word | tag)
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import log
from statistics import pstdev

EDGE = "<s>"  # the tag before and after a sentence
RARE, LONGEST_SUFFIX = 10, 10  # words seen at most 10 times show how unknown ones behave
BEAM = log(1000)  # a path that is this far behind the best is dropped


class TnT:
    def __init__(self, sentences: Iterable[Iterable[tuple[str, str]]]) -> None:
        self.after = defaultdict[tuple[str, ...], Counter[str]](Counter)  # by 0, 1 or 2 tags
        self.tags_of = defaultdict[str, Counter[str]](Counter)  # by word
        for sentence in sentences:
            tags = [EDGE, EDGE]
            for word, tag in sentence:
                self.tags_of[word][tag] += 1
                tags.append(tag)
            for older, previous, tag in zip(tags, tags[1:], [*tags[2:], EDGE]):
                for history in (), (previous,), (older, previous):
                    self.after[history][tag] += 1
        self.totals = Counter({history: tags.total() for history, tags in self.after.items()})

        # Deleted interpolation: each trigram votes for the order that predicts it best without it.
        votes = [1, 1, 1]
        for pair in [history for history in self.after if len(history) == 2]:
            for tag, count in self.after[pair].items():
                shares = [self.frequency(tag, one, less=1) for one in ((), pair[1:], pair)]
                votes[shares.index(max(shares))] += count
        self.weights = [vote / sum(votes) for vote in votes]

        self.tags_by_suffix = defaultdict[tuple[bool, str], Counter[str]](Counter)
        for word, counts in self.tags_of.items():
            if counts.total() <= RARE:
                for suffix in suffixes(word):
                    self.tags_by_suffix[suffix].update(counts)
        self.prior = {tag: self.frequency(tag, ()) for tag in self.after[()] if tag != EDGE}
        self.theta = max(pstdev(self.prior.values()), 0.01)

    def frequency(self, tag: str, history: tuple[str, ...], less: int = 0) -> float:
        total = self.totals[history] - less
        return (self.after[history][tag] - less) / total if total > 0 else 0.0

    def transition(self, older: str, previous: str, tag: str) -> float:
        """P(tag | older, previous) = λ1 f(tag) + λ2 f(tag | previous) + λ3 f(tag | both)"""
        histories = (), (previous,), (older, previous)
        return sum(w * self.frequency(tag, one) for w, one in zip(self.weights, histories))

    def emissions(self, word: str) -> dict[str, float]:
        """P(word | tag) for each tag. For an unknown word it is ∝ P(tag | suffix) / P(tag)."""
        if word in self.tags_of:
            return {tag: n / self.after[()][tag] for tag, n in self.tags_of[word].items()}
        # P(tag | i last letters) = (f(tag | them) + θ P(tag | i - 1 last letters)) / (1 + θ)
        guess = dict(self.prior)
        for counts in filter(None, map(self.tags_by_suffix.get, suffixes(word))):
            for tag, shorter in guess.items():
                guess[tag] = (counts[tag] / counts.total() + self.theta * shorter) / (
                    1 + self.theta
                )
        return {tag: guess[tag] / self.prior[tag] for tag in guess}

    def tag(self, words: list[str]) -> list[tuple[str, str]]:
        """Viterbi. For each pair of last tags, it keeps the best path and its log probability."""
        best: dict[tuple[str, str], tuple[float, list[str]]] = {(EDGE, EDGE): (0.0, [])}
        for emissions in [*map(self.emissions, words), {EDGE: 1.0}]:
            arrived: dict[tuple[str, str], tuple[float, list[str]]] = {}
            for (older, previous), (so_far, path) in best.items():
                for tag, emission in emissions.items():
                    score = so_far + log(self.transition(older, previous, tag) * emission)
                    if (previous, tag) not in arrived or score > arrived[previous, tag][0]:
                        arrived[previous, tag] = score, [*path, tag]
            top = max(score for score, _ in arrived.values())
            best = {pair: one for pair, one in arrived.items() if one[0] >= top - BEAM}
        _, path = max(best.values())
        return list(zip(words, path))


def suffixes(word: str) -> list[tuple[bool, str]]:
    """From the empty one to the longest, each with whether the word has a capital."""
    sizes = range(min(len(word), LONGEST_SUFFIX) + 1)
    return [(word[:1].isupper(), word[len(word) - size :]) for size in sizes]
