"""Changes to a treebank's text, made before a bundled model is trained on it.

Each takes the sentences of one CoNLL-U file, and `first`, which sets the conventions: those of the
model's first file, or none if this file is from the same treebank as that.
"""

import json
import lzma
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from importlib.resources import files
from itertools import chain
from pathlib import Path

from hmmtag.spelling import shared_length
from hmmtag.training.unlabelled import PRIVATE

FORM, LEMMA, UPOS, XPOS, FEATS = 1, 2, 3, 4, 5
COMMON = 10  # uses of a word
PENN_COLON = re.compile(r";|-+|[–—…]|\.\.+")
# These parts of an address say nothing of its owner.
COMMON_PARTS = re.compile(r"(https?|www|mailto|\b(?:com|org|net|edu|gov|html?|doc|xls|pdf)\b)")
TEXT_WITH_INNER_END = re.compile(r"^# text = .*\w\w[.!?]+ +[^\sa-z].*\n", re.MULTILINE)
FAMILY_NAME = re.compile("Surn|Patr")
MASKED = re.compile(r"[xyzXYZ01_\W]*")
Correction = Callable[[list[str], list[str]], list[str]]


def _rows(sentence: str) -> Iterator[list[str]]:
    return (line.split("\t") for line in sentence.split("\n"))


def _word_rows(sentences: list[str]) -> Iterator[list[str]]:
    return (row for row in chain.from_iterable(map(_rows, sentences)) if row[0].isdigit())


def _for_each_word(change: Callable[[list[str]], None]) -> Correction:
    """Makes a correction from a function that changes one word's row in place."""

    def correct(sentences: list[str], first: list[str]) -> list[str]:
        corrected = []
        for sentence in sentences:
            rows = list(_rows(sentence))
            for row in rows:
                if row[0].isdigit():
                    change(row)
            corrected.append("\n".join(map("\t".join, rows)))
        return corrected

    return correct


@_for_each_word
def use_penn_punctuation(row: list[str]) -> None:
    """EWT tags semicolons, dashes and ellipses as commas. The Penn Treebank tags them as colons."""
    if PENN_COLON.fullmatch(row[FORM]) and row[XPOS] in (",", "."):
        row[XPOS] = ":"


@_for_each_word
def keep_capitals_of_names(row: list[str]) -> None:
    if row[UPOS] == "PROPN" and row[LEMMA] == row[FORM].lower():
        row[LEMMA] = row[FORM]


@_for_each_word
def drop_dollar_from_lemmas(row: list[str]) -> None:
    row[LEMMA] = row[LEMMA].removeprefix("$") or "$"


@_for_each_word
def join_compound_lemmas(row: list[str]) -> None:
    """A compound keeps its link: "staat_hervorming" is the word "staatshervorming".

    A verb whose particle stands apart gets its plain lemma: the word alone shows no more.
    """
    form, (head, _, last) = row[FORM].lower(), row[LEMMA].rpartition("_")
    if row[UPOS] == "VERB" and not form.startswith(head[:2].lower()):
        row[LEMMA] = last
    elif head and last and row[UPOS] != "VERB":
        starts = range(max(len(head.replace("_", "")) - 2, 1), len(form))
        start = max(starts, key=lambda at: shared_length(form[at:], last.lower()), default=0)
        if form[start] == last[0].lower() and form[0] == head[0].lower():
            row[LEMMA] = head[0] + row[FORM][1:start] + last
    if "_" not in form:
        row[LEMMA] = row[LEMMA].replace("_", "") or "_"


@_for_each_word
def _drop_morphology(row: list[str]) -> None:
    row[XPOS] = row[FEATS] = "_"


def keep_morphology_of_first_treebank(sentences: list[str], first: list[str]) -> list[str]:
    """For treebanks that agree on UPOS and lemmas, but not on XPOS and features."""
    return _drop_morphology(sentences, first) if first else sentences


def drop_features_that_ud_forbids_in_russian(sentences: list[str], first: list[str]) -> list[str]:
    """Taiga 2.7 is older than the validator's lists of what each tag may have."""
    table = json.loads((files("udtools") / "data" / "feats.json").read_text(encoding="utf-8"))
    features = table["features"]["ru"]

    def is_allowed(tag: str, feature: str) -> bool:
        name, _, values = feature.partition("=")
        allowed = features.get(name, {}).get("byupos", {}).get(tag, {})
        return all(map(allowed.get, values.split(",")))

    @_for_each_word
    def drop(row: list[str]) -> None:
        kept = (one for one in row[FEATS].split("|") if is_allowed(row[UPOS], one))
        row[FEATS] = "|".join(kept) or "_"

    return drop(sentences, first)


def follow_lemmas_of_first_treebank(sentences: list[str], first: list[str]) -> list[str]:
    """Where that always gives a common word the same lemma, as EWT gives "people" its own."""
    lemmas: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row in _word_rows(first):
        lemmas[row[FORM].lower(), row[UPOS]][row[LEMMA]] += 1

    @_for_each_word
    def follow(row: list[str]) -> None:
        own = lemmas.get((row[FORM].lower(), row[UPOS]))
        if own and len(own) == 1 and own.total() >= COMMON:
            [row[LEMMA]] = own

    return follow(sentences, first)


def follow_tags_of_first_treebank(sentences: list[str], first: list[str]) -> list[str]:
    """A common word gets its usual tag there in place of one that it never has there."""
    tags: dict[str, Counter[str]] = defaultdict(Counter)
    for row in _word_rows(first):
        tags[row[FORM].lower()][row[UPOS]] += 1

    @_for_each_word
    def follow(row: list[str]) -> None:
        own = tags.get(row[FORM].lower())
        if own and own.total() >= COMMON and row[UPOS] not in own:
            [(row[UPOS], _)] = own.most_common(1)

    return follow(sentences, first)


@_for_each_word
def _make_foreign_names_proper(row: list[str]) -> None:
    if row[UPOS] == "X" and row[FORM].isascii() and row[FORM][0].isupper():
        row[UPOS] = "PROPN"


def tag_foreign_names_as_first_treebank(sentences: list[str], first: list[str]) -> list[str]:
    """Taiga mostly tags a name in Latin letters as PROPN, where newer treebanks have X."""
    return _make_foreign_names_proper(sentences, first) if first else sentences


def forget_texts_of_several_sentences(sentences: list[str], first: list[str]) -> list[str]:
    """TWITTIRO takes a whole tweet for one sentence, which would teach that stops end nothing.

    Sentence ends are learned from the `# text` lines alone, so the words still serve for tagging.
    """
    return [TEXT_WITH_INNER_END.sub("", sentence) for sentence in sentences]


def add_simplified_copies(sentences: list[str], first: list[str]) -> list[str]:
    """Each copy follows its sentence, so that the two stay together when data is held out."""
    from opencc import OpenCC

    convert = OpenCC("t2s").convert
    copies = []
    for sentence in sentences:
        cells = (
            [cell if cell.isascii() else convert(cell) for cell in row] for row in _rows(sentence)
        )
        copies += [sentence, "\n".join(map("\t".join, cells))]
    return copies


def mask_addresses(sentences: list[str], first: list[str]) -> list[str]:
    """Addresses, URLs and telephone numbers keep their shape, for the guesser to learn from."""
    masked = []
    for sentence in sentences:
        cells = {cell for row in _rows(sentence) if len(row) > LEMMA for cell in row[FORM:UPOS]}
        for private in sorted(filter(PRIVATE.search, cells), key=lambda one: (-len(one), one)):
            sentence = sentence.replace(private, _mask(private))
        masked.append(sentence)
    return masked


def _mask(word: str) -> str:
    """With each letter made x, y or z, and each digit 0 or 1."""
    if MASKED.fullmatch(COMMON_PARTS.sub("", word)):
        return word  # Some treebanks mask addresses themselves.
    choose = random.Random(word.lower()).choice

    def disguise(character: str) -> str:
        if character.isalpha():
            return choose("XYZ" if character.isupper() else "xyz")
        return choose("01") if character.isdigit() else character

    parts = COMMON_PARTS.split(word)
    parts[::2] = ["".join(map(disguise, part)) for part in parts[::2]]
    return "".join(parts)


def give_people_their_own_names(lexicon: Path, folder: Path) -> Path:
    """OpenCorpora files a surname or patronymic under the man's, with all its spellings.

    UD gives each form the nominative of its own gender and spelling.
    """
    lines = lzma.decompress(lexicon.read_bytes()).decode().split("\n")
    rows = {at: line.split("\t") for at, line in enumerate(lines) if FAMILY_NAME.search(line)}
    nominatives = defaultdict(list)
    for word, lemma, _, features in rows.values():
        if features.endswith("sing,nomn"):
            nominatives[lemma, "femn" in features].append(word)
    for at, (word, lemma, pos, features) in rows.items():
        own = nominatives.get((lemma, "femn" in features), [lemma])
        nearest = max(own, key=lambda name: (shared_length(name, word), -len(name)))
        lines[at] = "\t".join([word, nearest, pos, features])
    path = folder / lexicon.stem
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
