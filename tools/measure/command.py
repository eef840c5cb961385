"""Running the `chunkfst` command, and finding the corpora."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
BINARY = os.path.abspath(os.environ.get("CHUNKFST", ROOT / "target/release/chunkfst"))
CORPORA = Path(os.environ.get("CHUNKFST_CORPORA", "")).absolute()

Rows = list[list[str]]


def corpus(name: str) -> Path:
    """A file or folder under `CHUNKFST_CORPORA`."""
    path = CORPORA / name
    if not path.exists():
        sys.exit(f"expected {name} in the folder that CHUNKFST_CORPORA names: see docs/corpora.md")
    return path


def chunkfst(*arguments: object) -> str:
    """The standard output of one run."""
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def scores(*arguments: object) -> dict[str, Any]:
    return dict(json.loads(chunkfst("eval", "--json", *arguments)))


def fields(line: str) -> list[str]:
    """A sentence with a space in a word is written with tabs. That space becomes `_`."""
    return line.replace(" ", "_").split("\t") if "\t" in line else line.split(" ")


def conll(text: str) -> list[Rows]:
    """The sentences of clean `conll` text."""
    return [[fields(line) for line in block.split("\n")] for block in text.strip("\n").split("\n\n")]


def write_conll(path: Path, sentences: Iterable[Rows]) -> Path:
    path.write_text("".join("".join(" ".join(row) + "\n" for row in rows) + "\n" for rows in sentences))
    return path


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, with floats to two decimals and None as an empty cell."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.2f}"
        return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)

    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)
