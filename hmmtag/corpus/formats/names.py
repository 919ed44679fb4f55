"""What headers and JSON keys call their columns, and what tags look like."""

import re
from collections.abc import Collection, Sequence

from hmmtag.errors import OptionError, quoted

# The names that a header may give each kind of column, in lower case and with letters only. Where
# a file has several, the earliest here wins.
WORD = ("word", "form", "token", "wordform", "words", "tokens", "forms", "text")
TAG = (
    "pos", "upos", "postag", "postags", "partofspeech", "tag", "tags", "xpos",
    "label", "labels", "ner", "nertag", "nertags",
)  # fmt: skip
SENTENCE = ("sentence", "sentenceid", "sent", "sentid", "sentenceno", "sentencenumber")
POSITION = ("position", "tokenid", "wordid", "tokenindex", "wordindex", "index", "id")
TEXT = (
    "text", "sentence", "fulltext", "texts", "sentences", "content", "body", "review", "reviewtext",
    "tweet", "comment", "message", "utterance", "transcript", "abstract", "response",
)  # fmt: skip
ID = ("id", "docid", "textid", "rowid", "uid")
LAYERS = {"lemma": ("lemma", "lemmas"), "xpos": ("xpos",), "feats": ("feats", "features")}

UD_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
PENN_TAG = re.compile(
    r"CC|CD|DT|EX|FW|IN|JJ[RS]?|LS|MD|NNP?S?|PDT|POS|PRP\$?|RB[RS]?|RP|TO|UH|VB[DGNPZ]?"
    r"|WDT|WP\$?|WRB|SENT"
)


def find(wanted: Sequence[str], columns: Sequence[str]) -> int | None:
    """The column that has the earliest of the wanted names."""
    names = [re.sub("[^a-z]", "", column.lower()) for column in columns]
    return next((names.index(name) for name in wanted if name and name in names), None)


def chosen(column: str, columns: Sequence[str], source: str) -> int:
    """The column that the user gave by name or number."""
    names = [name.strip().lower() for name in columns]
    if column.isascii() and column.isdigit():
        return int(column) - 1
    if column in names:
        return names.index(column)
    there = f"among {', '.join(map(quoted, columns[:12]))}" if columns else "here, with no header"
    raise OptionError(
        f"{source}: there is no column {quoted(column)} {there}; give another, or a number"
    )


def is_known_tag(text: str, model_tags: Collection[str]) -> bool:
    return text in model_tags or text in UD_TAGS or bool(PENN_TAG.fullmatch(text))


def are_tags(tags: Sequence[str], model_tags: Collection[str], share: float) -> bool:
    """Real evidence that what stands beside the words is their tags, and is not more words."""
    # A punctuation mark often serves as its own tag, so it is no evidence either way.
    telling = [tag for tag in tags if tag in model_tags or not re.fullmatch(r"[^\w]*", tag)]
    known = [tag for tag in telling if tag == "_" or is_known_tag(tag, model_tags)]
    return len(known) >= share * len(telling) and any(
        tag[0].isalnum() or tag == "_" for tag in known
    )


def repeat_as_tags(words: Sequence[str], tags: Sequence[str]) -> bool:
    """For a tag set that we do not know: a few labels, each shared by several words."""
    labels = set(tags)
    is_few = len(tags) >= 20 and 3 <= len(labels) <= len(set(words)) / 2
    shared = len(labels & set(words) - {tag for tag in labels if not tag.isalnum()})
    return (
        is_few
        and 4 * shared < len(labels)
        and not any(" " in tag or tag.isdigit() for tag in labels)
    )
