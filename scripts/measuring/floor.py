"""The speed floor: look each word of stdin up in a JSON dictionary, and print it with its tag."""

import json
import sys


def main(path: str) -> None:
    with open(path, encoding="utf-8") as file:  # noqa: PTH123
        tag_of = json.load(file).get
    with open(1, "w", encoding="utf-8", closefd=False) as output:
        for line in sys.stdin:
            pairs = [f"{word}/{tag_of(word, 'NOUN')}" for word in line.split()]
            output.write(" ".join(pairs) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
