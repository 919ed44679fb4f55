"""Every word on which a tagger and the gold disagree, as CSV."""

from hmmtag.corpus.writers.csv import harmless
from hmmtag.corpus.writers.printing import csv_cell
from hmmtag.evaluation.outcome import Outcome

HEADER = ["sent_id", "position", "word", "gold", "predicted", "left", "right"]
CONTEXT = 7  # words on each side


def as_csv(outcome: Outcome) -> str:
    """A sentence with no id of its own has its number."""
    gold, rows = outcome.gold, [HEADER]
    tokens = (outcome.scored & ~outcome.correct).nonzero()[0]
    for token, sentence in zip(tokens, gold.offsets.searchsorted(tokens, "right") - 1):
        start, stop = gold.offsets[sentence : sentence + 2]
        left = gold.words[max(start, token - CONTEXT) : token]
        right = gold.words[token + 1 : min(stop, token + 1 + CONTEXT)]
        place = [gold.ids[sentence] or str(sentence + 1), str(token - start + 1)]
        tags = map(outcome.name, (outcome.right[token], outcome.predicted[token]))
        rows.append([*place, gold.words[token], *tags, " ".join(left), " ".join(right)])
    return "".join(",".join(csv_cell(harmless(cell)) for cell in row) + "\n" for row in rows)
