"""Prints the table of accuracy by genre in docs/english.md."""

import argparse
import tempfile
from pathlib import Path

import conlleval

from measure.command import Rows, chunkfst, conll, corpus, print_table, write_conll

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


def decoded(genre: str, model: list[str], folder: Path) -> list[Rows]:
    gold = conll(chunkfst("convert", corpus(GENRES[genre]), "--to", "conll"))
    words = [[[row[0].lower() if "lower" in genre else row[0], "_"] for row in rows] for rows in gold]
    path = write_conll(folder / "words.conll", words)
    found = conll(chunkfst("chunk", path, "--columns", "word,tag", "--to", "conll", *model))
    return [
        [
            [ours[0], theirs[1], ours[1], (theirs + ["O"])[2], ours[2]]
            for theirs, ours in zip(*pair, strict=True)
        ]
        for pair in zip(gold, found, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser("tools/run genres", description=__doc__)
    parser.add_argument("models", nargs="*", help="model files to set beside the built-in one")
    parser.add_argument("--teacher", type=Path, help="the folder in which `teacher.py score` was run")
    arguments = parser.parse_args()
    table = []
    with tempfile.TemporaryDirectory() as folder:
        for model in [], *(["-m", path] for path in arguments.models):
            name = model[-1] if model else "built-in"
            table.append([name, *(cell(decoded(genre, model, Path(folder))) for genre in GENRES)])
    if arguments.teacher:
        paths = [arguments.teacher / f"teacher-dev-{genre}.conll" for genre in GENRES]
        table.append(["teacher", *(cell(conll(path.read_text())) if path.exists() else "" for path in paths)])
    print_table("Tags, % / chunk F1", ["Model", *GENRES], table)


if __name__ == "__main__":
    main()
