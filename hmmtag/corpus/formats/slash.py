"""word/TAG, a sentence a line: Brown, NLTK, and with `_` Stanford."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from math import inf
from typing import Any

from hmmtag.arrays import flatten
from hmmtag.corpus.block import Block, Layout, Reading, split_on_spaces
from hmmtag.corpus.sentence import NO_TAG, Sentence
from hmmtag.errors import InputError, quoted

NO_BREAK_SPACE = "\u00a0"


def split_token(token: str, separator: str) -> tuple[str, str]:
    """The word and the tag, either of which is empty if the token lacks it."""
    if separator == "_" and token.endswith("__"):
        return token[:-2], NO_TAG
    word, _, tag = token.rpartition(separator)
    return word, tag


def tagged_share(tokens: list[str], separator: str) -> float:
    return sum(all(split_token(token, separator)) for token in tokens) / max(len(tokens), 1)


def likely_separator(tokens: list[str]) -> str:
    """The one that more tokens have; then the one that leaves fewer distinct tags, or shorter."""

    def fit(separator: str) -> tuple[float, int]:
        tags = {split_token(token, separator)[1] for token in tokens} - {NO_TAG}
        return tagged_share(tokens, separator), -sum(map(len, tags))

    return max("/_", key=fit)


def layout(sample: str, reading: Reading, source: str) -> Layout:
    tokens = split_on_spaces(sample[:8000].replace("\n", " "))[:300]
    return Layout("slash", reading.separator or likely_separator(tokens))


def parse(block: Block) -> Iterator[Sentence]:
    separator = block.layout.separator or "/"
    for number, line in block.lines():
        if not line.strip():
            continue
        tokens = split_on_spaces(line)
        words, tags = map(list, zip(*[split_token(token, separator) for token in tokens]))
        if "" in words or "" in tags:
            token = next(token for token in tokens if not all(split_token(token, separator)))
            raise block.error(
                number,
                f"{quoted(token)} is not word{separator}TAG; give it a tag ({NO_TAG} for none), "
                "or name the input's --format",
            )
        if "\\/" in line or NO_BREAK_SPACE in line:
            words = [word.replace("\\/", "/").replace(NO_BREAK_SPACE, " ") for word in words]
        if NO_TAG in tags:
            tags = [None if tag == NO_TAG else tag for tag in tags]
        yield Sentence(words, tags, block.source, number)


def write(sentences: list[Sentence]) -> str:
    """With n-best, a line for each sequence with its log probability, then a blank line."""
    lines, endings = sentences, ["\n"] * len(sentences)
    if any(sentence.nbest for sentence in sentences):
        lines, endings = [], []
        for sentence in sentences:
            for tags, log_prob in sentence.nbest or [(sentence.printed_tags(), -inf)]:
                lines.append(replace(sentence, tags=list(tags)))
                endings.append(f"\t{log_prob:.4f}\n")
            endings[-1] += "\n"

    # One join for the whole batch is much faster than one for each word or sentence.
    parts = ["", "/", "", " "] * sum(lengths := [len(line.words) for line in lines])
    parts[0::4], parts[2::4] = _escaped_words(lines), _tags(lines)
    for end, ending in zip(accumulate(lengths), endings):
        parts[4 * end - 1] = ending
    return "".join(parts)


def _escaped_words(sentences: list[Sentence]) -> list[str]:
    words = flatten([sentence.words for sentence in sentences])
    if " " in (letters := "".join(words)) or "\\" in letters:
        return [word.replace("\\/", "\\\\/").replace(" ", NO_BREAK_SPACE) for word in words]
    return words


def _tags(sentences: list[Sentence]) -> list[str]:
    tags: list[Any] = flatten([sentence.tag_list() for sentence in sentences])
    distinct = set(tags)
    for tag in sorted(tag for tag in distinct if tag and ("/" in tag or " " in tag)):
        place = next(sentence.place for sentence in sentences if tag in sentence.tag_list())
        raise InputError(
            f"{place}: word/TAG cannot hold the tag {quoted(tag)}; use --to vertical or --to jsonl"
        )
    if None in distinct:
        tags = [tag or NO_TAG for tag in tags]
    if any(sentence.probs for sentence in sentences):
        probs = flatten([one.probs or [""] * len(one.words) for one in sentences])
        return [f"{tag}[{shares}]" for tag, shares in zip(tags, probs)]
    return tags
