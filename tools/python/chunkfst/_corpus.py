"""Corpora from files and from Python lists."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from chunkfst import _native
from chunkfst._options import READING, as_json, warn
from chunkfst._sentence import Sentence

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from chunkfst._commands import ReadOptions

Path: TypeAlias = str | os.PathLike[str]
Rows: TypeAlias = Iterable[Sequence[str | None]]
Corpus: TypeAlias = Path | Iterable[Path | Sentence | Rows]


def read(path: Path, **options: Unpack[ReadOptions]) -> list[Sentence]:
    """The sentences of a file or a folder. The options are those of the command line."""
    return [Sentence(sentence) for sentence in _read(path, options)]


def _read(path: Path, options: Mapping[str, object]) -> list[_native.Sentence]:
    sentences, warnings = _native.read(path, as_json(READING, options))
    warn(warnings, stacklevel=3)
    return sentences


def from_rows(rows: Rows) -> _native.Sentence:
    """A sentence from `(word, tag)` or `(word, tag, chunk tag)` for each token."""
    table = list(rows)
    for row in table:
        if isinstance(row, str) or len(row) not in (2, 3) or len(row) != len(table[0]) or row[0] is None:
            raise TypeError(f"expected all (word, tag) or all (word, tag, chunk tag), found {row!r}")
    chunk_tags = [row[2] or "" for row in table if len(row) == 3]
    return _native.Sentence([(row[0] or "", row[1] or "") for row in table], chunk_tags or None)


def gather(corpus: Corpus) -> list[_native.Sentence]:
    """The sentences of a path, or of any mix of paths, sentences and lists of rows."""
    sentences = []
    for item in [corpus] if isinstance(corpus, str | os.PathLike) else corpus:
        if isinstance(item, str | os.PathLike):
            sentences.extend(_read(item, {}))
        elif isinstance(item, Sentence):
            width = 3 if item.chunks else 2
            sentences.append(item._native or from_rows(row[:width] for row in item.to_conll()))
        else:
            sentences.append(from_rows(item))
    return sentences
