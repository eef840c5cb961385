# The test `bindings` makes this file from the declarations of the commands.
# fmt: off
# ruff: noqa
from collections.abc import Iterable
from os import PathLike
from typing import Literal, TypedDict

from typing_extensions import Unpack

from chunkfst._extract import Documents
from chunkfst._model import Model
from chunkfst._table import Table

__all__ = ["phrases","terms","keywords","acronyms","entities","links","relations","quotes","values","collocations","find","passages","documents","redact","rewrite"]

class ReadOptions(TypedDict, total=False):
    format: Literal["text", "tokens", "brackets", "conll", "conllu", "wsj-pos", "brown", "trees", "susanne", "jsonl", "phrases", "lines", "markdown", "html", "csv", "json", "pdf", "docx", "odt", "pptx", "epub", "xlsx", "eml", "mbox"] | None
    language: str | None
    include: Iterable[str] | None
    exclude: Iterable[str] | None
    keep_going: bool | None
    content: Literal["main", "all"] | None
    blocks: Iterable[str] | None
    text_field: Iterable[str] | None
    markup: str | None
    keep: Iterable[str] | None
    id_field: str | None
    context: bool | None
    abbreviations: Iterable[str] | PathLike[str] | None
    encoding: str | None
    derive_chunks: bool | None
    chunking: str | PathLike[str] | None
    columns: str | None
    tag_map: str | PathLike[str] | None
    upos: bool | None

def phrases(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    bare: bool | None = ...,
    pronouns: bool | None = ...,
    long: bool | None = ...,
    rules: Iterable[str] | PathLike[str] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the noun phrases of documents."""

def terms(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    top: int | None = ...,
    details: bool | None = ...,
    by: str | None = ...,
    against: Iterable[str] | PathLike[str] | None = ...,
    sort: Literal["score", "count", "documents"] | None = ...,
    stop: Iterable[str] | PathLike[str] | None = ...,
    min_count: int | None = ...,
    min_documents: int | None = ...,
    min_words: int | None = ...,
    max_words: int | None = ...,
    long: bool | None = ...,
    rules: Iterable[str] | PathLike[str] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Rank the terms that a collection of documents is about."""

def keywords(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    top: int | None = ...,
    against: Iterable[str] | PathLike[str] | None = ...,
    stop: Iterable[str] | PathLike[str] | None = ...,
    min_words: int | None = ...,
    max_words: int | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the keywords of each document."""

def acronyms(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    count: bool | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the acronyms that documents define."""

def entities(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    only: Iterable[str] | None = ...,
    count: bool | None = ...,
    confidence: bool | None = ...,
    pronouns: bool | None = ...,
    list: Iterable[str] | PathLike[str] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the names of people, companies and places, and dates and amounts."""

def links(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    only: Iterable[str] | None = ...,
    min_count: int | None = ...,
    pronouns: bool | None = ...,
    list: Iterable[str] | PathLike[str] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find which people, organisations and places are mentioned together."""

def relations(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    count: bool | None = ...,
    stance: Iterable[str] | None = ...,
    about: str | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find who did what to whom: subjects, verbs and objects."""

def quotes(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    about: str | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find who said what, in direct and in reported speech."""

def values(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    only: Iterable[str] | None = ...,
    rules: Iterable[str] | PathLike[str] | None = ...,
    date: str | None = ...,
    date_field: str | None = ...,
    date_order: Literal["day-first", "month-first"] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find dates, sums and contact details, as values that can be sorted and added."""

def collocations(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    word: str | None = ...,
    by: str | None = ...,
    measure: Literal["logdice", "phi2"] | None = ...,
    top: int | None = ...,
    min_count: int | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the words that go together, or the sketch of one word."""

def find(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    list: Iterable[str] | PathLike[str] | None = ...,
    pattern: Iterable[str] | None = ...,
    exact: bool | None = ...,
    overlap: bool | None = ...,
    count: bool | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Find the terms of a list, or a pattern, with their context."""

def passages(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    words: int | None = ...,
    sentences: bool | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Cut documents into passages, each with its heading and page."""

def documents(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """List documents, with their titles and languages and whether they can be read."""

def redact(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    only: Iterable[str] | None = ...,
    list: Iterable[str] | PathLike[str] | None = ...,
    key: str | PathLike[str] | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Mask the people and contact details of documents."""

def rewrite(
    texts: Documents,
    *,
    model: Model | None = ...,
    threads: int = ...,
    rules: Iterable[str] | PathLike[str] | None = ...,
    n_best: int | None = ...,
    **reading: Unpack[ReadOptions],
) -> Table:
    """Send each line through weighted rules that rewrite."""
