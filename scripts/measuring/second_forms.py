"""What each second form gains on the work that it is for, by switching it off."""

import lzma
import statistics
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from unittest.mock import patch

import hmmtag
from hmmtag import cli
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.prose import Prose
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.training import reestimation
from scripts.corpora import (
    ROOT,
    corpus_path,
    header,
    paragraphs_of,
    prose_in,
    read,
    row,
    treebank_path,
    words_of,
)
from scripts.measuring.timing import seconds

ROUNDS = 7


def ratio(work: Callable[[], object], switched_off: AbstractContextManager) -> float:
    def once() -> float:
        usual = seconds(work)
        with switched_off:
            return seconds(work) / usual

    return statistics.median(once() for _ in range(ROUNDS))


def by_the_general_road(segmenter: Segmenter, text: str) -> list[list[str]]:
    batch = segmenter(Prose(text, Document()))
    return batch.by_sentence(batch.words.tolist())


def main(folder: Path) -> None:
    tagger, sentences = hmmtag.load("en"), words_of(read("English UPOS", "test"))
    texts = [text for some in paragraphs_of(treebank_path("en_ewt", "test")) for text in some]
    (folder / "many").mkdir()
    for number, text in enumerate(texts):
        (folder / "many" / f"{number}.txt").write_text(text + "\n", "utf-8")
    with lzma.open(min(corpus_path("lexicons").glob("de*.xz"))) as file:
        (folder / "lexicon.tsv").write_bytes(b"".join(file.readlines(15_000_000)))
    few = Batch.of(sentences[:300])
    start, prose = reestimation.from_random(17, few, 2, seed=0), prose_in(folder)

    def command(*arguments: object) -> Callable[[], object]:
        return lambda: cli.run(["-q", *map(str, arguments), "-o", str(folder / str(arguments[0]))])

    loop = "`tag` in a loop", lambda: list(map(tagger.tag, sentences))
    files = f"{len(texts):,} short files", command("tag", "-m", "en", folder / "many")
    forms = {
        "`one_sentence.py`": (
            "`tag_sents` on single sentences",
            lambda: [tagger.tag_sents([words]) for words in sentences],
            patch("hmmtag.lattice.viterbi.CANDIDATES_PER_STEP", 0),
        ),
        "`tag_one`": (*loop, patch("hmmtag.tagger.tag_one", lambda model, words: None)),
        "`Segmenter.sentences`": (
            "`tag_text` on single sentences",
            lambda: list(map(tagger.tag_text, texts)),
            patch.object(Segmenter, "sentences", by_the_general_road),
        ),
        "`dense.py`": (
            "Baum-Welch, 17 states",
            lambda: list(reestimation.iterate(start, few, 1)),
            patch("hmmtag.training.em_matrices.is_dense", return_value=False),
        ),
        "`_is_plainly_prose`": (
            *files,
            patch("hmmtag.corpus.detect.decision._is_plainly_prose", lambda start: False),
        ),
        "`joined_prose`": (*files, patch("hmmtag.pipeline.job.is_short_prose", lambda one: False)),
        "`distinct_chunks.py`": (
            "Five times the prose, as tokens",
            command("tag", "-m", "en", "--jobs=1", "--format=tokens", *[prose] * 5),
            patch("hmmtag.corpus.distinct_chunks.LONG_TEXT", 1e12),
        ),
        "`_plain_table`": (
            "Training with a lexicon of 15 MB",
            command(
                "train", ROOT / "data/sample-train.conllu", "--lexicon", folder / "lexicon.tsv"
            ),
            patch("hmmtag.lexicon.files._plain_table", lambda *_: None),
        ),
    }
    header("Without", "Work", "Times as long")
    for name, (description, work, switched_off) in forms.items():
        row(name, description, ratio(work, switched_off))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
