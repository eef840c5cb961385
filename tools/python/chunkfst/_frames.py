"""Texts from a data frame, and what goes along with them into each record."""

import json
from typing import Any

from chunkfst._texts import strings


def _names(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else list(value or [])


def _column_names(frame: Any) -> list[Any]:
    return list(getattr(frame, "column_names", None) or frame.columns)


def _column(frame: Any, name: str) -> Any:
    names = _column_names(frame)
    alike = [own for own in names if str(own).casefold() == name.casefold()]
    if name not in names and len(alike) != 1:
        raise ValueError(f"expected a column `{name}`, found {', '.join(map(str, names))}")
    return frame[name if name in names else alike[0]]


def _arrow(column: Any) -> Any:
    import pyarrow

    if hasattr(column, "to_arrow"):
        return column.to_arrow()
    try:
        return column if isinstance(column, pyarrow.ChunkedArray) else pyarrow.array(column)
    except (pyarrow.ArrowInvalid, pyarrow.ArrowTypeError):
        # A column of Arrow has one type.
        return pyarrow.array([None if value is None else str(value) for value in column])


def texts_of(source: Any, options: dict[str, Any], sent: list[str]) -> tuple[list[str], dict[str, Any]]:
    """The texts of a frame, a column or a list, and the columns to carry along, by name.

    The options that name columns are taken out of `options`. If columns are to be `sent` with the texts,
    each text is a record of JSON.
    """
    carried = {}
    index: Any = getattr(source, "index", None)
    if hasattr(index, "to_frame") and index.to_list() != list(range(len(source))):
        levels = index.to_frame().items()
        carried = {name if isinstance(name, str) else f"index{name or ''}": _arrow(it) for name, it in levels}
    if not hasattr(source, "columns"):
        return strings(source, "texts"), carried
    fields = [strings(_column(source, name), name) for name in _names(options.pop("text_field", "text"))]
    texts = ["\n\n".join(cells) for cells in zip(*fields, strict=True)]
    for name in _names(options.pop("id_field", None)) + _names(options.pop("keep", None)):
        carried[name] = _arrow(_column(source, name))
    if sent:
        rows = zip(texts, *(_arrow(_column(source, name)).to_pylist() for name in sent), strict=True)
        field = "text" + "_" * max(map(len, sent))
        texts = [json.dumps(dict(zip([field, *sent], row, strict=True)), default=str) for row in rows]
        options.update(format="jsonl", text_field=field)
    return texts, carried


def lines_of(frame: Any) -> list[str]:
    """A whole `frame` as lines of TSV, after its header."""
    names = _column_names(frame)
    rows = [names, *zip(*(_arrow(frame[name]).to_pylist() for name in names), strict=True)]

    def quoted(cell: object) -> str:
        return '"' + ("" if cell is None else str(cell)).replace('"', '""') + '"'

    return ["\t".join(map(quoted, row)) for row in rows]


def texts_to_mask(source: Any, options: dict[str, Any]) -> list[str]:
    """Like `texts_of`, but nothing is carried along unsearched: kept columns are masked too."""
    kept = _names(options.get("keep"))
    texts, _ = texts_of(source, options, kept)
    options["keep"] = kept or None
    return texts


def row_for_each(masked: Any, count: int) -> Any:
    """The `masked` texts with a row for each of `count` texts, which is null for one that was left out."""
    import pyarrow

    rows = {number - 1: row for row, number in enumerate(masked["doc"].to_pylist())}
    taken = masked.take(pyarrow.array([rows.get(doc) for doc in range(count)], pyarrow.int64()))
    return taken.set_column(0, "doc", pyarrow.array(range(count), pyarrow.int64()))


def with_carried(table: Any, carried: dict[str, Any]) -> Any:
    """`table` with each record's value of the `carried` columns, if its records are of single texts."""
    for name, column in carried.items() if "doc" in table.column_names else []:
        while name in table.column_names:
            name = f"kept_{name}"
        table = table.append_column(name, column.take(table["doc"]))
    return table


def with_keys(table: Any, keys: list[Any]) -> Any:
    """`table` with the key of each text in place of its position."""
    for name in {"doc", "example_doc"}.intersection(table.column_names):
        table = table.set_column(table.column_names.index(name), name, _arrow(keys).take(table[name]))
    return table
