"""Telling files from texts, among the things that a caller hands over."""

import os
import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import IO, Any, TypeAlias

File: TypeAlias = os.PathLike[str] | bytes | IO[bytes] | IO[str]
# A path, or a name and a content.
NativeFile: TypeAlias = str | os.PathLike[str] | tuple[str, bytes]

_FILE_NAME = re.compile(
    r"[^\n\t]+\.(pdf|docx|odt|pptx|epub|xlsx|eml|mbox|html?|md|txt|[ct]sv|jsonl?)(\.gz)?", re.I
)
_WORDS_IN_NAME = 3


def looks_like_file_name(text: str) -> bool:
    return bool(_FILE_NAME.fullmatch(text)) and (len(text.split()) <= _WORDS_IN_NAME or os.path.isfile(text))


def is_file(item: object) -> bool:
    return isinstance(item, os.PathLike | bytes | bytearray | memoryview) or hasattr(item, "read")


def _for_native(file: Any, name: str | None, position: int) -> NativeFile:
    if isinstance(file, os.PathLike):
        return file
    if not is_file(file):
        raise TypeError(f"expected all texts or all files, found {reprlib.repr(file)} among files")
    content = file.read() if hasattr(file, "read") else file
    if isinstance(content, str):
        # The mark says that it is UTF-8, whatever it declares.
        content = content.removeprefix("\ufeff").encode("utf-8-sig", "replace")
    own = getattr(file, "name", None)
    return name or (own if isinstance(own, str) else str(position)), bytes(content)


def sort_out(source: Any, has_format: bool) -> tuple[Any, list[NativeFile], list[Any] | None]:
    """`source` as either texts or files, and the keys of the texts if it is a dictionary."""
    if is_file(source):
        source = [source]
    is_column = any(
        hasattr(source, name) for name in ("columns", "to_list", "to_pylist", "__arrow_c_stream__")
    )
    if is_column or isinstance(source, str) or not isinstance(source, Iterable):
        return source, [], None
    keys = list(source) if isinstance(source, Mapping) else None
    items = list(source.values() if isinstance(source, Mapping) else source)
    if any(is_file(item) for item in items if not isinstance(item, str)):
        names = [None] * len(items) if keys is None else list(map(str, keys))
        return [], list(map(_for_native, items, names, range(len(items)))), None
    if items and not has_format and all(isinstance(it, str) and looks_like_file_name(it) for it in items):
        raise TypeError(
            f"expected texts, found the file name {items[0]!r}: give a pathlib.Path, "
            'or format="text" if it is a text'
        )
    return items, [], keys
