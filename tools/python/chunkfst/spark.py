"""The chunks and the records of a Spark DataFrame. This needs the `spark` extra.

Only the text column goes to Python, in Arrow batches. Each task uses one thread, since Spark fills the cores.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql.pandas.functions import pandas_udf
from pyspark.sql.types import (
    ArrayType,
    BooleanType,
    DataType,
    DoubleType,
    IntegerType,
    StringType,
    StructField,
    StructType,
)

from chunkfst import Model, Sentence, Table, _native, prepare
from chunkfst._extract import extract, native_model
from chunkfst._parcel import Parcel
from chunkfst._texts import strings

__all__ = ["add_chunks", "add_phrases", "add_records", "redact", "terms"]

Record = dict[str, object]
# What a task applies to each batch of texts.
Work = Callable[[list[str]], list[Any]]


def _struct(texts: list[str], numbers: list[str]) -> StructType:
    return StructType(
        [StructField(name, StringType()) for name in texts]
        + [StructField(name, IntegerType()) for name in numbers]
    )


_CHUNK = _struct(["label", "text", "head_text"], ["start", "end", "sentence"])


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


def _applied(texts: Column, work: Work, element: DataType, batch_size: int) -> Column:
    """The array that `work` makes of each text, or null for null."""
    if batch_size < 1:
        raise ValueError(f"expected a positive batch size, found {batch_size}")

    def apply(batches: Iterator[pandas.Series]) -> Iterator[pandas.Series]:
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

    return _add(frame, output, _applied(_texts(frame, column), work, _CHUNK, batch_size))


def add_records(
    frame: DataFrame,
    name: str,
    column: str = "text",
    *,
    output: str | None = None,
    model: Model | None = None,
    batch_size: int = 1000,
    **options: Any,
) -> DataFrame:
    """Like `add_chunks`, for the records of the command `name`, with its options and its fields but `doc`."""
    options = {"format": "text", **options}
    parcel = Parcel(options)
    schema = extract(name, [], model, **options).to_arrow().schema
    if "doc" not in schema.names:
        raise ValueError(f"expected records of single documents, found those of `{name}`")
    types = {
        "large_string": StringType(),
        "int64": IntegerType(),
        "double": DoubleType(),
        "bool": BooleanType(),
    }
    fields = [StructField(field.name, types[str(field.type)]) for field in schema if field.name != "doc"]
    fields.sort(key=lambda field: field.dataType != StringType())

    # Each task gets this empty, and prepares its own.
    prepared: list[Callable[[list[str]], Table]] = []

    def work(texts: list[str]) -> list[list[Record]]:
        if not prepared:
            prepared.append(prepare(name, model=model, threads=1, **parcel.unpacked()))
        found: list[list[Record]] = [[] for _ in texts]
        for row in prepared[0](texts):
            found[row.pop("doc")].append(row)
        return found

    return _add(frame, output or name, _applied(_texts(frame, column), work, StructType(fields), batch_size))


def add_phrases(frame: DataFrame, column: str = "text", **options: Any) -> DataFrame:
    """`add_records` for phrases, whose fields are `text`, `head`, `lemma`, `sentence`, `start` and `end`."""
    return add_records(frame, "phrases", column, **options)


def redact(frame: DataFrame, column: str = "text", **options: Any) -> DataFrame:
    """`frame` with the texts of `column` masked, or null for one that is left out.

    People are numbered anew in each batch.
    """
    if "key" in options:
        raise ValueError("expected no `key`, since each task would write its own")
    masked = add_records(frame, "redact", column, output="_masked", **options)
    return masked.withColumn(column, sql.col("_masked")[0]["text"]).drop("_masked")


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

    Spark does the counting. The driver ranks, and so gets the distinct phrases of each batch.
    """
    text = Path(rules).read_text(encoding="utf-8") if isinstance(rules, os.PathLike) else rules
    _native.count_terms(native_model(model), [], long, text)

    def count(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            counts = _native.count_terms(native_model(model), strings(batch["text"], "texts"), long, text)
            yield pandas.DataFrame({"counts": [counts]})

    parts = frame.select(_texts(frame, column).alias("text")).mapInPandas(count, "counts binary").collect()
    ranked = _native.rank_terms(native_model(model), (bytes(row["counts"]) for row in parts), top)
    return frame.sparkSession.createDataFrame(
        ranked, "term string, lemma string, count long, documents long, score double"
    )
