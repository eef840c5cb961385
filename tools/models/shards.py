"""Ordering the sentences that a teacher is to label. A sentence is its words, with tabs between."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

SHARD_TOKENS = 20_000


def length(sentence: str) -> int:
    return sentence.count("\t") + 1


def by_novelty(sentences: list[str], is_wanted: Callable[[str], bool]) -> Iterator[str]:
    """First the sentences richest in wanted words that are common in the source, yet seldom chosen so far."""
    counts = Counter(word for sentence in sentences for word in sentence.lower().split("\t"))
    chosen: Counter[str] = Counter()
    for floor in (0.12, 0.06, 0.03, 0.015, 0.008, 0.004, 0.0):
        left = []
        for sentence in sentences:
            words = sentence.lower().split("\t")
            common = [word.lower() for word in sentence.split("\t") if is_wanted(word)]
            common = [word for word in common if counts[word] > 3]
            if sum(1 / (1 + chosen[word]) for word in common) >= floor * len(words):
                chosen.update(words)
                yield sentence
            else:
                left.append(sentence)
        sentences = left


def write_shards(sentences: list[str], work: Path) -> None:
    """Writes the folder `text`, whole or not at all."""
    shards: list[list[str]] = []
    tokens = 0
    for sentence in sentences:
        if tokens >= len(shards) * SHARD_TOKENS:
            shards.append([])
        shards[-1].append(sentence + "\n")
        tokens += length(sentence)
    (work / "text.part").mkdir(exist_ok=True)
    for number, shard in enumerate(shards):
        (work / "text.part" / f"{number:04}.txt").write_text("".join(shard), encoding="utf-8")
    (work / "text.part").rename(work / "text")
