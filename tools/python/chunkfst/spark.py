"""Chunks, phrases and terms of a Spark DataFrame. This needs the `spark` extra.

Only the text column goes to Python, in Arrow batches. Each task uses one thread, since Spark fills the cores.
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql.pandas.functions import pandas_udf
from pyspark.sql.types import ArrayType, DataType, IntegerType, LongType, StringType, StructField, StructType

from chunkfst import Model, Sentence
from chunkfst._phrases import search
from chunkfst._texts import strings

__all__ = ["add_chunks", "add_phrases", "terms"]

Record = dict[str, object]
# Makes the function that one task applies to each batch of texts.
Start = Callable[[], Callable[[list[str]], list[Any]]]


def _struct(texts: list[str], numbers: list[str]) -> StructType:
    return StructType(
        [StructField(name, StringType()) for name in texts]
        + [StructField(name, IntegerType()) for name in numbers]
    )


_CHUNK = _struct(["label", "text", "head_text"], ["start", "end", "sentence"])
_PHRASE = _struct(["text", "head", "lemma"], ["sentence", "start", "end"])
_USE = StructType(
    [*_struct(["key", "spelling", "lemma"], ["count", "first"]).fields, StructField("tokens", LongType())]
)


def _texts(frame: DataFrame, column: str) -> Column:
    """The string column that Spark takes `column` to mean. A name that is exactly a column's needs
    no quoting.
    """
    texts = sql.col("`" + column.replace("`", "``") + "`" if column in frame.columns else column)
    try:
        if isinstance(frame.select(texts).schema[0].dataType, StringType):
            return texts
    except AnalysisException:
        pass
    raise ValueError(f"expected a string column `{column}`, found {frame.schema.simpleString()}")


def _applied(texts: Column, start: Start, element: DataType, batch_size: int) -> Column:
    """The array that `start()` makes of each text, or null for null."""
    if batch_size < 1:
        raise ValueError(f"expected a positive batch size, found {batch_size}")

    def apply(batches: Iterator[pandas.Series]) -> Iterator[pandas.Series]:
        work = start()
        for batch in batches:
            items = strings(batch, "texts")
            results = [
                result
                for at in range(0, len(items), batch_size)
                for result in work(items[at : at + batch_size])
            ]
            pairs = zip(batch.isna(), results, strict=True)
            yield pandas.Series([None if is_null else result for is_null, result in pairs], dtype=object)

    function: Any = pandas_udf
    applied: Column = function(apply, ArrayType(element))(texts)
    return applied


def _add(frame: DataFrame, output: str, values: Column) -> DataFrame:
    added = frame.withColumn(output, values)
    if len(added.columns) <= len(frame.columns):
        raise ValueError(f"there is already a column `{output}`: name another with `output=`")
    return added


def _chunks(sentences: list[Sentence]) -> list[Record]:
    rows = (
        (chunk.label, chunk.text, sentence.tokens[chunk.head].text, chunk.start, chunk.end, number)
        for number, sentence in enumerate(sentences)
        for chunk in sentence.chunks
    )
    return [dict(zip(_CHUNK.names, row, strict=True)) for row in rows]


def _options(model: Model | None, rules: str | os.PathLike[str] | None, **options: bool) -> dict[str, object]:
    """The options for phrases, checked here. A file of rules is read here, since the workers may
    not have it.
    """
    text = Path(rules).read_text(encoding="utf-8") if isinstance(rules, os.PathLike) else rules
    search(model, rules=text, **options).finder((model or Model.english())._native)
    return {"rules": text, **options}


def add_chunks(
    frame: DataFrame,
    column: str = "text",
    *,
    output: str = "chunks",
    model: Model | None = None,
    batch_size: int = 1000,
) -> DataFrame:
    """`frame` with one more column: an array of the chunks in the string column `column`, or null for null.

    A chunk has the fields `label`, `text`, `head_text`, `start`, `end` and `sentence`.
    """

    def work(texts: list[str]) -> list[list[Record]]:
        return [_chunks(sentences) for sentences in (model or Model.english()).chunk_batch(texts, threads=1)]

    return _add(frame, output, _applied(_texts(frame, column), lambda: work, _CHUNK, batch_size))


def add_phrases(
    frame: DataFrame,
    column: str = "text",
    *,
    output: str = "phrases",
    model: Model | None = None,
    bare: bool = False,
    long: bool = False,
    pronouns: bool = False,
    rules: str | os.PathLike[str] | None = None,
    batch_size: int = 1000,
) -> DataFrame:
    """Like `add_chunks`, for phrases. Their fields are `text`, `head`, `lemma`, `sentence`, `start`
    and `end`.
    """
    options = _options(model, rules, bare=bare, long=long, pronouns=pronouns)

    def start() -> Callable[[list[str]], list[list[Record]]]:
        finder = search(model, **options).finder((model or Model.english())._native)
        return lambda texts: [
            [dict(zip(_PHRASE.names, row, strict=True)) for row in finder.text(text)[1]] for text in texts
        ]

    return _add(frame, output, _applied(_texts(frame, column), start, _PHRASE, batch_size))


def _uses(tokens: int, phrases: list[Any]) -> list[Record]:
    """A row for each phrase of one document, and one for its tokens. `first` marks a term's first
    use in it.
    """
    rows: list[tuple[object, ...]] = [("", "", "", 0, 0, tokens)]
    seen = set()
    for spelling, _, lemma, *_ in phrases:
        rows.append((lemma.lower(), spelling, lemma, 1, int(lemma.lower() not in seen), 0))
        seen.add(lemma.lower())
    return [dict(zip(_USE.names, row, strict=True)) for row in rows]


def terms(
    frame: DataFrame,
    column: str = "text",
    *,
    model: Model | None = None,
    top: int = 50,
    long: bool = False,
    rules: str | os.PathLike[str] | None = None,
) -> DataFrame:
    """The `top` terms of `column`, or all for 0, as `chunkfst terms` gives them. Each row is a document.

    Spark does the counting. The driver ranks, and so gets one row for each distinct phrase.
    """
    options = _options(model, rules, bare=True, long=long)

    def start() -> Callable[[list[str]], list[list[Record]]]:
        finder = search(model, **options).finder((model or Model.english())._native)
        return lambda texts: [_uses(*finder.text(text)) for text in texts]

    uses = frame.select(sql.explode(_applied(_texts(frame, column), start, _USE, 1000)).alias("use")).select(
        "use.*"
    )
    sums = [sql.sum(name).alias(name) for name in ("count", "first", "tokens")]
    rows = uses.groupBy("key", "spelling", "lemma").agg(*sums).collect()
    documents: dict[str, int] = {}
    for row in rows:
        documents[row["key"]] = documents.get(row["key"], 0) + row["first"]
    counts = [
        (row["spelling"], row["lemma"], row["count"], documents[row["key"]]) for row in rows if row["count"]
    ]
    ranked = search(model, **options).rank(counts, sum(row["tokens"] for row in rows), top)
    return frame.sparkSession.createDataFrame(
        ranked, "term string, lemma string, count long, documents long, score double"
    )
