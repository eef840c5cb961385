import sys

import pytest
from pyspark.sql import SparkSession

from chunkfst import Model
from chunkfst.spark import add_chunks


@pytest.fixture(scope="module")
def spark():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.bindAddress", "127.0.0.1").config(
            "spark.driver.host", "127.0.0.1"
        )
        with builder.getOrCreate() as spark:
            yield spark


@pytest.mark.parametrize("rules", [None, "THING: {<NN.*>+}"])
def test_spark_gives_the_single_process_result(spark, rules):
    texts = [None, "", *(f"Zoë sold {n} red apples. The café closed." for n in range(50))]
    model = rules and Model.from_grammar(rules)
    frame = spark.createDataFrame(list(enumerate(texts)), "id int, body string").repartition(3)
    rows = sorted(add_chunks(frame, "body", model=model, batch_size=7).collect())
    assert [(row.id, row.body) for row in rows] == list(enumerate(texts))
    assert rows[0].chunks is None
    for row in rows[1:]:
        expected = [
            (chunk.label, chunk.text, sentence.tokens[chunk.head].text, chunk.start, chunk.end, number)
            for number, sentence in enumerate((model or Model.english()).chunk(row.body))
            for chunk in sentence.chunks
        ]
        assert [tuple(chunk) for chunk in row.chunks] == expected
    assert len(rows[-1].chunks) >= 3


def test_a_wrong_column_is_refused_before_any_work(spark):
    frame = spark.createDataFrame([(1, "a")], "id int, text string")
    with pytest.raises(ValueError, match="string column `id`"):
        add_chunks(frame, "id")
    with pytest.raises(ValueError, match="already a column `id`"):
        add_chunks(frame, output="id")
