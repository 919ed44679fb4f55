"""The `conllu` package's TokenLists, for callers who hold their sentences as those."""

from collections.abc import Callable, Iterable, Mapping

from conllu import Metadata, Token, TokenList
from conllu.parser import DEFAULT_FIELDS, parse_dict_value, parse_nullable_value
from conllu.serializer import serialize_field

from hmmtag.corpus.batch import LAYERS, NO_TAG, Document
from hmmtag.corpus.builder import BatchBuilder, multiword
from hmmtag.corpus.formats.conllu import written_text
from hmmtag.errors import InputError

PARSERS: dict[str, Callable[[str], object]] = {
    "lemma": str,
    "xpos": parse_nullable_value,
    "feats": parse_dict_value,
}


def words(tokens: TokenList) -> list[object]:
    return [token.get("form") for token in _word_tokens(tokens)]


def add_to(builder: BatchBuilder, number: int, tokens: TokenList, column: str) -> None:
    """Adds the sentence, with its tags from `column`."""

    def tag_of(token: Token) -> str:
        tag, *feats = (serialize_field(token.get(field)) for field in _fields(tokens, column))
        return tag if tag == NO_TAG else "|".join([tag, *(item for item in feats if item != "_")])

    multiwords: dict[int, str] = {}
    for token in tokens:
        match token.get("id"):
            case (first, "-", last):
                multiwords |= multiword(first - 1, last, token["form"])
    word_tokens = _word_tokens(tokens)
    multiwords = {
        position: mark for position, mark in multiwords.items() if position < len(word_tokens)
    }
    builder.document = Document(column=column)
    forms = [token["form"] for token in word_tokens]
    text = written_text(f"# {key} = {value}" for key, value in tokens.metadata.items())
    layers = {name: [serialize_field(token.get(name)) for token in word_tokens] for name in LAYERS}
    builder.add(
        number,
        forms,
        list(map(tag_of, word_tokens)),
        multiwords=multiwords,
        text=text,
        layers=layers,
    )


def with_tags(
    tokens: TokenList, tags: Iterable[str], column: str, layers: Mapping[str, list[str]]
) -> TokenList:
    """A copy with the tags in `column`, and each layer in its own."""
    copy = TokenList(
        [Token(token) for token in tokens], Metadata(tokens.metadata), tokens.default_fields
    )
    field, *has_feats = _fields(tokens, column)
    for token, tag in zip(_word_tokens(copy), tags):
        if has_feats:
            tag, _, feats = tag.partition("|")
            token["feats"] = parse_dict_value(feats)
        token[field] = tag
    for name, values in layers.items():
        for token, value in zip(_word_tokens(copy), values):
            token[name] = PARSERS[name](value)
    return copy


def _word_tokens(tokens: TokenList) -> list[Token]:
    """Without ranges and empty nodes."""
    return [token for token in tokens if not isinstance(token.get("id"), tuple)]


def _fields(tokens: TokenList, column: str) -> list[str]:
    """A number counts the sentence's own columns, which in CoNLL-U Plus may be any."""
    if not column.isdigit():
        return column.split("+")
    names = list(tokens.default_fields or DEFAULT_FIELDS)
    if int(column) > len(names):
        raise InputError(f"there is no column {column} among {', '.join(names)}; choose another")
    return [names[int(column) - 1]]
