"""`NP`: a noun with the words that stand before and after it in its language, which are data."""

from functools import cache
from pathlib import Path

import numpy as np

from hmmtag.arrays import Bools, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.glosses import class_of
from hmmtag.corpus.query.matching import Item, Series, Star
from hmmtag.languages import UNDETERMINED

NP = "NP"
ORDERS = Path(__file__).parents[2] / "data" / "noun-phrases.tsv"
BEFORE, HEAD, AFTER = range(3)


@cache
def _orders() -> dict[str, list[list[str]]]:
    """For each language, the tags that may stand in each of the three places."""
    rows = (line.split("\t") for line in ORDERS.read_text(encoding="utf-8").splitlines()[1:])
    return {
        language: [cell.split() for cell in cells]
        for languages, *cells in rows
        for language in languages.split()
    }


def _in_place(place: int) -> Item:
    def test(batch: Batch) -> Bools:
        tags = batch.given_tags
        if NP in tags.values:  # a tag set that has such a tag means something else by it
            return np.isin(tags.codes, [tags.values.index(NP)] * (place == HEAD))
        names = batch.languages or [None] * len(batch.lengths)
        languages = Categorical.of([name or UNDETERMINED for name in names])
        orders = [
            _orders().get(name.partition("-")[0]) or _orders()[UNDETERMINED]
            for name in languages.values
        ]
        classes = [*map(class_of, tags.values), None]
        allowed = np.array([[one in order[place] for one in classes] for order in orders], bool)
        passes: Bools = allowed[languages.codes.take(owners_of(batch.lengths)), tags.codes]
        return passes

    return Item(test)


NOUN_PHRASE = Series((Star(_in_place(BEFORE)), _in_place(HEAD), Star(_in_place(AFTER))))
