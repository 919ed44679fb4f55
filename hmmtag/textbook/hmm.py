"""A first-order hidden Markov model, and the answers to its three questions.

For S states, V symbols and a sequence of T symbols o[0] to o[T - 1]:

    start        (S,)    P(the first state is j)
    transitions  (S, S)  a[i, j] = P(the next state is j | this state is i)
    emissions    (S, V)  P(symbol v | state j); b[t, j] is that of the symbol o[t]
    end          (S,)    P(the sequence ends | state i); without it, any state may end with weight 1

A product of a few hundred probabilities is too small for a float. So the code works with their
logarithms: it adds where an equation multiplies, and calls `log_sum` where an equation adds.
"""

from collections.abc import Iterable
from typing import Self

import numpy as np

from hmmtag.arrays import Floats, log, normalised, softmax
from hmmtag.textbook.base import Base, Symbols, checked_sample, checked_sentences

log_sum = np.logaddexp.reduce  # log(exp(x) + exp(y) + ...) along an axis


class HMM(Base):
    """A hidden Markov model for teaching, from dictionaries of probabilities.

    >>> coins = HMM(
    ...     start={"fair": 0.5, "bent": 0.5},
    ...     transitions={"fair": {"fair": 0.9, "bent": 0.1}, "bent": {"fair": 0.1, "bent": 0.9}},
    ...     emissions={"fair": {"H": 0.5, "T": 0.5}, "bent": {"H": 0.9, "T": 0.1}},
    ... )
    >>> coins.viterbi(["H", "H", "H"])[0]
    ['bent', 'bent', 'bent']
    """

    # How likely is a sequence?

    def forward(self, symbols: Symbols) -> Floats:
        """(T, S) alpha[t, j] = P(o[0] to o[t], and state j at t)"""
        return np.exp(self._log_alpha(self._log_b(symbols)))

    def _log_alpha(self, b: Floats) -> Floats:
        # alpha[0, j] = start[j] * b[0, j]
        # alpha[t, j] = (sum over i of alpha[t - 1, i] * a[i, j]) * b[t, j]
        alpha, a = np.empty(b.shape), log(self.transitions)
        alpha[0] = log(self.start) + b[0]
        for t in range(1, len(b)):
            alpha[t] = log_sum(alpha[t - 1, :, None] + a, axis=0) + b[t]
        return alpha

    def backward(self, symbols: Symbols) -> Floats:
        """(T, S) beta[t, i] = P(the symbols after o[t], and then the end | state i at t)"""
        return np.exp(self._log_beta(self._log_b(symbols)))

    def _log_beta(self, b: Floats) -> Floats:
        # beta[T - 1, i] = end[i]
        # beta[t, i] = sum over j of a[i, j] * b[t + 1, j] * beta[t + 1, j]
        beta, a = np.empty(b.shape), log(self.transitions)
        beta[-1] = self._log_end()
        for t in reversed(range(len(b) - 1)):
            beta[t] = log_sum(a + b[t + 1] + beta[t + 1], axis=1)
        return beta

    def log_probability(self, symbols: Symbols) -> float:
        """P(o) = sum over i of alpha[T - 1, i] * end[i]. It is -inf for an impossible sequence."""
        alpha = self._log_alpha(self._log_b(symbols))
        return float(log_sum(alpha[-1] + self._log_end()))

    # Which states lie behind it?

    def viterbi(self, symbols: Symbols) -> tuple[list[str], float]:
        """The likeliest sequence of states, and the log probability of it with the symbols."""
        # This is the forward algorithm with a maximum for its sum:
        # delta[t, j] = (max over i of delta[t - 1, i] * a[i, j]) * b[t, j]
        a, b = log(self.transitions), self._log_b(symbols)
        delta, back_pointers = log(self.start) + b[0], []
        for t in range(1, len(b)):
            arriving = delta[:, None] + a
            back_pointers.append(arriving.argmax(axis=0))
            delta = arriving.max(axis=0) + b[t]
        delta = delta + self._log_end()
        self._refuse_impossible(delta.max())

        path = [delta.argmax()]
        for came_from in reversed(back_pointers):
            path.append(came_from[path[-1]])
        return [self.states[state] for state in reversed(path)], float(delta.max())

    def posteriors(self, symbols: Symbols) -> Floats:
        """(T, S) gamma[t, j] = P(state j at t | o) = alpha[t, j] * beta[t, j] / P(o)"""
        b = self._log_b(symbols)
        through = self._log_alpha(b) + self._log_beta(b)
        self._refuse_impossible(through.max())
        return softmax(through)

    # What should the probabilities be?

    @classmethod
    def count(cls, tagged_sentences: Iterable[Iterable[tuple[str, str]]], k: float = 0) -> Self:
        """With the states in view, each probability is a relative frequency, or with add-k:

        a[i, j] = (count(i, then j) + k) / (count(i) + k * (S + 1)), the 1 being for the end
        """
        sentences, states, symbols = checked_sentences(tagged_sentences, k)
        start = np.full(len(states), float(k))
        moves = np.full((len(states), len(states) + 1), float(k))  # the last column is the end
        emitted = np.full((len(states), len(symbols)), float(k))
        for sentence in sentences:
            path = [states[tag] for _, tag in sentence]
            start[path[0]] += 1
            for (word, _), state, following in zip(sentence, path, [*path[1:], -1]):
                emitted[state, symbols[word]] += 1
                moves[state, following] += 1
        moves = normalised(moves)
        return cls._of_arrays(
            states, symbols, normalised(start), moves[:, :-1], normalised(emitted), moves[:, -1]
        )

    def reestimated(self, sequences: Iterable[Symbols]) -> Self:
        """One step of Baum-Welch: with the states hidden, count what this model expects of them."""
        start, ended = np.zeros(len(self.states)), np.zeros(len(self.states))
        moves, emitted = np.zeros(self.transitions.shape), np.zeros(self.emissions.shape)
        for symbols in self._checked_sequences(sequences):
            a, b = log(self.transitions), self._log_b(symbols)
            alpha, beta = self._log_alpha(b), self._log_beta(b)
            total = log_sum(alpha[0] + beta[0])
            self._refuse_impossible(total)
            gamma = np.exp(alpha + beta - total)
            start += gamma[0]
            ended += gamma[-1]
            for t, symbol in enumerate(self._numbers(symbols)):
                emitted[:, symbol] += gamma[t]
            # xi[t, i, j] = P(state i at t, and j at t + 1 | o)
            #             = alpha[t, i] * a[i, j] * b[t + 1, j] * beta[t + 1, j] / P(o)
            for t in range(len(b) - 1):
                moves += np.exp(alpha[t, :, None] + a + b[t + 1] + beta[t + 1] - total)

        if self.end is not None and self._stops_itself():  # then ending is one more move
            old = np.column_stack([self.transitions, self.end])
            new = _shares(np.column_stack([moves, ended]), old)
            return self._with(
                normalised(start), new[:, :-1], _shares(emitted, self.emissions), new[:, -1]
            )
        transitions = _shares(moves, self.transitions)
        return self._with(
            normalised(start), transitions, _shares(emitted, self.emissions), self.end
        )

    def sample(self, length: int, seed: int = 0) -> list[tuple[str, str]]:
        """(symbol, state) pairs, drawn from among the model's sequences of this length."""
        random = checked_sample(length, seed)
        # Each state is weighed by its chance of emitting anything, and of lasting to the end.
        b = np.tile(log(self.emissions.sum(axis=1)), (length, 1))
        ahead, arriving, pairs = b + self._log_beta(b), log(self.start), []
        self._refuse_impossible((arriving + ahead[0]).max())
        for t in range(length):
            state = random.choice(len(self.states), p=softmax(arriving + ahead[t]))
            symbol = random.choice(len(self.symbols), p=normalised(self.emissions[state]))
            pairs.append((self.symbols[symbol], self.states[state]))
            arriving = log(self.transitions[state])
        return pairs


def _shares(counts: Floats, otherwise: Floats) -> Floats:
    """Each row of counts as probabilities. A state that was never visited keeps its old row."""
    return np.where(counts.sum(axis=1, keepdims=True) > 0, normalised(counts), otherwise)
