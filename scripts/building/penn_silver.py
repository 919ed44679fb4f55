"""Silver text with Penn's tags, from silver text with UD's.

A CRF chooses each word's Penn tag, but only among those that go with its UD tag in the corpus.
"""

from collections import Counter
from pathlib import Path

import hmmtag
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.vertical import VerticalWriter
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.sentences import tagged_batches
from hmmtag.tagger import model_of

LEAST_USES = 10  # of a pair of tags; a rarer one is a slip


def write_with_xpos(silver: Path, labelled: list[Path], lexicons: list[Path], path: Path) -> None:
    upos, xpos = (hmmtag.read_corpus(labelled, column=name) for name in ("upos", "xpos"))
    pairs = Counter(
        (universal, fine)
        for sentence, again in zip(upos, xpos)
        for (_, universal), (_, fine) in zip(sentence, again)
    )

    def fitting(name: str) -> tuple[str, ...]:
        common = (pair for pair, uses in pairs.items() if uses >= LEAST_USES)
        return tuple(fine for universal, fine in common if universal == name and fine)

    teacher = model_of(hmmtag.train(xpos, method="crf", column="xpos", lexicon=lexicons)).model
    with path.open("wb") as file:
        file.write(b"word\tpos\n")
        for batch in tagged_batches(hmmtag.read_corpus(silver), None):
            held = batch.words_only()._replace(candidates=batch.given_tags.mapped(fitting))
            tagged = tag(teacher, held, Search(keep_tags=True))
            file.write(VerticalWriter.piece(tagged, WriteOptions("vertical")))
