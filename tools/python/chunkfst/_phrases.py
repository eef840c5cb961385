"""The phrases and the terms of many texts."""

import warnings
from collections.abc import Iterable

from chunkfst import _native
from chunkfst._corpus import Path
from chunkfst._model import Model
from chunkfst._table import Table
from chunkfst._texts import mended, strings, with_valid

TERM_COLUMNS = {
    "term": "string",
    "lemma": "string",
    "count": "int64",
    "documents": "int64",
    "score": "double",
}


def search(model: Model | None, **options: object) -> _native.Search:
    if not isinstance(model, Model | None):
        raise TypeError(f"`model` takes a Model, such as Model.load(path), not {model!r}")
    return _native.Search((model or Model.english())._native, options)


def _pass_on_notes(finished: _native.Search) -> None:
    for note in finished.notes():
        warnings.warn(note, stacklevel=3)


def phrases(
    texts: Iterable[str | None],
    *,
    model: Model | None = None,
    bare: bool = False,
    long: bool = False,
    pronouns: bool = False,
    rules: Path | None = None,
    format: str = "text",
    abbreviations: Iterable[str] = (),
    threads: int = 0,
) -> Table:
    """The noun phrases of `texts`, with the options of `chunkfst phrases`. A null text has none.

    The columns are `doc`, `sentence`, `text`, `start`, `end`, `head` and `lemma`. `doc` is the
    position of the text, from 0,
    and `start` and `end` slice it. `format` may also be `html`, `markdown` or `lines`. `rules`
    are a string of rules or a `pathlib.Path`.
    """
    import pyarrow
    import pyarrow.compute

    items = strings(texts, "texts")
    found = search(
        model,
        bare=bare,
        long=long,
        pronouns=pronouns,
        rules=rules,
        format=format,
        abbreviations=strings(abbreviations, "abbreviations"),
        threads=threads,
    )
    buffers = [pyarrow.py_buffer(buffer) for buffer in with_valid(items, found.phrases)]
    _pass_on_notes(found)
    rows = len(buffers[0]) // 8
    doc, sentence, start, end = (
        pyarrow.Array.from_buffers(pyarrow.int64(), rows, [None, buffer]) for buffer in buffers[:4]
    )
    text, head, lemma = (
        pyarrow.Array.from_buffers(pyarrow.large_string(), rows, [None, *buffers[at : at + 2]])
        for at in (4, 6, 8)
    )
    # The reader does not count a byte-order mark, but Python does.
    marks = pyarrow.array([int(item.startswith("\ufeff")) for item in items], pyarrow.int64()).take(doc)
    start, end = (
        pyarrow.compute.if_else(pyarrow.compute.less(offsets, 0), None, pyarrow.compute.add(offsets, marks))
        for offsets in (start, end)
    )
    names = ["doc", "sentence", "text", "start", "end", "head", "lemma"]
    return Table(pyarrow.table([doc, sentence, text, start, end, head, lemma], names))


def terms(
    texts: Iterable[str | None],
    *,
    model: Model | None = None,
    top: int = 50,
    against: Iterable[str | None] | None = None,
    long: bool = False,
    rules: Path | None = None,
    format: str = "text",
    abbreviations: Iterable[str] = (),
    threads: int = 0,
) -> Table:
    """The `top` terms of `texts`, or all for 0, as `chunkfst terms` gives them. Each text is a document.

    The columns are `term`, `lemma`, `count`, `documents` and `score`. See `phrases` for the other options.
    """
    import pyarrow

    others = None if against is None else [mended(text) for text in strings(against, "against")]
    listed = strings(abbreviations, "abbreviations")
    found = search(model, long=long, rules=rules, format=format, abbreviations=listed, threads=threads)
    rows = with_valid(strings(texts, "texts"), lambda valid: found.terms(valid, others, top))
    _pass_on_notes(found)
    columns = [[row[at] for row in rows] for at in range(len(TERM_COLUMNS))]
    return Table(pyarrow.table(columns, schema=pyarrow.schema(TERM_COLUMNS.items())))
