"""Dependency trees as the labels that the student learns. `src/layers/tree.rs` explains and reads them."""

import gzip
from pathlib import Path

ROOT = -1


def read_conllu(path: Path) -> list[list[list[str]]]:
    """The cells of each word of each sentence."""
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
    blocks = ([line.split("\t") for line in block.split("\n")] for block in text.strip().split("\n\n"))
    return [[cells for cells in block if cells[0].isdigit()] for block in blocks]


def projective(heads: list[int]) -> list[int]:
    """`heads` with each arc that crosses another lifted, the shortest first."""
    heads = list(heads)

    def is_under(word: int, head: int) -> bool:
        while word not in (head, ROOT):
            word = heads[word]
        return word == head

    def crosses(word: int) -> bool:
        first, last = sorted((word, heads[word]))
        return not all(is_under(between, heads[word]) for between in range(first + 1, last))

    while crossing := list(filter(crosses, range(len(heads)))):
        word = min(crossing, key=lambda word: abs(word - heads[word]))
        heads[word] = heads[heads[word]]
    return heads


def hexatags(heads: list[int]) -> list[str]:
    """For each word of a projective tree, its own tag and that of the gap after it."""
    words, gaps = [""] * len(heads), ["."] * len(heads)

    def tag(head: int) -> tuple[int, int]:
        """Tags the words under `head`, and returns the first and the last of them."""
        dependents = [word for word, its_head in enumerate(heads) if its_head == head]
        order = [word for word in reversed(dependents) if word < head]
        order += [word for word in dependents if word > head]
        sides = ["r" if word < head else "l" for word in order] + ["r" if ROOT < heads[head] < head else "l"]
        words[head] = sides[0]
        first = last = head
        for word, side in zip(order, sides[1:], strict=True):
            start, end = tag(word)
            if word < head:
                gaps[end], first = side.upper() + ">", start
            else:
                gaps[start - 1], last = side.upper() + "<", end
        return first, last

    tag(heads.index(ROOT))
    return [word + gap for word, gap in zip(words, gaps, strict=True)]


def labels(sentence: list[list[str]]) -> list[tuple[str, str]]:
    """For each word its hexatags, and its relation after an arrow that points to its head."""
    heads = projective([int(cells[6]) - 1 for cells in sentence])
    arrows = ["" if head == ROOT else "<" if head < word else ">" for word, head in enumerate(heads)]
    relations = [arrow + cells[7] for arrow, cells in zip(arrows, sentence, strict=True)]
    return list(zip(hexatags(heads), relations, strict=True))
