"""Give a number its full stop, where the corpus writes ordinals so: "am 3. Mai"."""

import numpy as np

from hmmtag.arrays import Bools
from hmmtag.segmentation.context_choices import BEFORE, ORDINAL, SMALL_NUMBER, Question
from hmmtag.segmentation.multiwords import Multiwords
from hmmtag.segmentation.sentence_rules import ABBREVIATION, NUMBER, OPENER, STOP
from hmmtag.segmentation.tokens import GLUED, SPACE, Tokens, join_tokens, neighbours_of


def join_ordinals(tokens: Tokens, text: str, multiwords: Multiwords) -> Tokens:
    (values, codes), classes, gap = tokens.words, tokens.classes, tokens.gap
    is_stopped = (classes[:-1] == NUMBER) & (gap[:-1] == GLUED)
    is_stopped &= (classes[1:] == STOP) & (gap[1:] == SPACE)
    is_stopped[:-1] &= classes[2:] != OPENER
    numbers = [
        place
        for place in is_stopped.nonzero()[0].tolist()
        if SMALL_NUMBER.fullmatch(values[codes[place]]) and values[codes[place + 1]] == "."
    ]
    if not numbers:
        return tokens
    neighbours = neighbours_of(tokens.words, gap, np.array(numbers), (*BEFORE, 2, 3))
    answers = multiwords.answer([Question(ORDINAL, around) for around in neighbours])
    # No sentence starts with a small letter.
    ordinals = [
        n for n, around, yes in zip(numbers, neighbours, answers) if yes or around[-2].islower()
    ]
    continues: Bools = np.zeros(len(gap), bool)
    continues[np.array(ordinals, np.intp) + 1] = True
    classes[ordinals] = ABBREVIATION
    return join_tokens(tokens, continues, text)
