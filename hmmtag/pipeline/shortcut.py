"""The bulk job, tokens in and word/TAG out, without an object for each sentence or word.

Keeping a million strings alive costs more than Viterbi does. Here each word dies as soon as it is
looked up, and the input itself is the template for the output. The bytes are the same as the
general way gives; anything unusual is left to that way.
"""

from itertools import chain, repeat

import numpy as np

from hmmtag.corpus.block import Block
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Model
from hmmtag.models.lookup import LookupModel


def tagged_tokens(model: Model, blocks: list[Block]) -> bytes | None:
    if not isinstance(model, LookupModel) or any(
        block.layout.format != "tokens" for block in blocks
    ):
        return None
    lines = [line.strip(" ") for block in blocks for line in block.text.split("\n") if line.strip()]
    text, tags = "\n".join(lines) + "\n", "".join(model.tags)
    if (
        not lines
        or "/" in tags
        or " " in tags
        or any(mark in text for mark in ("  ", "\t", "\\", "\ufeff"))
    ):
        return None

    lengths = [line.count(" ") + 1 for line in lines]
    words = chain.from_iterable(map(str.split, lines, repeat(" ")))
    paths = viterbi(model.lattice(words, lengths, model.pruning.cutoff, {}), model.pruning)
    if paths.died:
        return None
    names = np.array(model.tags, object)[paths.tags].tolist()
    template = text.replace("%", "%%").replace(" ", "/%s ").replace("\n", "/%s\n")
    return (template % tuple(names)).encode()
