"""Prints LICENSE-THIRD-PARTY: the licence of each crate that the command or a package links."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

NATIVE = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
# The Python package links all that the command does.
BUILDS = {"chunkfst-python": NATIVE, "chunkfst-wasm": ["wasm32-unknown-unknown"]}
NOTICES = ("licen", "copying", "copyright", "notice", "unlicense")
START = """\
The chunkfst packages link Rust's standard library (The Rust Project Developers; MIT or Apache-2.0) and some
or all of the crates below. Their notices follow the list. The texts of the two commonest licences are in
LICENSE-MIT and LICENSE-APACHE. tools/release/licences.py writes this file.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--quiet"]
    return subprocess.run(
        command, cwd=Path(__file__).parent, stdout=subprocess.PIPE, check=True
    ).stdout.decode()


def linked_crates() -> list[dict[str, Any]]:
    """What `cargo metadata` says of each crate of other people's that ends up in a package."""
    linked = set()
    for package, targets in BUILDS.items():
        options = [f"--target={target}" for target in targets]
        tree = cargo(
            "tree", f"--package={package}", "--edges=normal,no-proc-macro", "--prefix=none", *options
        )
        linked |= {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [
        crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    ]


def notices(crate: dict[str, Any]) -> list[str]:
    """The texts that a crate ships, but for copies of the Apache licence."""
    files = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
    named = [file for file in files if file.name.lower().startswith(NOTICES) and file.suffix != ".rs"]
    texts = [file.read_text(encoding="utf-8").strip() for file in named if file.is_file()]
    return [text for text in texts if not text.startswith("Apache License")]


def report() -> str:
    lines = [START]
    by_words: dict[str, str] = {}
    owners = defaultdict(list)
    for crate in linked_crates():
        authors = ", ".join(author.split(" <")[0] for author in crate["authors"])
        lines.append(
            f"{crate['name']} {crate['version']}: {crate['license']}" + (authors and f"; by {authors}")
        )
        for text in notices(crate):
            owners[by_words.setdefault(" ".join(text.split()), text)].append(crate["name"])
    for text, names in owners.items():
        lines += ["", f"---- {', '.join(dict.fromkeys(names))} ----", ""]
        lines += [line.rstrip() for line in text.splitlines()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(report().encode())
