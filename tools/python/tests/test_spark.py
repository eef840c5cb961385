import json
import subprocess
import sys
from pathlib import Path

import pandas
import pytest
from pyspark.sql import SparkSession

import chunkfst
from chunkfst import Model, phrases
from chunkfst._options import COMMANDS
from chunkfst.spark import add_chunks, add_phrases, add_records, redact, terms


@pytest.fixture(scope="module")
def spark():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.bindAddress", "127.0.0.1").config(
            "spark.driver.host", "127.0.0.1"
        )
        with builder.config("spark.sql.shuffle.partitions", "2").getOrCreate() as spark:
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


def test_columns_are_found_as_spark_finds_them_and_the_others_stay_untouched(spark):
    frame = spark.sql(
        "select named_struct('text', 'The cat sat.') as doc, timestamp_seconds(1762065000) as at, 1 as Chunks"
    )
    row = (
        add_chunks(frame, "DOC.Text", output="found").selectExpr("found[0].text", "unix_seconds(at)").first()
    )
    assert tuple(row) == ("The cat", 1762065000)
    with pytest.raises(ValueError, match="already a column `chunks`"):
        add_chunks(frame, "doc.text")


def test_a_stream_gets_its_phrases(spark, tmp_path):
    texts = ["The speed of light is fixed.", "Zoë's pump broke."]
    (tmp_path / "lines.txt").write_text("\n".join(texts))
    stream = add_phrases(spark.readStream.text(str(tmp_path)), "value", long=True)
    query = stream.writeStream.format("memory").queryName("found").trigger(availableNow=True).start()
    assert query.awaitTermination(120)
    found = [phrase.text for row in spark.table("found").collect() for phrase in row.phrases]
    assert found == phrases(texts, long=True)["text"] == ["The speed of light", "Zoë's pump"]


def test_terms_are_those_of_the_command(spark):
    things = ["impeller", "Impeller", "gate valve", "seal", "drive shaft"]
    texts = [f"The {things[n % 5]} broke. We replaced {n} {things[n % 3]}s." for n in range(40)] + ["Go!"]
    arguments = [sys.executable, "-m", "chunkfst", "terms", "--from", "lines", "--to", "jsonl", "--top", "0"]
    printed = subprocess.run(
        arguments, input="\n".join(texts), text=True, capture_output=True, check=True
    ).stdout
    frame = spark.createDataFrame([(text,) for text in [*texts, None]], "text string").repartition(3)
    found = [row.asDict() for row in terms(frame, top=0).collect()]
    assert found == [json.loads(line) for line in printed.splitlines()]
    assert len(found) >= 4


@pytest.mark.parametrize("name", COMMANDS)
def test_every_record_is_the_same_from_the_command_from_python_and_from_spark(spark, name):
    text = "Angela Merkel said that Siemens did not buy the heat pump (HP) for $40."
    rules = Path(__file__).parents[3] / "samples/spelling.rules"
    needed = {"find": ({"pattern": "<NN>"}, ["-e", "<NN>"]), "rewrite": ({"rules": rules}, [rules])}
    options, words = needed.get(name, ({}, []))
    command = [sys.executable, "-m", "chunkfst", name, *words, "--to", "jsonl"]
    printed = map(json.loads, subprocess.check_output(command, input=text, text=True).splitlines())
    expected, in_python = (
        [{key: value for key, value in row.items() if key != "doc"} for row in rows]
        for rows in (printed, getattr(chunkfst, name)([text], **options))
    )
    frame = spark.createDataFrame([(text,)], "text string")
    assert in_python == expected != []
    if name in ("links", "collocations", "rewrite"):
        with pytest.raises(ValueError, match="records of single documents"):
            add_records(frame, name, **options)
        return
    in_spark = (
        terms(frame).collect() if name == "terms" else add_records(frame, name, **options).first()[name]
    )
    assert [record.asDict() for record in in_spark] == expected


def test_a_column_is_masked_and_nothing_is_carried_past_the_search(spark):
    texts = ["Maria Okafor called.", None, "", "The pump is fine."]
    frame = spark.createDataFrame([(text,) for text in texts], "text string").coalesce(1)
    assert [row.text for row in redact(frame).collect()] == ["[PERSON 1] called.", None, "", texts[3]]
    table = pandas.DataFrame({"text": texts[:1], "owner": ["Maria Okafor"]}, index=["Okafor"])
    assert chunkfst.redact(table, keep="owner").to_pylist() == [
        {"doc": 0, "text": "[PERSON 1] called.", "owner": "[PERSON 1]"}
    ]
