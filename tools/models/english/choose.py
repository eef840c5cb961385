"""Chooses the sentences that the teacher labels, and puts them in order of worth.

    choose WORK CHUNKFST    reads WORK/tokens/*.txt and WORK/gold-*.tsv, writes WORK/text/*.txt

Labelling can stop after any shard: every start of the list has the same mix of genres.
"""

import json
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from models.shards import by_novelty, length, write_shards

# Thousands of tokens from each source. Wikipedia's two files count as one, which is used in three ways.
SHARES = {
    "wikipedia doubted": 800,
    "wikipedia names": 1500,
    "wikipedia short": 150,
    "stackexchange": 580,
    "18f-blog": 380,
    "onestopenglish": 300,
    "simple-wikipedia": 280,
    "squad-questions": 260,
    "squad-contexts": 250,
    "state-of-the-union": 250,
    "wikinews": 240,
    "tldr-commands": 220,
    "peps": 180,
    "recipes": 70,
}
# Half of Wikipedia is looked at for doubt, and this share of that half is chosen from.
DOUBTED_SHARE = 0.35
SHORT = 9
LONGEST = 70
# Other tokenizers keep `well-known` whole, and the student must take that too.
JOINED_SHARE = 0.3
HYPHEN = re.compile(r"(?<=\w)\t-\t(?=\w)")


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


def from_wikipedia(sentences: list[str], way: str, program: str) -> Iterator[str]:
    if way == "short":
        return (line for line in sentences if length(line) <= SHORT and line.endswith("\t."))
    if way == "names":
        return by_novelty([line for line in sentences if line.endswith("\t.")], str.istitle)
    return by_novelty(most_doubted(sentences[::2], program), str.islower)


def gold_words(work: Path) -> Iterator[str]:
    """The treebanks' sentences, for the teacher to add the layers that they lack. CRAFT has few names."""
    for name in ("ewt", "masc", "gum", "eslspok"):
        for block in (work / f"gold-{name}.tsv").read_text(encoding="utf-8").strip("\n").split("\n\n"):
            yield "\t".join(row.split("\t")[0] for row in block.split("\n"))


def main(work: Path, program: str) -> None:
    chance = random.Random(0)
    ranked = [(0.0, sentence) for sentence in gold_words(work) if length(sentence) <= LONGEST]
    for name, share in SHARES.items():
        source, _, way = name.partition(" ")
        paths = sorted((work / "tokens").glob(f"{source}*.txt"))
        lines = (line for path in paths for line in path.read_text(encoding="utf-8").split("\n"))
        sentences = [line for line in dict.fromkeys(lines) if 1 < length(line) <= LONGEST]
        chance.shuffle(sentences)
        tokens = 0
        for sentence in from_wikipedia(sentences, way, program) if way else sentences:
            tokens += length(sentence)
            if tokens > 1000 * share:
                break
            joined = chance.random() < JOINED_SHARE
            ranked.append((tokens / share, HYPHEN.sub("-", sentence) if joined else sentence))
    write_shards([sentence for _, sentence in sorted(ranked, key=lambda pair: pair[0])], work)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
