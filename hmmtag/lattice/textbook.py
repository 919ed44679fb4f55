"""Viterbi, forward and backward for a bigram HMM, as a textbook states them.

The rest of this package computes the same things faster, and the tests hold it to this file. For
N states and a sentence of T words, the tables hold plain probabilities:

    start       (N,)    P(the first state is j)
    transition  (N, N)  P(the next state is j | this state is i)
    emission    (T, N)  P(word t | state j)
    end         (N,)    P(the sentence ends | state i); all ones for a model with no end

Products of probabilities underflow after a few hundred words, which is why the others use logs.
"""

import numpy as np

from hmmtag.arrays import Floats


def viterbi(start: Floats, transition: Floats, emission: Floats, end: Floats) -> list[int]:
    """The likeliest sequence of states.

    delta[t, j] is the probability of the best path that emits words 0 to t and ends in state j:

        delta[0, j] = start[j] * emission[0, j]
        delta[t, j] = max over i of delta[t - 1, i] * transition[i, j] * emission[t, j]
    """
    words, states = emission.shape
    delta = np.zeros((words, states))
    back_pointer = np.zeros((words, states), int)
    delta[0] = start * emission[0]
    for t in range(1, words):
        for j in range(states):
            arriving = delta[t - 1] * transition[:, j]
            back_pointer[t, j] = arriving.argmax()
            delta[t, j] = arriving.max() * emission[t, j]

    path = [int((delta[-1] * end).argmax())]
    for t in range(words - 1, 0, -1):
        path.append(int(back_pointer[t, path[-1]]))
    return path[::-1]


def forward(start: Floats, transition: Floats, emission: Floats) -> Floats:
    """alpha[t, j] = P(words 0 to t, and state j at word t): Viterbi with a sum for its max.

    alpha[0, j] = start[j] * emission[0, j]
    alpha[t, j] = sum over i of alpha[t - 1, i] * transition[i, j] * emission[t, j]
    """
    words, states = emission.shape
    alpha = np.zeros((words, states))
    alpha[0] = start * emission[0]
    for t in range(1, words):
        for j in range(states):
            alpha[t, j] = (alpha[t - 1] * transition[:, j]).sum() * emission[t, j]
    return alpha


def backward(transition: Floats, emission: Floats, end: Floats) -> Floats:
    """beta[t, i] = P(the words after t, and then the end | state i at word t).

    beta[T - 1, i] = end[i]
    beta[t, i] = sum over j of transition[i, j] * emission[t + 1, j] * beta[t + 1, j]
    """
    words, states = emission.shape
    beta = np.zeros((words, states))
    beta[-1] = end
    for t in range(words - 2, -1, -1):
        for i in range(states):
            beta[t, i] = (transition[i] * emission[t + 1] * beta[t + 1]).sum()
    return beta


def posteriors(alpha: Floats, beta: Floats) -> Floats:
    """gamma[t, j] = P(state j at word t | the sentence) = alpha[t, j] * beta[t, j] / P(sentence)"""
    sentence_probability = (alpha[-1] * beta[-1]).sum()
    gamma: Floats = alpha * beta / sentence_probability
    return gamma
