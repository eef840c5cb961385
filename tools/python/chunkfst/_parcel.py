"""Sending the files that options name along with them."""

import itertools
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chunkfst._files import looks_like_file_name
from chunkfst._options import COMMANDS, READING

_LIST = re.compile(r"(?<=\{list=)[^}]+")
_DECLARED = [*READING, *(option for command in COMMANDS.values() for option in command["options"])]
_OF_LINES = {option["field"] for option in _DECLARED if option["type"] == "lines"}


class Parcel:
    """Options with the files that they name, which the executors may not have."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        self._files: dict[Path, bytes] = {}
        self._each_path(self._pack)

    def _pack(self, path: Path, copy: Path) -> Path:
        for file in filter(Path.is_file, path.rglob("*")) if path.is_dir() else [path]:
            self._files[copy / file.relative_to(path)] = file.read_bytes()
        return path

    def _each_path(self, change: Callable[[Path, Path], Path]) -> dict[str, Any]:
        """The options, with what `change` makes of each path and of the name for its copy."""
        numbers = itertools.count()

        def moved(path: str | os.PathLike[str]) -> Path:
            return change(Path(path), Path(str(next(numbers)), Path(path).name))

        def changed(name: str, value: Any) -> Any:
            if name == "pattern" and isinstance(value, str):
                return _LIST.sub(lambda found: "|".join(map(str, map(moved, found[0].split("|")))), value)
            if isinstance(value, os.PathLike) or (name in _OF_LINES and _is_file_name(value)):
                return moved(value)
            if isinstance(value, list | tuple):
                return [changed("pattern" if name == "pattern" else "", item) for item in value]
            return value

        return {name: changed(name, value) for name, value in self._options.items()}

    def unpacked(self) -> dict[str, Any]:
        """The options, with copies of the files that last as long as this does."""
        folder = Path(tempfile.mkdtemp())
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        for name, content in self._files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return self._each_path(lambda _, copy: folder / copy)


def _is_file_name(value: object) -> bool:
    return isinstance(value, str) and looks_like_file_name(value)
