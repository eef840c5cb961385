"""Keyword arguments as the native half reads them, by its own declarations."""

import datetime
import json
import os
import reprlib
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from chunkfst import _native
from chunkfst._files import looks_like_file_name, sort_out
from chunkfst._frames import lines_of
from chunkfst._texts import mended, strings

Declaration: TypeAlias = dict[str, Any]

_DECLARED = json.loads(_native.declarations())
COMMANDS: dict[str, Declaration] = {command["name"]: command for command in _DECLARED["commands"]}
READING: list[Declaration] = _DECLARED["reading"]
KINDS: dict[str, list[Declaration]] = _DECLARED["kinds"]

_PLAIN_TYPES: dict[str, type | tuple[type, ...]] = {"flag": bool, "integer": int, "number": (int, float)}


class LossWarning(UserWarning):
    """A document, or a part of one, could not be read. The result has all the rest."""


def _path(name: str, file: object) -> object:
    if not isinstance(file, os.PathLike):
        raise TypeError(f"`{name}` takes texts or paths, not the content of a file")
    return os.fspath(file)


def _value(name: str, kind: str, value: Any) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value) if kind in ("file", "model") else {"files": [os.fspath(value)]}
    if kind == "lines" and isinstance(value, str) and looks_like_file_name(value):
        return {"files": [value]}
    if kind == "documents" and isinstance(value, Iterable) and not isinstance(value, str):
        value, files, _ = sort_out(value, has_format=False)
        if files:
            return {"files": [_path(name, file) for file in files]}
    if kind == "lines" and hasattr(value, "columns"):
        return [mended(line) for line in lines_of(value)]
    if kind == "name" and isinstance(value, datetime.date):
        return value.isoformat()
    if kind == "lines" and isinstance(value, Mapping):
        return [mended(f"{term}\t{label}") for term, label in value.items()]
    if kind == "documents" or (kind in ("lines", "names", "texts") and not isinstance(value, str)):
        return [mended(text) for text in strings(value, name)]
    if kind == "integer" and hasattr(value, "__index__"):
        return value.__index__()
    if not isinstance(value, _PLAIN_TYPES.get(kind, str)):
        raise TypeError(f"`{name}` takes a value of the type {kind}, not {reprlib.repr(value)}")
    return value


def taken(declarations: Iterable[Declaration], options: dict[str, Any]) -> str:
    """Takes the declared options out of `options`, and returns them as JSON."""
    values = {}
    for option in declarations:
        if (value := options.pop(option["field"], None)) is not None:
            values[option["field"]] = _value(option["field"], option["type"], value)
    return json.dumps(values)


def as_json(declarations: Iterable[Declaration], options: Mapping[str, Any]) -> str:
    """`options` as JSON. It is an error if one is not declared."""
    left = dict(options)
    values = taken(declarations, left)
    if left:
        raise TypeError(f"`{next(iter(left))}` is not an option here")
    return values


def warn(found: Iterable[tuple[str, bool]], stacklevel: int) -> None:
    for message, is_loss in found:
        warnings.warn(message, LossWarning if is_loss else UserWarning, stacklevel=stacklevel + 1)
