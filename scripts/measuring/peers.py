"""Other taggers behind one interface, for the benchmarks. They need the `bench` extra.

As a program, this tags stdin with a saved peer, so that whole processes can be timed:

    python scripts/measuring/peers.py NAME MODEL tokens|text < input.txt

In `text`, each line is taken for a paragraph.
"""

import json
import pickle
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

Tagged = list[list[tuple[str, str]]]
Sentences = list[list[str]]


class Peer:
    """`train` writes a model file, and the constructor reads it."""

    def __init__(self, path: Path) -> None:
        self.model = pickle.loads(path.read_bytes())  # written a moment ago, by `train`

    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        raise NotImplementedError

    def tag(self, sentences: Sentences) -> Sentences:
        return [[tag for _, tag in self.model.tag(words)] for words in sentences]

    def tag_prose(self, paragraphs: Iterator[str]) -> Iterator[tuple[list[str], list[str]]]:
        """Each sentence's words and tags. The tokeniser is NLTK's, with an untrained Punkt."""
        from nltk.tokenize import NLTKWordTokenizer, PunktSentenceTokenizer

        sentences_of, words_of = PunktSentenceTokenizer().tokenize, NLTKWordTokenizer().tokenize
        return self.tag_tokens(words_of(one) for text in paragraphs for one in sentences_of(text))

    def tag_tokens(self, sentences: Iterator[list[str]]) -> Iterator[tuple[list[str], list[str]]]:
        while batch := list(islice(sentences, 2000)):
            yield from zip(batch, self.tag(batch))


class Lookup(Peer):
    """The least that a Python tagger can do: each word's last tag, from a dictionary."""

    def __init__(self, path: Path) -> None:
        self.get = json.loads(path.read_text(encoding="utf-8")).get

    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        path.write_text(json.dumps(dict(pair for one in corpus for pair in one)), encoding="utf-8")

    def tag(self, sentences: Sentences) -> Sentences:
        return [[self.get(word, "NOUN") for word in words] for words in sentences]


class NltkTnt(Peer):
    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        from nltk.tag.tnt import TnT

        tagger = TnT(C=True)
        tagger.train(corpus)
        path.write_bytes(pickle.dumps(tagger))


class NltkPerceptron(Peer):
    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        import random

        from nltk.tag.perceptron import PerceptronTagger

        random.seed(0)
        tagger = PerceptronTagger(load=False)
        tagger.train(corpus)
        path.write_bytes(pickle.dumps(tagger))


class Crfsuite(Peer):
    """21 features a token; 15 passive-aggressive passes, with all state features."""

    def __init__(self, path: Path) -> None:
        import pycrfsuite

        self.model = pycrfsuite.Tagger()
        self.model.open(str(path))

    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        import pycrfsuite

        trainer = pycrfsuite.Trainer("pa", verbose=False)
        for sentence in corpus:
            words, tags = zip(*sentence)
            trainer.append(Crfsuite.features(list(words)), tags)
        trainer.set_params({"max_iterations": 15, "feature.possible_states": True})
        trainer.train(str(path))

    def tag(self, sentences: Sentences) -> Sentences:
        return [self.model.tag(self.features(words)) for words in sentences]

    @staticmethod
    def features(words: list[str]) -> list[list[str]]:
        lower = ["<s>", "<s>", *map(str.lower, words), "</s>", "</s>"]
        shapes = ["<s>", *map(_shape, words), "</s>"]
        windows = zip(words, lower[1:], lower[2:], lower[3:])
        return [
            [
                "bias", f"w={word}", f"l={this}", f"s={shapes[i + 1]}",
                f"s-1={shapes[i]}", f"s+1={shapes[i + 2]}",
                f"p1={this[:1]}", f"p2={this[:2]}", f"p3={this[:3]}",
                f"x1={this[-1:]}", f"x2={this[-2:]}", f"x3={this[-3:]}", f"x4={this[-4:]}",
                f"l-2={lower[i]}", f"l-1={before}", f"l+1={after}", f"l+2={lower[i + 4]}",
                f"x-1={before[-3:]}", f"x+1={after[-3:]}",
                f"-1={before} {this}", f"+1={this} {after}",
            ]
            for i, (word, before, this, after) in enumerate(windows)
        ]  # fmt: skip


def _shape(word: str) -> str:
    shape = ""
    for letter in word:
        kind = (
            "X"
            if letter.isupper()
            else "x"
            if letter.isalpha()
            else "9"
            if letter.isdigit()
            else letter
        )
        if not shape.endswith(kind):
            shape += kind
    return shape


class RustlingPerceptron(Peer):
    def __init__(self, path: Path) -> None:
        from rustling.perceptron_pos_tagger import AveragedPerceptron

        self.model = AveragedPerceptron()
        self.model.load(path.with_suffix(".fb.zst"))

    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        from rustling.perceptron_pos_tagger import AveragedPerceptron

        model = AveragedPerceptron(random_seed=0)
        model.fit(*_unzipped(corpus))
        model.save(path.with_suffix(".fb.zst"))

    def tag(self, sentences: Sentences) -> Sentences:
        return self.model.predict(sentences)


class RustlingHmm(Peer):
    def __init__(self, path: Path) -> None:
        from rustling.hmm import HiddenMarkovModel

        self.tags = json.loads(path.read_text(encoding="utf-8"))
        self.model = HiddenMarkovModel(n_states=len(self.tags))
        self.model.load(path.with_suffix(".fb.zst"))

    @staticmethod
    def train(corpus: Tagged, path: Path) -> None:
        from rustling.hmm import HiddenMarkovModel

        words, tags = _unzipped(corpus)
        names = sorted({tag for sentence in tags for tag in sentence})  # its order of states
        model = HiddenMarkovModel(n_states=len(names), gamma=0.1)
        model.fit(words, tags)
        model.save(path.with_suffix(".fb.zst"))
        path.write_text(json.dumps(names), encoding="utf-8")

    def tag(self, sentences: Sentences) -> Sentences:
        return [[self.tags[state] for state in states] for states in self.model.predict(sentences)]


class NltkPretrained(Peer):
    """What `nltk.pos_tag` uses. It raises LookupError unless NLTK's data has been downloaded."""

    def __init__(self, path: Path) -> None:
        from nltk.tag.perceptron import PerceptronTagger

        self.model = PerceptronTagger()


class Spacy(Peer):
    """A pipeline's tokeniser and tagger, with nothing else loaded."""

    def __init__(self, path: Path) -> None:
        import spacy

        others = ["parser", "senter", "attribute_ruler", "lemmatizer", "ner"]
        self.model = spacy.load(path, exclude=others)

    def tag(self, sentences: Sentences) -> Sentences:
        from spacy.tokens import Doc

        docs = self.model.pipe(Doc(self.model.vocab, words) for words in sentences)
        return [[token.tag_ for token in doc] for doc in docs]

    def tag_prose(self, paragraphs: Iterator[str]) -> Iterator[tuple[list[str], list[str]]]:
        for doc in self.model.pipe(paragraphs):
            yield [token.text for token in doc], [token.tag_ for token in doc]


def _unzipped(corpus: Tagged) -> tuple[Sentences, Sentences]:
    return [[word for word, _ in one] for one in corpus], [
        [tag for _, tag in one] for one in corpus
    ]


PEERS: dict[str, type[Peer]] = {
    "dictionary look-up": Lookup,
    "NLTK TnT": NltkTnt,
    "NLTK perceptron": NltkPerceptron,
    "CRFsuite": Crfsuite,
    "rustling HMM": RustlingHmm,
    "rustling perceptron": RustlingPerceptron,
}
PRETRAINED: dict[str, type[Peer]] = {"spaCy": Spacy, "NLTK": NltkPretrained}


def trained(name: str, corpus: Tagged, path: Path) -> Peer:
    PEERS[name].train(corpus, path)
    return PEERS[name](path)


def main(name: str, model: str, text_format: str) -> None:
    peer = (PEERS | PRETRAINED)[name](Path(model))
    if text_format == "tokens":
        tagged = peer.tag_tokens(map(str.split, sys.stdin))
    else:
        tagged = peer.tag_prose(filter(None, map(str.strip, sys.stdin)))
    for words, tags in tagged:
        sys.stdout.write(" ".join(map("/".join, zip(words, tags))) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
