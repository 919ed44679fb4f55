"""Add features to silver text, from a spaCy model: `spacy_teacher.py MODEL SILVER OUTPUT`.

It needs spaCy and the model, and nothing of hmmtag, so it may run in an environment of its own.
The words and their main tags stay as they are.
"""

import lzma
import sys
from pathlib import Path

import spacy
from spacy.tokens import Doc


def main(model: str, silver: str, output: str) -> None:
    nlp = spacy.load(model, enable=["tok2vec", "morphologizer"])
    text = lzma.decompress(Path(silver).read_bytes()).decode().partition("\n")[2]
    sentences = [
        [row.split("\t") for row in rows.split("\n")] for rows in text.strip("\n").split("\n\n")
    ]
    docs = (Doc(nlp.vocab, [word for word, _ in rows]) for rows in sentences)
    with Path(output).open("w", encoding="utf-8") as file:
        file.write("word\tpos\tfeats\n")
        for rows, doc in zip(sentences, nlp.pipe(docs, batch_size=200)):
            for (word, tag), token in zip(rows, doc):
                file.write(f"{word}\t{tag}\t{str(token.morph) or '_'}\n")
            file.write("\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
