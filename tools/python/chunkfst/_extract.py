"""Records of every type, by the declarations of the native half."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from chunkfst import _native
from chunkfst._files import File, sort_out
from chunkfst._frames import row_for_each, texts_of, texts_to_mask, with_carried, with_keys
from chunkfst._model import Model
from chunkfst._options import COMMANDS, READING, as_json, taken, warn
from chunkfst._table import Table
from chunkfst._texts import with_valid

Documents: TypeAlias = Iterable[str | None] | Mapping[Any, str | None] | File | Iterable[File]


def native_model(model: Model | None) -> _native.Model:
    if not isinstance(model, Model | None):
        raise TypeError(f"`model` takes a Model, such as Model.load(path), not {model!r}")
    return model._native if model else Model.english()._native.by_language()


def _prepared(name: str, model: Model | None, options: dict[str, Any]) -> _native.Extraction:
    """Takes the extractor's own options out of `options`, and leaves those of reading."""
    if name not in COMMANDS:
        raise ValueError(f"expected one of {', '.join(COMMANDS)}, found {name!r}")
    return _native.Extraction(name, native_model(model), taken(COMMANDS[name]["options"], options))


def prepare(
    name: str, *, model: Model | None = None, threads: int = 0, **options: Any
) -> Callable[[Documents], Table]:
    """The function `name` with these options, to call many times. A list for `find` is built only once."""
    sent = [options[option] for option in ("by", "date_field") if options.get(option)]
    prepared = _prepared(name, model, options)
    return functools.partial(_run, name, prepared, threads, options, sent)


def extract(
    name: str, texts: Documents, model: Model | None = None, threads: int = 0, **options: Any
) -> Table:
    """The records that the command `name` finds in `texts`, or in the file or folder of a `pathlib.Path`."""
    return prepare(name, model=model, threads=threads, **options)(texts)


def _run(
    name: str,
    prepared: _native.Extraction,
    threads: int,
    options: dict[str, Any],
    sent: list[str],
    texts: Documents,
) -> Table:
    import pyarrow

    options = dict(options)
    texts, paths, keys = sort_out(texts, has_format=bool(options.get("format")))
    masks_texts = name == "redact" and not paths
    is_one_each = options.get("format") in (None, "text", "html", "markdown")
    if masks_texts:
        items, carried = texts_to_mask(texts, options), dict[str, Any]()
    else:
        items, carried = ([], {}) if paths else texts_of(texts, options, sent)
    options["format"] = options.get("format") or (None if paths else "text")
    reading, is_lines = as_json(READING, options), options["format"] == "lines"
    count, columns, warnings = with_valid(
        items, lambda valid: _native.extract(prepared, (valid, paths), reading, is_lines, threads)
    )
    warn(warnings, stacklevel=4)
    arrays = [
        pyarrow.Array.from_buffers(pyarrow.type_for_alias(kind), count, list(map(pyarrow.py_buffer, buffers)))
        for _, kind, buffers in columns
    ]
    table = pyarrow.table(arrays, [column[0] for column in columns])
    if masks_texts and is_one_each:
        table = row_for_each(table, len(items))
    table = with_carried(table, carried)
    return Table(table if keys is None or masks_texts else with_keys(table, keys))


def function(name: str) -> Callable[..., Table]:
    """The function for the command `name`, with its documentation."""

    def find(texts: Documents, *, model: Model | None = None, threads: int = 0, **options: Any) -> Table:
        return extract(name, texts, model, threads, **options)

    declared = COMMANDS[name]
    helps = "".join(f"- {one['field']}: {one['help']}\n" for one in declared["options"])
    find.__name__ = find.__qualname__ = name
    find.__module__ = "chunkfst"
    find.__doc__ = f"""{declared["summary"]}, as `chunkfst {name}` does.

`texts` are a list or a column of strings, or a data frame, where `doc` is the position of a text, from 0;
a dictionary of strings, where it is the key; or one file or several, each a `pathlib.Path`, bytes or an
open file. A path may be a folder's. Beside `model`, `threads`, `keep` and the
options of `read`, it takes:

{helps}"""
    return find
