"""A table of results, held in Arrow's columns."""

from __future__ import annotations

import html
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas
    import pyarrow

_SHOWN = 20


class Table:
    """Rows of records, such as phrases or terms.

    Whatever takes an Arrow stream takes it, as in `polars.DataFrame(table)`.
    """

    def __init__(self, table: pyarrow.Table) -> None:
        self._table = table

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._table.column_names)

    def to_arrow(self) -> pyarrow.Table:
        """The same columns, with no copy."""
        return self._table

    def to_pandas(self) -> pandas.DataFrame:
        """A data frame. This needs the `pandas` package."""
        return self._table.to_pandas()

    def to_pylist(self) -> list[dict[str, Any]]:
        """A dictionary for each row."""
        return list(self._table.to_pylist())

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """A dictionary for each row."""
        return iter(self.to_pylist())

    def __getitem__(self, column: str) -> list[Any]:
        """The values of one column."""
        return list(self._table.column(column).to_pylist())

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._table.__arrow_c_stream__(requested_schema)

    def __len__(self) -> int:
        return len(self._table)

    def _first_rows(self) -> list[list[str]]:
        rows = self._table.slice(0, _SHOWN).to_pylist()
        return [self.columns, *([str(value) for value in row.values()] for row in rows)]

    def __repr__(self) -> str:
        rows = self._first_rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join(lines + [f"... {len(self):,} rows"] * (len(self) > _SHOWN))

    def _repr_html_(self) -> str:
        lines = []
        for number, row in enumerate(self._first_rows()):
            cell = "td" if number else "th"
            lines.append("<tr>" + "".join(f"<{cell}>{html.escape(text)}</{cell}>" for text in row) + "</tr>")
        return f"<table>{''.join(lines)}</table><p>{len(self):,} rows</p>"
