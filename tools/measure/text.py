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


def prepare(folder: Path, tagger: Path) -> Text:
    """Over two million tokens, from several genres in turn. `tagger` gives the rows their tags."""
    paragraphs: dict[str, None] = {}
    words = 0
    for source in SOURCES:
        with gzip.open(corpus(f"english/text/{source}.txt.gz"), "rt", encoding="utf-8") as lines:
            for line in map(str.strip, lines):
                if words < WORDS and line and line not in paragraphs:
                    paragraphs[line] = None
                    words += len(line.split())
    raw = folder / "raw.txt"
    raw.write_text("\n\n".join(paragraphs), encoding="utf-8")
    found = conll(chunkfst("chunk", raw, "--from", "text", "-m", tagger, "--to", "conll"))
    sentences = [[row[:2] for row in rows] for rows in found]
    tagged = write_conll(folder / "tagged.conll", sentences)
    return Text(list(paragraphs), raw, tagged, sentences, sum(map(len, sentences)))
