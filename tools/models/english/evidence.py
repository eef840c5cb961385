"""Counts what the sentence splitter and `terms` know of English, in the unlabelled text.

    python evidence.py TEXT_FOLDER GRAMMARS_FOLDER    writes english.counts and english.stops

The tests for abbreviations and for sentence starts follow Kiss and Strunk, "Unsupervised Multilingual
Sentence Boundary Detection".
"""

import gzip
import re
import sys
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

WORDS = 40_000
WORD = re.compile(r"""[("“]*([^\W\d_]+)([^\w\s]*)""")


@dataclass
class Evidence:
    tokens: int = 0
    # All by the word in lower case.
    uses: Counter[str] = field(default_factory=Counter)
    in_lower_case: Counter[str] = field(default_factory=Counter)
    capital_at_start: Counter[str] = field(default_factory=Counter)
    capital_inside: Counter[str] = field(default_factory=Counter)
    with_stop: Counter[str] = field(default_factory=Counter)
    with_stop_inside: Counter[str] = field(default_factory=Counter)

    def add(self, paragraph: str) -> None:
        pieces = paragraph.split()
        self.tokens += len(pieces)
        for before, piece, after in zip([".", *pieces], pieces, [*pieces[1:], "End"], strict=False):
            match = WORD.fullmatch(piece)
            if not match:
                self.uses.update(re.findall(r"[^\W\d_]{2,}", piece.lower()))
                continue
            spelling, marks = match.groups()
            word = spelling.lower()
            self.uses[word] += 1
            if spelling == word:
                self.in_lower_case[word] += 1
            elif before[-1] in ".!?" and (before == "." or len(before) > 4):
                self.capital_at_start[word] += 1
            elif before[-1].isalnum():
                self.capital_inside[word] += 1
            if marks.startswith(".") and ".." not in marks:
                self.with_stop[word] += 1
                self.with_stop_inside[word] += marks == ".," or after[0].islower() or after[0].isdigit()

    def is_abbreviation(self, word: str) -> bool:
        stops = self.with_stop[word]
        often = stops >= 8 and stops > 0.6 * self.uses[word]
        return often and 1 < len(word) < 7 and self.with_stop_inside[word] > 0.2 * stops

    def is_starter(self, word: str) -> bool:
        """Whether its capital nearly always starts a sentence."""
        return self.capital_at_start[word] >= max(60, 6 * self.capital_inside[word])

    def is_plain(self, word: str) -> bool:
        """Whether its capital more often starts a sentence than a name."""
        seldom_capital = self.capital_inside[word] * 25 < self.in_lower_case[word]
        return self.in_lower_case[word] > 5 and (
            seldom_capital or self.capital_at_start[word] > self.capital_inside[word]
        )


def listed(key: str, words: list[str]) -> str:
    return "".join(f"{key} {line}\n" for line in textwrap.wrap(" ".join(sorted(words)), 100))


def main(texts: Path, grammars: Path) -> None:
    evidence = Evidence()
    for path in sorted(texts.glob("*.txt.gz")):
        with gzip.open(path, "rt", encoding="utf-8") as paragraphs:
            for paragraph in paragraphs:
                evidence.add(paragraph)
    common = [word for word, _ in evidence.uses.most_common(WORDS)]
    rows = [f"{word} {evidence.uses[word]}{'+' if evidence.is_plain(word) else ''}\n" for word in common]
    (grammars / "english.counts").write_text(
        f" {evidence.tokens}\n" + "".join(sorted(rows)), encoding="utf-8"
    )
    stops = "# Counted by tools/models/english/evidence.py. These lists add to those of english.tokens.\n"
    stops += listed("abbreviation", [word for word in evidence.with_stop if evidence.is_abbreviation(word)])
    stops += listed("starter", [word for word in common if evidence.is_starter(word) and len(word) > 1])
    (grammars / "english.stops").write_text(stops, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
