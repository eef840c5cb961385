"""The benchmark's input: real text in which no line repeats."""

import gzip
from dataclasses import dataclass
from pathlib import Path

from measure.command import Rows, chunkfst, conll, corpus, write_conll

SOURCES = ["wikinews", "stackexchange", "18f-blog", "wikipedia-2021"]
WORDS = 1_800_000


@dataclass
class Text:
    paragraphs: list[str]
    raw: Path
    """The paragraphs, with blank lines between them."""
    tagged: Path
    """The same as rows of a word and its tag."""
    sentences: list[Rows]
    tokens: int


def english(most_words: int) -> list[str]:
    """Distinct paragraphs, from several genres in turn, until they have so many words."""
    paragraphs: dict[str, None] = {}
    words = 0
    for source in SOURCES:
        with gzip.open(corpus(f"english/text/{source}.txt.gz"), "rt", encoding="utf-8") as lines:
            for line in map(str.strip, lines):
                if words < most_words and line and line not in paragraphs:
                    paragraphs[line] = None
                    words += len(line.split())
    return list(paragraphs)


def prepare(folder: Path, tagger: Path) -> Text:
    """Over two million tokens. `tagger` gives the rows their tags."""
    paragraphs = english(WORDS)
    raw = folder / "raw.txt"
    raw.write_text("\n\n".join(paragraphs), encoding="utf-8")
    found = conll(chunkfst("chunk", raw, "--from", "text", "-m", tagger, "--to", "conll"))
    sentences = [[row[:2] for row in rows] for rows in found]
    tagged = write_conll(folder / "tagged.conll", sentences)
    return Text(paragraphs, raw, tagged, sentences, sum(map(len, sentences)))
