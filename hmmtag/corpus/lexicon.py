"""A user's lexicon: on each line a word, and the tags that it may take."""

from collections.abc import Callable, Collection

from hmmtag.corpus.formats import names
from hmmtag.corpus.formats.cells import cells_of
from hmmtag.corpus.source import name_of, read_text, with_lf
from hmmtag.errors import InputError, quoted


def read_lexicon(
    path: str,
    encoding: str | None,
    known_tags: Collection[str] | None,
    note: Callable[[str], None],
) -> dict[str, list[str]]:
    """A word's lines add up. With no `known_tags`, any tag will do."""
    lines = with_lf("".join(text for text, _ in read_text(path, encoding))).split("\n")
    rows = _rows(lines)
    with_lemmas = _have_lemmas(rows, known_tags)
    lexicon: dict[str, list[str]] = {}
    skipped = []
    for number, word, cells in rows:
        tags = [
            tag for cell in cells for tag in (cell.split()[:1] if with_lemmas else cell.split())
        ]
        usable = [tag for tag in tags if known_tags is None or tag in known_tags]
        if not word or not tags:
            skipped.append(f"{number}: expected a word, a TAB and its tags")
        skipped += [
            f"{number}: the model has no tag {quoted(tag)}" for tag in tags if tag not in usable
        ]
        if word and usable:
            lexicon[word] = list(dict.fromkeys([*lexicon.get(word, ()), *usable]))
    if not lexicon:
        raise InputError(
            f"{name_of(path)}:{skipped[0] if skipped else '1: it is empty'}, and no entry is "
            "usable; list a word and its tags on each line (`hmmtag inspect MODEL` has the tags)"
        )
    if skipped:
        note(
            f"{name_of(path)}:{skipped[0]}; such entries of the lexicon, skipped: {len(skipped):,}"
        )
    return lexicon


def _rows(lines: list[str]) -> list[tuple[int, str, list[str]]]:
    """Each entry's line number, its word, and the cells that hold its tags."""
    numbered = [
        (number, line)
        for number, line in enumerate(lines, 1)
        if line.strip() and not (line.startswith(("# ", "%%")) and "\t" not in line)
    ]
    uses = {mark: sum(mark in line for _, line in numbered) for mark in ",;"}
    separator = (
        "\t" if any("\t" in line for _, line in numbered) else max(uses, key=uses.__getitem__)
    )
    rows = [(number, cells) for number, line in numbered if (cells := cells_of(line, separator))]
    for place, (_, header) in enumerate(rows[:3]):  # it may stand under a title
        word = names.find(names.WORD, header)
        tags = [at for at, name in enumerate(header) if names.find(names.TAG, [name]) is not None]
        if word is not None and tags:
            padded = [(number, cells + [""] * len(header)) for number, cells in rows[place + 1 :]]
            return [(number, cells[word], [cells[at] for at in tags]) for number, cells in padded]
    return [(number, cells[0], cells[1:]) for number, cells in rows]


def _have_lemmas(
    rows: list[tuple[int, str, list[str]]], known_tags: Collection[str] | None
) -> bool:
    """Whether each cell is a tag and its lemma, as TreeTagger has it, and not several tags."""
    cells = [cell.split() for _, _, own in rows for cell in own if cell]
    tags = {cell[0] for cell in cells}.union(known_tags or ())
    seconds = [cell[1] for cell in cells if len(cell) > 1 and cell[1][0].isalpha()]
    lemmas = [second for second in seconds if second not in tags and not second.isupper()]
    return 2 * len(lemmas) > len(seconds)
