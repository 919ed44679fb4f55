"""Tools that come with their own models of German, Japanese, Chinese and other languages.

As a program, this runs one on stdin, a line at a time, so that whole processes can be timed:

    python scripts/measuring/language_peers.py HanTa|simplemma|MeCab|jieba < input.txt
"""

import re
import sys
from collections.abc import Callable, Iterable

HANTA_MODELS = {"de": "morphmodel_ger.pgz", "en": "morphmodel_en.pgz", "nl": "morphmodel_dutch.pgz"}
Lemmatiser = Callable[[list[str]], list[str]]
Analyser = Callable[[str], Iterable[tuple[str, str]]]  # each word, with its tag or its lemma


def hanta_lemmatiser(language: str) -> Lemmatiser:
    from HanTa.HanoverTagger import HanoverTagger

    tagger = HanoverTagger(HANTA_MODELS[language])
    return lambda words: [lemma for _, lemma, _ in tagger.tag_sent(words)]


def simplemma_lemmatiser(language: str) -> Lemmatiser:
    from simplemma import lemmatize

    return lambda words: [lemmatize(word, lang=language) for word in words]


def _on_german_prose(lemmatise: Lemmatiser) -> Analyser:
    """Neither finds sentences, so two quick patterns do that and the tokenising for them."""

    def analyse(line: str) -> Iterable[tuple[str, str]]:
        for sentence in re.split(r"(?<=[.!?])\s+", line):
            if words := re.findall(r"\w+|\S", sentence):
                yield from zip(words, lemmatise(words))

    return analyse


def _mecab() -> Analyser:
    from fugashi import Tagger

    tagger = Tagger()
    return lambda line: [(word.surface, word.feature.pos1) for word in tagger(line)]


def _jieba() -> Analyser:
    from jieba import posseg

    return lambda line: [(pair.word, pair.flag) for pair in posseg.cut(line)]


ANALYSERS: dict[str, Callable[[], Analyser]] = {
    "HanTa": lambda: _on_german_prose(hanta_lemmatiser("de")),
    "simplemma": lambda: _on_german_prose(simplemma_lemmatiser("de")),
    "MeCab": _mecab,
    "jieba": _jieba,
}

if __name__ == "__main__":
    analyse = ANALYSERS[sys.argv[1]]()
    for line in filter(None, map(str.strip, sys.stdin)):
        sys.stdout.write(" ".join(map("/".join, analyse(line))) + "\n")
