"""Chunking a Spark DataFrame. This needs the `spark` extra."""

from collections.abc import Iterable, Iterator
from itertools import islice

from pyspark.sql import DataFrame, Row
from pyspark.sql.types import ArrayType, IntegerType, StringType, StructField, StructType

from chunkfst import Model, Sentence

__all__ = ["add_chunks"]

_CHUNK = StructType(
    [StructField(name, StringType()) for name in ("label", "text", "head_text")]
    + [StructField(name, IntegerType()) for name in ("start", "end", "sentence")]
)


def _structs(sentences: list[Sentence]) -> list[tuple[object, ...]]:
    return [
        (chunk.label, chunk.text, sentence.tokens[chunk.head].text, chunk.start, chunk.end, number)
        for number, sentence in enumerate(sentences)
        for chunk in sentence.chunks
    ]


def add_chunks(
    frame: DataFrame,
    column: str = "text",
    *,
    output: str = "chunks",
    model: Model | None = None,
    batch_size: int = 1000,
) -> DataFrame:
    """`frame` with one more column: an array of the chunks in the string column `column`, or null for null.

    A chunk has the fields `label`, `text`, `head_text`, `start`, `end` and `sentence`. The model, by default
    the built-in one, is broadcast once. Each task uses one thread, since Spark already fills the cores.
    """
    if column not in frame.columns or not isinstance(frame.schema[column].dataType, StringType):
        raise ValueError(f"expected a string column `{column}`, found {frame.schema.simpleString()}")
    if output in frame.columns:
        raise ValueError(f"there is already a column `{output}`: name another with `output=`")
    if batch_size < 1:
        raise ValueError(f"expected a positive batch size, found {batch_size}")
    shared = frame.sparkSession.sparkContext.broadcast(model or Model.english())
    index = frame.columns.index(column)

    def partition(rows: Iterable[Row]) -> Iterator[tuple[object, ...]]:
        rest = iter(rows)
        while batch := list(islice(rest, batch_size)):
            results = shared.value.chunk_batch([row[index] or "" for row in batch], threads=1)
            for row, sentences in zip(batch, results, strict=True):
                yield (*row, None if row[index] is None else _structs(sentences))

    schema = StructType([*frame.schema.fields, StructField(output, ArrayType(_CHUNK))])
    return frame.sparkSession.createDataFrame(frame.rdd.mapPartitions(partition), schema, verifySchema=False)
