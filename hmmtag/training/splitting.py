"""Split tags into states, so that words which keep different company no longer share one.

1. A unit is a common word with its tag. A rarer word's unit is its last two letters with its tag.
   Each unit belongs to one state, and at first the states are the tags.
2. Count the states that stand around each unit.
3. Part each state's units in two, as k-means does. Keep the few splits that gain most, and repeat.

On English this finds "will can would" beside "is was are", and "I they we" beside "me them him".
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, ints, normalised, owners_of, tally
from hmmtag.corpus.batch import Batch
from hmmtag.models.hmm.states import States, ending_of
from hmmtag.training.unlabelled import PRIVATE

FEWEST_USES, TOKENS_PER_USE = 8, 30_000  # a common word has 8 uses, and one in 30,000 tokens
FEWEST_SHARERS = 8  # of an ending; all other words of a tag make the one unit OTHER
OTHER = ""
NEIGHBOURS = {-1: 1.0, 1: 1.0, 2: 0.4}  # by distance, how much each counts
GROWTH = 0.15  # a round adds this share of the states
SEEDS, STEPS = 3, 5  # k-means starts from each of the commonest units, and takes this many steps


def splits(corpus: Batch, tags: list[str], most: int) -> Iterator[States]:
    """Ever finer states, until there are `most` of them or no split gains anything."""
    units, unit = _units(corpus)
    state = ints(tags.index(tag) for _, tag in units)  # (units,)
    size = len(tags)
    while size < most:
        company = _company(unit, state, size, corpus.lengths)
        members = [(state == number).nonzero()[0] for number in range(size)]
        gains, moves = zip(*(_best_split(company[some]) for some in members))
        wanted = min(round(GROWTH * size) + 1, most - size)
        best = [number for number in np.argsort(gains)[::-1][:wanted] if gains[number] > 1]
        if not best:
            return
        for number in best:
            state[members[number][moves[number]]] = size
            size += 1
        yield _states(tags, units, state)


def _units(corpus: Batch) -> tuple[list[tuple[str, str]], Ints]:
    """Each unit's key and tag, and (tokens,) each token's unit; -1 if it has no tag."""
    pairs = corpus.words.mapped(str.lower).paired(corpus.given_tags)
    least = max(FEWEST_USES, corpus.size / TOKENS_PER_USE)
    is_common = {
        pair: uses >= least and not PRIVATE.search(pair[0])  # no address may enter the model
        for pair, uses in zip(pairs.values, np.bincount(pairs.codes).tolist())
    }
    # An ending that few words share would only learn those words by heart.
    sharers = Counter((ending_of(pair[0]), pair[1]) for pair in is_common if not is_common[pair])

    def unit_of(pair: tuple[str, str | None]) -> tuple[str, str] | None:
        word, tag = pair
        ending = ending_of(word) if sharers[ending_of(word), tag] >= FEWEST_SHARERS else OTHER
        return (word if is_common[pair] else ending, tag) if tag else None

    return pairs.mapped(unit_of)


def _company(unit: Ints, state: Ints, size: int, lengths: Ints) -> Floats:
    """(units, neighbours * (S + 1)) how often each state, or an edge, is at each place."""
    sentence, token_state = owners_of(lengths), np.append(state, size).take(unit)
    is_tagged, tables = unit >= 0, []
    for distance, weight in NEIGHBOURS.items():
        is_inside = np.roll(sentence, -distance) == sentence
        neighbour = np.where(is_inside, np.roll(token_state, -distance), size)
        tables.append(
            tally(unit * is_tagged, neighbour, weight * is_tagged, (len(state), size + 1))
        )
    return np.hstack(tables)


def _best_split(company: Floats) -> tuple[float, Bools]:
    """The gain in log likelihood from parting these units, and (units,) which of them move."""
    best_gain, best_moves = 0.0, np.zeros(len(company), bool)
    overall = normalised(company.sum(0) + 1e-9)

    def log_shares(chosen: Bools) -> Floats:
        """Smoothed toward the whole state, so that a rare unit cannot win by chance."""
        shares: Floats = np.log(normalised(chosen @ company + len(overall) * overall))
        return shares

    for seed in np.argsort(-company.sum(1), kind="stable")[:SEEDS]:
        moves = np.arange(len(company)) == seed
        for _ in range(STEPS):
            moving, staying = company @ log_shares(moves), company @ log_shares(~moves)
            moves = moving > staying
        gain = np.maximum(moving, staying).sum() - (company @ np.log(overall)).sum()
        if gain > best_gain and moves.any() and not moves.all():
            best_gain, best_moves = gain, moves
    return best_gain, best_moves


def _states(tags: list[str], units: list[tuple[str, str]], state: Ints) -> States:
    """Within a tag, state 0 is the one that has the words with no key."""
    numbers = defaultdict[str, dict[int, int]](dict)  # by tag and state
    table = defaultdict[str, dict[str, int]](dict)
    for (key, tag), number in sorted(zip(units, state.tolist())):
        table[tag][key] = numbers[tag].setdefault(number, len(numbers[tag]))
    return States(tags, {tag: keys for tag, keys in table.items() if len(numbers[tag]) > 1})
