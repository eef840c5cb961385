"""Records of every type, by the declarations of the native half."""

import json
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from chunkfst import _native
from chunkfst._corpus import Path, listed
from chunkfst._model import Model
from chunkfst._table import Table
from chunkfst._texts import mended, strings, with_valid

Documents: TypeAlias = Iterable[str | None] | os.PathLike[str]

EXTRACTORS: dict[str, dict[str, Any]] = {one["name"]: one for one in json.loads(_native.extractors())}


def native_model(model: Model | None) -> _native.Model:
    if not isinstance(model, Model | None):
        raise TypeError(f"`model` takes a Model, such as Model.load(path), not {model!r}")
    return (model or Model.english())._native


def _value(name: str, kind: str, value: Any) -> object:
    """`value` as the native half reads it from JSON."""
    if isinstance(value, os.PathLike):
        return {"files": [os.fspath(value)]}
    if kind == "documents" or (kind == "lines" and not isinstance(value, str)):
        return [mended(text) for text in strings(value, name)]
    return value.__index__() if kind == "integer" and hasattr(value, "__index__") else value


def extract(
    name: str, texts: Documents, model: Model | None = None, threads: int = 0, **options: Any
) -> Table:
    """The records that the command `name` finds in `texts`, or in the file or folder of a `pathlib.Path`."""
    import pyarrow

    own = {}
    for option in EXTRACTORS[name]["options"]:
        key = option["name"].replace("-", "_")
        if (value := options.pop(key, None)) is not None:
            own[key] = _value(key, option["type"], value)
    paths: list[Path] = [texts] if isinstance(texts, os.PathLike) else []
    items = [] if isinstance(texts, os.PathLike) else strings(texts, "texts")
    options["format"] = options.get("format") or (None if paths else "text")
    options["abbreviations"] = strings(options.get("abbreviations") or (), "abbreviations")
    native = native_model(model)
    count, columns, notes = with_valid(
        items,
        lambda valid: _native.extract(
            name, native, (valid, paths), listed(options), json.dumps(own), threads
        ),
    )
    for note in notes:
        warnings.warn(note, stacklevel=3)
    arrays = [
        pyarrow.Array.from_buffers(pyarrow.type_for_alias(kind), count, list(map(pyarrow.py_buffer, buffers)))
        for _, kind, buffers in columns
    ]
    return Table(pyarrow.table(arrays, [column[0] for column in columns]))


def function(name: str) -> Callable[..., Table]:
    """The function for the command `name`, with its documentation."""

    def find(texts: Documents, *, model: Model | None = None, threads: int = 0, **options: Any) -> Table:
        return extract(name, texts, model, threads, **options)

    declared = EXTRACTORS[name]
    helps = "".join(f"- {one['name'].replace('-', '_')}: {one['help']}\n" for one in declared["options"])
    find.__name__ = find.__qualname__ = name
    find.__module__ = "chunkfst"
    find.__doc__ = f"""{declared["summary"]}, as `chunkfst {name}` does.

`texts` are a list or a column of strings, where `doc` is the position of a text, from 0; or the
`pathlib.Path` of a file or a folder. Beside `model`, `threads` and the options of `read`, it takes:

{helps}"""
    return find
