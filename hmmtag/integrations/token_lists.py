"""The `conllu` package's TokenLists, for callers who hold their sentences as those."""

from collections.abc import Iterable

from conllu import Metadata, Token, TokenList
from conllu.parser import DEFAULT_FIELDS, parse_dict_value
from conllu.serializer import serialize_field

from hmmtag.corpus.batch import NO_TAG, Document
from hmmtag.corpus.builder import BatchBuilder, multiword
from hmmtag.corpus.formats.conllu import written_text


def words(tokens: TokenList) -> list[object]:
    return [token.get("form") for token in _word_tokens(tokens)]


def add_to(builder: BatchBuilder, number: int, tokens: TokenList, column: str) -> None:
    """Adds the sentence, with its tags from `column`."""

    def tag_of(token: Token) -> str:
        tag, *feats = (serialize_field(token.get(field)) for field in _fields(column))
        return tag if tag == NO_TAG else "|".join([tag, *(item for item in feats if item != "_")])

    multiwords: dict[int, str] = {}
    for token in tokens:
        match token.get("id"):
            case (first, "-", last):
                multiwords |= multiword(first - 1, last, token["form"])
    own = _word_tokens(tokens)
    multiwords = {position: mark for position, mark in multiwords.items() if position < len(own)}
    builder.document = Document(column=column)
    forms = [token["form"] for token in own]
    text = written_text(f"# {key} = {value}" for key, value in tokens.metadata.items())
    builder.add(number, forms, list(map(tag_of, own)), multiwords=multiwords, text=text)


def with_tags(tokens: TokenList, tags: Iterable[str], column: str) -> TokenList:
    """A copy with the tags in `column`."""
    copy = TokenList(
        [Token(token) for token in tokens], Metadata(tokens.metadata), tokens.default_fields
    )
    field, *has_feats = _fields(column)
    for token, tag in zip(_word_tokens(copy), tags):
        if has_feats:
            tag, _, feats = tag.partition("|")
            token["feats"] = parse_dict_value(feats)
        token[field] = tag
    return copy


def _word_tokens(tokens: TokenList) -> list[Token]:
    """Without ranges and empty nodes."""
    return [token for token in tokens if not isinstance(token.get("id"), tuple)]


def _fields(column: str) -> list[str]:
    return [DEFAULT_FIELDS[int(column) - 1]] if column.isdigit() else column.split("+")
