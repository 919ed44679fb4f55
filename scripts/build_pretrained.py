"""Train the bundled models on EWT's train file. Commit them only when the model has changed."""

import re
from dataclasses import replace

from corpora import ROOT, treebank_path

from hmmtag.categorical import Categorical
from hmmtag.corpus.abbreviations import read_abbreviations
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Reading
from hmmtag.corpus.reader import Reader
from hmmtag.models.hmm.trained import Hmm
from hmmtag.models.options import Options
from hmmtag.pipeline.reading import batches_of
from hmmtag.storage import locations
from hmmtag.training import supervised

NOTICE = "Trained on UD English-EWT, by Silveira, Dozat, Manning and others. CC BY-SA 4.0."
# On the safe side: it also takes long numbers, dates and file names, which the guesser tags well.
PRIVATE = re.compile(
    r".@|@.|://|www\.|mailto:|[^\W_]{2}\.[^\W\d_]{2}|(\d\D{0,2}){7}|\d[-./]\d{4}|\d{3}[-./)]\d{3}|x\d{4}",
    re.IGNORECASE,
)
MASK = "<omitted>"


def masked(batch: Batch) -> Batch:
    words = batch.words.mapped(lambda word: MASK if PRIVATE.search(word) else word)
    marks, is_masked = batch.multiwords.tolist(), words.array() == MASK
    for start, stop, _ in batch.multiword_tokens():
        if is_masked[start:stop].any():
            marks[start:stop] = [None] * (stop - start)
    return batch._replace(words=words, multiwords=Categorical.of(marks))


def main() -> None:
    listed = read_abbreviations(ROOT / "data" / "abbreviations-en.txt")
    for name, column in zip(locations.BUNDLED, ("upos", "xpos")):
        corpus = list(
            batches_of(Reader([treebank_path("en_ewt", "train")], Reading(column=column)).blocks())
        )
        full, safe = (
            supervised.train(one, Options(), abbreviations=listed)
            for one in (corpus, map(masked, corpus))
        )
        # The guesser holds only weights for hashed letters, so it may learn from every word.
        model = Hmm(safe.model.training_counts, Options(), full.model.guesser)
        path = ROOT / "hmmtag" / "pretrained" / f"{name}.hmmtag"
        locations.save(replace(safe, model=model, notice=NOTICE), path)
        print(f"{path.name}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
