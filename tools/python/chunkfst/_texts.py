"""Strings from lists and from the columns of data frames."""

import re
import reprlib
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

T = TypeVar("T")

_SURROGATE = re.compile("[\ud800-\udfff]")


def strings(texts: Iterable[Any], name: str) -> list[str]:
    """`texts` as a list, with an empty string for each null."""
    if isinstance(texts, str | bytes) or hasattr(texts, "columns"):
        raise TypeError(f"`{name}` takes a list or a column of strings, not a {type(texts).__name__}")
    if hasattr(texts, "__arrow_c_stream__") and not hasattr(texts, "__iter__"):
        import pyarrow

        texts = pyarrow.chunked_array(texts)
    for method in "to_pylist", "to_list":
        if hasattr(texts, method):
            texts = getattr(texts, method)()
    return [text if isinstance(text, str) else _null(text, name, at) for at, text in enumerate(texts)]


def _null(value: object, name: str, index: int) -> str:
    is_nan = isinstance(value, float) and value != value
    if value is None or is_nan or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    raise TypeError(f"expected a string or a null at {name}[{index}], found {reprlib.repr(value)}")


def mended(text: str) -> str:
    """`text` with U+FFFD for each lone surrogate, which keeps every offset."""
    return _SURROGATE.sub("\ufffd", text)


def with_valid(texts: list[str], work: Callable[[list[str]], T]) -> T:
    """What `work` makes of `texts`. They are mended only if they have to be, since few are."""
    try:
        return work(texts)
    except UnicodeEncodeError:
        return work([mended(text) for text in texts])
