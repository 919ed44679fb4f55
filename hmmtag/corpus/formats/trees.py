"""Penn Treebank .mrg files: bracketed trees, whose leaves are (TAG word)."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Layout
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats.penn import add_sentence
from hmmtag.errors import quoted

Lines: TypeAlias = list[tuple[int, str]]  # with their numbers
TOKEN = re.compile(r"[()]|[^() \t]+")
NO_TAGS = "has no part-of-speech bracket of its own; use trees with (TAG word) leaves"


def read(block: Block) -> Batch:
    builder = BatchBuilder(Document(block.source))
    for lines in _runs(block):
        with block.one_sentence():
            for start, leaves in list(_trees(block, lines)):
                add_sentence(builder, start, leaves)
    return builder.batch()


def _runs(block: Block) -> Iterator[Lines]:
    """Runs of lines that close the brackets that they open."""
    lines: Lines = []
    depth = 0
    for number, line in block.lines():
        if line.startswith("*x*"):
            block.leave_out("comment lines")
        elif line.strip():
            lines.append((number, line))
            depth += line.count("(") - line.count(")")
            if depth <= 0:
                yield lines
                lines, depth = [], 0
    # A bracket was never closed. Going by the margin keeps the trees after it apart.
    starts = [at for at, (_, line) in enumerate(lines) if line[0] == "(" or not at]
    yield from (lines[start:stop] for start, stop in pairwise([*starts, len(lines)]))


def _trees(block: Block, lines: Lines) -> Iterator[tuple[int, list[tuple[str, str]]]]:
    """Each tree's first line, and its words and tags."""
    leaves: list[tuple[str, str]] = []
    start = 0
    open_nodes: list[list[str]] = []  # for each open bracket: its label, words, and "(" per child
    for number, line in lines:
        for token in TOKEN.findall(line):
            if token == "(":
                if open_nodes:
                    open_nodes[-1].append(token)
                else:
                    leaves, start = [], number
                open_nodes.append([])
            elif not open_nodes:
                raise block.error(number, f"{quoted(token)} is outside any bracket; mend the tree")
            elif token != ")":
                open_nodes[-1].append(token)
            else:
                _close(open_nodes.pop(), leaves, block, number)
                if not open_nodes:
                    yield start, leaves
    if open_nodes:
        raise block.error(start, "a bracket of this tree is never closed; mend the tree")


def _close(node: list[str], leaves: list[tuple[str, str]], block: Block, line: int) -> None:
    words = [item for item in node[1:] if item != "("]
    if len(node) == 2 and words and node[0] != "(":
        if node[0] in ("NP", "VP", "S") and _lacks_tags(block.text):
            raise block.error(line, f"{quoted(node[1])} {NO_TAGS}")
        if node[0] == "-NONE-":
            block.leave_out("empty elements, tagged -NONE-")
        else:
            leaves.append((node[1], node[0]))
    elif words or (node and "(" not in node):
        raise block.error(line, f"{quoted((words or node)[0])} {NO_TAGS}")


def _lacks_tags(text: str) -> bool:
    """Some tag sets have a tag NP, so only phrase labels on every leaf give a tree away."""
    return not re.search(r"\((?!(?:NP|VP|PP|S|ADJP|ADVP)\s)[^\s()]+\s+[^\s()]+\s*\)", text)


def cut(text: str, layout: Layout) -> int:
    """After the last line that leaves no bracket open."""
    end = text.rfind("\n") + 1
    depth = text.count("(", 0, end) - text.count(")", 0, end)
    while depth > 0 and end:
        start = text.rfind("\n", 0, end - 1) + 1
        depth -= text.count("(", start, end) - text.count(")", start, end)
        end = start
    return end
