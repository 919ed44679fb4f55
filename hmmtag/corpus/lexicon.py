"""A user's lexicon: a word, a TAB, and the tags that the word may take."""

from collections.abc import Collection

from hmmtag.corpus.source import name_of, read_text, with_lf
from hmmtag.errors import InputError, quoted


def read_lexicon(
    path: str, encoding: str | None = None, known_tags: Collection[str] | None = None
) -> dict[str, list[str]]:
    """Tags are separated by TABs or spaces. A word's lines add up."""
    lexicon: dict[str, list[str]] = {}
    text = with_lf("".join(text for text, _ in read_text(path, encoding)))
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or (line.startswith(("# ", "%%")) and "\t" not in line):
            continue
        place = f"{name_of(path)}:{number}"
        word, _, rest = line.partition("\t")
        word, tags = word.strip(" "), rest.split()
        if not word or not tags:
            raise InputError(f"{place}: expected a word, a TAB and its tags; mend the line")
        for tag in tags if known_tags is not None else ():
            if tag not in (known_tags or ()):
                raise InputError(
                    f"{place}: the model has no tag {quoted(tag)}; separate tags with spaces, "
                    "and see `hmmtag inspect MODEL` for the tag set"
                )
        lexicon[word] = list(dict.fromkeys([*lexicon.get(word, ()), *tags]))
    if not lexicon:
        raise InputError(
            f"{name_of(path)}: the lexicon is empty; list a word and its tags on each line"
        )
    return lexicon
