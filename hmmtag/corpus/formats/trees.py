"""Penn Treebank .mrg files: bracketed trees, whose leaves are (TAG word)."""

import re
from collections.abc import Iterator

from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.penn import add_word
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import quoted

TOKEN = re.compile(r"[()]|[^() \t]+")
NO_TAGS = "has no part-of-speech bracket of its own; use trees with (TAG word) leaves"


def parse(block: Block) -> Iterator[Sentence]:
    sentence = Sentence([])
    open_nodes: list[list[str]] = []  # for each open bracket: its label, words, and "(" per child
    for number, line in block.lines():
        if line.startswith("*x*") or not line.strip():
            continue
        for token in TOKEN.findall(line):
            if token == "(":
                if open_nodes:
                    open_nodes[-1].append(token)
                else:
                    sentence = Sentence([], None, block.source, number)
                open_nodes.append([])
            elif not open_nodes:
                raise block.error(number, f"{quoted(token)} is outside any bracket; mend the tree")
            elif token != ")":
                open_nodes[-1].append(token)
            else:
                _close(open_nodes.pop(), sentence, block, number)
                if not open_nodes and sentence.words:
                    yield sentence
    if open_nodes:
        raise block.error(sentence.line, "a bracket of this tree is never closed; mend the tree")


def _close(node: list[str], sentence: Sentence, block: Block, line: int) -> None:
    words = [item for item in node[1:] if item != "("]
    if len(node) == 2 and words and node[0] != "(":
        if node[0] in ("NP", "VP", "S") and _lacks_tags(block.text):
            raise block.error(line, f"{quoted(node[1])} {NO_TAGS}")
        if node[0] != "-NONE-":
            add_word(sentence, node[1], node[0])
    elif words or (node and "(" not in node):
        raise block.error(line, f"{quoted((words or node)[0])} {NO_TAGS}")


def _lacks_tags(text: str) -> bool:
    """Some tag sets have a tag NP, so only phrase labels on every leaf give a tree away."""
    return not re.search(r"\((?!(?:NP|VP|PP|S|ADJP|ADVP)\s)[^\s()]+\s+[^\s()]+\s*\)", text)


def cut(text: str) -> int:
    """After the last line that leaves no bracket open."""
    end = text.rfind("\n") + 1
    depth = text.count("(", 0, end) - text.count(")", 0, end)
    while depth > 0 and end:
        start = text.rfind("\n", 0, end - 1) + 1
        depth -= text.count("(", start, end) - text.count(")", start, end)
        end = start
    return end
