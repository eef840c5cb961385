"""Prints the table of accuracy by genre in docs/english.md."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

import conlleval

from measure.command import BINARY, Rows, chunkfst, conll, corpus, print_table, write_conll

GENRES = {
    "ewt": "english/ewt/dev.conllu",
    "ewt, lower case": "english/ewt/dev.conllu",
    "gum": "english/gum/dev",
    "craft": "english/craft/dev",
    "conll2000": "conll2000/test.txt",
}
PUNCTUATION = {",", ".", ":", "``", "''", "(", ")", "-LRB-", "-RRB-", "-LSB-", "-RSB-", "HYPH", "NFP"}


def tag_class(tag: str) -> str:
    """The treebanks differ on `to` and on punctuation, so those count as one."""
    return "." if tag in PUNCTUATION else "IN" if tag == "TO" else tag


def cell(sentences: list[Rows]) -> str:
    """Tags and chunk F1, from rows of a word, its gold and found tags, and its gold and found chunk tags."""
    rows = [row for sentence in sentences for row in sentence]
    tags = 100 * sum(tag_class(row[1]) == tag_class(row[2]) for row in rows) / len(rows)
    if not any(row[3].startswith("B") for row in rows):
        return f"{tags:.2f}"
    lines = [
        line
        for sentence in sentences
        for line in [*(" ".join(row).replace(" _ ", " O ") for row in sentence), ""]
    ]
    return f"{tags:.2f} / {100 * conlleval.evaluate(lines)['overall']['chunks']['evals']['f1']:.2f}"


def words_of(genre: str, gold: list[Rows]) -> list[Rows]:
    return [[[row[0].lower() if "lower" in genre else row[0], "_"] for row in rows] for rows in gold]


def scored(command: list[str], golds: dict[str, list[Rows]], words: Path) -> list[object]:
    """A cell for each genre, and tokens a second. `command` reads all the words on standard input."""
    started = time.perf_counter()
    with words.open() as file:
        found = conll(subprocess.run(command, stdin=file, capture_output=True, text=True, check=True).stdout)
    rate = sum(map(len, found)) / (time.perf_counter() - started)
    answers = iter(found)
    cells = []
    for gold in golds.values():
        sentences = [
            [
                [ours[0], theirs[1], ours[1], (theirs + ["O"])[2], ours[2]]
                for theirs, ours in zip(rows, next(answers), strict=True)
            ]
            for rows in gold
        ]
        cells.append(cell(sentences))
    return [*cells, int(float(f"{rate:.2g}"))]


def main() -> None:
    parser = argparse.ArgumentParser("tools/run genres", description=__doc__)
    parser.add_argument("models", nargs="*", help="model files to set beside the built-in one")
    parser.add_argument("--teacher", type=Path, help="the folder in which tools/models/english/build has run")
    arguments = parser.parse_args()
    chunk = [BINARY, "chunk", "--columns", "word,tag", "--to", "conll", "--threads", "1"]
    commands = {"built-in": chunk} | {path: [*chunk, "-m", path] for path in arguments.models}
    if arguments.teacher:
        python = os.environ.get("PYTHON", arguments.teacher / "venv/bin/python")
        commands["teacher"] = [
            *map(str, [python, "-m", "models.english.teacher", "answer", arguments.teacher])
        ]
    golds = {
        genre: conll(chunkfst("convert", corpus(path), "--to", "conll")) for genre, path in GENRES.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        sentences = [rows for genre, gold in golds.items() for rows in words_of(genre, gold)]
        words = write_conll(Path(folder) / "words.conll", sentences)
        table = [[name, *scored(command, golds, words)] for name, command in commands.items()]
    print_table("Tags, % / chunk F1", ["Model", *GENRES, "Tokens/s"], table)


if __name__ == "__main__":
    main()
