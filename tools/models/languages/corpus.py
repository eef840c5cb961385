"""The treebanks and the marked names of each language, as the teacher learns them."""

import gzip
import os
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

from models import trees
from models.teaching import Row

# The columns of `compile network --labelled`. The universal tag is also the own tag, so it is there twice.
COLUMNS = ("tag", "chunk", "entity", "universal tag", "hexatags", "relation", "features")
UNLABELLED = ""
LONGEST = 90
UNSPACED = ("zh", "ja")


@dataclass(frozen=True)
class Language:
    # The treebanks whose conventions the model follows. Any others help the teacher alone.
    treebanks: tuple[str, ...]
    # Thousands of words: of marked names for the teacher to learn, and of text for it to label.
    names: int
    text: int
    # How many words get a row in the model, which must stay under 5 MB.
    rows: int = 35_000


LANGUAGES = {
    "de": Language(("German-GSD",), 60, 720, 34_000),
    "es": Language(("Spanish-GSD",), 0, 480),
    "fr": Language(("French-GSD",), 45, 360),
    "it": Language(("Italian-MarkIT", "Italian-ParlaMint", "Italian-Valico"), 0, 800),
    "nl": Language(("Dutch-Alpino", "Dutch-LassySmall"), 0, 400, 34_000),
    "pt": Language(("Portuguese-Bosque",), 45, 180, 33_000),
    "zh": Language(("Chinese-GSDSimp",), 70, 840, 34_000),
    "ja": Language(("Japanese-GSD@2.9",), 45, 160, 32_000),
}
# The teacher learns at most so many words of a language's own treebanks, and of each other one.
OWN_WORDS = 62_000
OTHER_WORDS = 12_000


@dataclass
class Sentence:
    # The language's code, or the name of a treebank with other conventions.
    convention: str
    rows: list[Row]

    def words(self) -> list[str]:
        return [row[0] for row in self.rows]


def folder(code: str) -> Path:
    return Path(os.environ["CHUNKFST_CORPORA"]) / "languages" / code


def convention(block: str, code: str) -> str:
    treebank = block.partition("# treebank = UD_")[2].partition("\n")[0]
    return code if treebank in LANGUAGES[code].treebanks else treebank


def treebank(code: str, split: str, program: str) -> list[Sentence]:
    path = folder(code) / f"{split}.conllu.gz"
    command = [
        program,
        "convert",
        str(path),
        "--derive-chunks",
        "--upos",
        "--to",
        "conllu",
        "--scheme",
        "iobes",
    ]
    sentences = []
    for block in subprocess.check_output(command, encoding="utf-8").strip().split("\n\n"):
        words = [cells for line in block.split("\n") if (cells := line.split("\t"))[0].isdigit()]
        rows: list[Row] = [
            (cells[1], cells[3], cells[9].partition("Chunk=")[2].partition("|")[0], UNLABELLED, cells[3])
            + (*tree, cells[5])
            for cells, tree in zip(words, trees.labels(words), strict=True)
        ]
        sentences.append(Sentence(convention(block, code), rows))
    return sentences


def positions(tags: list[str]) -> list[str]:
    """BIO tags as BIOES ones, with the label that English has for a person."""
    found = []
    for tag, after in zip(tags, [*tags[1:], "O"], strict=True):
        ends = after != "I" + tag[1:]
        place = {"B": "S", "I": "E"}.get(tag[0], tag[0]) if ends else tag[0]
        found.append(place + tag[1:].replace("PER", "PERSON"))
    return found


def names(code: str, split: str) -> list[Sentence]:
    path = folder(code) / f"names-{split}.conll.gz"
    if not path.exists():
        return []
    sentences = []
    for block in gzip.decompress(path.read_bytes()).decode().strip().split("\n\n"):
        words, tags = zip(*(line.rsplit("\t", 1) for line in block.split("\n")), strict=True)
        rows: list[Row] = [
            (word, UNLABELLED, UNLABELLED, position, *[UNLABELLED] * 4)
            for word, position in zip(words, positions(list(tags)), strict=True)
        ]
        sentences.append(Sentence(code, rows))
    return sentences


def sample(sentences: list[Sentence], words: int) -> list[Sentence]:
    chosen = []
    for sentence in random.Random(0).sample(sentences, len(sentences)):
        if words > 0 and len(sentence.rows) <= LONGEST:
            chosen.append(sentence)
            words -= len(sentence.rows)
    return chosen


def lessons(code: str, program: str) -> list[Sentence]:
    """What the teacher learns of one language."""
    parsed = treebank(code, "train", program)
    chosen = sample(names(code, "train"), 1000 * LANGUAGES[code].names)
    for name in sorted({sentence.convention for sentence in parsed}):
        own = [sentence for sentence in parsed if sentence.convention == name]
        chosen += sample(own, OWN_WORDS if name == code else OTHER_WORDS)
    return chosen
