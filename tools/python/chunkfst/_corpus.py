"""Corpora from files and from Python lists."""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from chunkfst import _native
from chunkfst._sentence import Sentence

Path: TypeAlias = str | os.PathLike[str]
Rows: TypeAlias = Iterable[Sequence[str | None]]
Corpus: TypeAlias = Path | Iterable[Path | Sentence | Rows]


def read(
    path: Path,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    tag_map: Path | None = None,
    upos: bool = False,
    text_field: str | Sequence[str] | None = None,
    id_field: str | None = None,
    abbreviations: Sequence[str] | None = None,
    derive_chunks: bool = False,
    include: str | Sequence[str] | None = None,
    exclude: str | Sequence[str] | None = None,
    keep_going: bool = False,
    content: str | None = None,
    markup: str | None = None,
) -> list[Sentence]:
    """The sentences of a file or a folder. The options are those of the command line."""
    options: dict[str, object] = {
        "format": format,
        "encoding": encoding,
        "columns": columns,
        "tag_map": tag_map,
        "upos": upos,
        "text_field": text_field,
        "id_field": id_field,
        "abbreviations": abbreviations,
        "derive_chunks": derive_chunks,
        "include": include,
        "exclude": exclude,
        "keep_going": keep_going,
        "content": content,
        "markup": markup,
    }
    return [Sentence(sentence) for sentence in _read(path, options)]


def listed(options: dict[str, object]) -> dict[str, object]:
    """`options`, with a list for each one that may be repeated."""
    repeated = ("text_field", "keep", "include", "exclude")
    return {name: [it] if name in repeated and isinstance(it, str) else it for name, it in options.items()}


def _read(path: Path, options: dict[str, object]) -> list[_native.Sentence]:
    sentences, notes = _native.read(path, listed(options))
    for note in notes:
        warnings.warn(note, stacklevel=3)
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
