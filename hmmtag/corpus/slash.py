"""word/TAG, a sentence a line: Brown, NLTK, and with `_` Stanford."""

from collections.abc import Iterator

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


def write(sentence: Sentence) -> str:
    """With n-best, a line for each sequence with its log probability, then a blank line."""
    if not sentence.nbest:
        return _line(sentence, sentence.printed_tags(), sentence.probs) + "\n"
    lines = (
        f"{_line(sentence, tags, None if rank else sentence.probs)}\t{log_prob:.4f}\n"
        for rank, (tags, log_prob) in enumerate(sentence.nbest)
    )
    return "".join(lines) + "\n"


def _line(sentence: Sentence, tags: list[str], probs: list[str] | None) -> str:
    words = sentence.words
    parts = ["", "/", "", "[", "", "] "] if probs else ["", "/", "", " "]
    step = len(parts)
    parts *= len(words)
    parts[::step], parts[2::step] = words, tags
    if probs:
        parts[4::step] = probs
    line = "".join(parts)
    if line.count(" ") + line.count("/") > 2 * len(words):  # rare: some word or tag holds one
        for tag in tags:
            if "/" in tag or " " in tag:
                raise InputError(
                    f"{sentence.place}: word/TAG cannot hold the tag {quoted(tag)}; "
                    "use --to vertical or --to jsonl"
                )
        parts[::step] = [
            word.replace("\\/", "\\\\/").replace(" ", NO_BREAK_SPACE) for word in words
        ]
        line = "".join(parts)
    return line[:-1]
