"""Chooses the sentences that the teacher labels, and puts them in order of worth.

    python choose.py WORK CHUNKFST    reads WORK/tokens/*.txt and WORK/gold-*.tsv, writes WORK/text/*.txt

Labelling can stop after any shard: every start of the list has the same mix of genres.
"""

import json
import random
import re
import subprocess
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
# Wikipedia has far more text than is labelled, so only this share of its sentences is chosen from.
DOUBTED_SHARE = 0.35
SHARD_TOKENS = 20_000
LONGEST = 70
# Other tokenizers keep `well-known` whole, and the student must take that too.
JOINED_SHARE = 0.3
HYPHEN = re.compile(r"(?<=\w)\t-\t(?=\w)")


def length(sentence: str) -> int:
    return sentence.count("\t") + 1


def most_doubted(sentences: list[str], program: str) -> list[str]:
    """The sentences whose chunks the built-in model is least sure of. The others have little to teach."""
    command = [program, "chunk", "--from", "tokens", "--confidence", "--to", "jsonl"]
    doubts = []
    for start in range(0, len(sentences), 10_000):
        text = "\n".join(sentences[start : start + 10_000]).encode()
        for line in subprocess.run(command, input=text, capture_output=True, check=True).stdout.splitlines():
            found = json.loads(line)
            doubt = sum(1 - chunk["confidence"] for chunk in found["chunks"])
            # The constant keeps fragments from coming first.
            doubts.append(doubt / (len(found["tokens"]) + 20))
    floor = sorted(doubts)[int(len(doubts) * (1 - DOUBTED_SHARE))]
    return [sentence for sentence, doubt in zip(sentences, doubts, strict=True) if doubt >= floor]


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


def main(work: Path, program: str) -> None:
    chance = random.Random(0)
    ranked = [(0.0, sentence) for sentence in unchunked_gold(work)]
    for source, share in SHARES.items():
        paths = sorted((work / "tokens").glob(f"{source}*.txt"))
        lines = (line for path in paths for line in path.read_text(encoding="utf-8").split("\n"))
        sentences = [line for line in dict.fromkeys(lines) if 1 < length(line) <= LONGEST]
        chance.shuffle(sentences)
        if source == "wikipedia":
            sentences = list(by_novelty(most_doubted(sentences, program)))
        tokens = 0
        for sentence in sentences:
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
    main(Path(sys.argv[1]), sys.argv[2])
