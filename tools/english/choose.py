"""Chooses the sentences that the teacher labels, and puts them in order of worth.

    python choose.py WORK    reads WORK/tokens/*.txt and WORK/gold-*.tsv, writes WORK/text/*.txt

Labelling can stop after any shard: every start of the list has the same mix of genres.
"""

import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# Thousands of tokens from each source in every four million. Wikipedia's two files count as one source.
SHARES = {
    "wikipedia": 1900,
    "stackexchange": 480,
    "wikinews": 300,
    "onestopenglish": 280,
    "18f-blog": 190,
    "peps": 170,
    "squad-questions": 170,
    "tldr-commands": 170,
    "state-of-the-union": 150,
    "recipes": 70,
    "simple-wikipedia": 60,
    "squad-contexts": 60,
}
TOKENS = 8_000_000
SHARD_TOKENS = 20_000
LONGEST = 70
# Other tokenizers keep `well-known` whole, and the student must take that too.
JOINED_SHARE = 0.3
HYPHEN = re.compile(r"(?<=\w)\t-\t(?=\w)")


def length(sentence: str) -> int:
    return sentence.count("\t") + 1


def by_novelty(sentences: list[str]) -> Iterator[str]:
    """First the sentences with the most words that are common in the source, yet seldom chosen so far."""
    counts = Counter(word for sentence in sentences for word in sentence.lower().split("\t"))
    chosen: Counter[str] = Counter()
    for floor in (0.03, 0.015, 0.008, 0.004, 0.0):
        left = []
        for sentence in sentences:
            words = sentence.lower().split("\t")
            # Names teach little: their capital gives them away.
            common = [word for word in sentence.split("\t") if word.islower() and counts[word] > 3]
            if sum(1 / (1 + chosen[word]) for word in common) >= floor * len(words):
                chosen.update(words)
                yield sentence
            else:
                left.append(sentence)
        sentences = left


def unchunked_gold(work: Path) -> Iterator[str]:
    """The sentences of the treebanks that have tags alone. The teacher adds their chunks."""
    for path in sorted(work.glob("gold-*.tsv")):
        for block in path.read_text(encoding="utf-8").strip("\n").split("\n\n"):
            if block.endswith("\t_"):
                yield "\t".join(row.split("\t")[0] for row in block.split("\n"))


def main(work: Path) -> None:
    chance = random.Random(0)
    ranked = [(0.0, sentence) for sentence in unchunked_gold(work)]
    for source, share in SHARES.items():
        paths = sorted((work / "tokens").glob(f"{source}*.txt"))
        lines = (line for path in paths for line in path.read_text(encoding="utf-8").split("\n"))
        sentences = [line for line in dict.fromkeys(lines) if 1 < length(line) <= LONGEST]
        chance.shuffle(sentences)
        tokens = 0
        for sentence in by_novelty(sentences) if source == "wikipedia" else sentences:
            tokens += length(sentence)
            if tokens / share > TOKENS / sum(SHARES.values()):
                break
            joined = chance.random() < JOINED_SHARE
            ranked.append((tokens / share, HYPHEN.sub("-", sentence) if joined else sentence))
    shards: list[list[str]] = []
    tokens = 0
    for _, sentence in sorted(ranked, key=lambda pair: pair[0]):
        if tokens >= len(shards) * SHARD_TOKENS:
            shards.append([])
        shards[-1].append(sentence + "\n")
        tokens += length(sentence)
    (work / "text.part").mkdir(exist_ok=True)
    for number, shard in enumerate(shards):
        (work / "text.part" / f"{number:04}.txt").write_text("".join(shard), encoding="utf-8")
    (work / "text.part").rename(work / "text")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
