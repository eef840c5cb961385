from pathlib import Path

import pandas
import polars
import pyarrow
import pytest

import chunkfst

DOCUMENTS = Path(__file__).parents[3] / "samples/documents"


def test_records_carry_the_index_and_the_kept_columns_of_a_frame():
    frame = pandas.read_csv(DOCUMENTS / "reviews.csv")
    bad = frame[frame.stars == 1]
    for row in chunkfst.phrases(bad.text):
        assert frame.text[row["index"]][row["start"] : row["end"]] == row["text"]
    for source in bad, polars.from_pandas(bad), pyarrow.Table.from_pandas(bad, preserve_index=False):
        rows = chunkfst.find(source, list=["refund"], keep=["id", "stars"]).to_pylist()
        assert [(row["doc"], row["id"], row["stars"]) for row in rows] == [(2, 6, 1), (3, 8, 1)]
    assert (
        chunkfst.terms(frame, by="stars").to_pylist()
        == chunkfst.terms(DOCUMENTS / "reviews.csv", by="stars").to_pylist()
    )
    with pytest.raises(ValueError, match="`body`, found id, stars, text"):
        chunkfst.keywords(frame, text_field="body")


def test_every_record_comes_from_paths_too():
    paths = [DOCUMENTS / "report.pdf", DOCUMENTS / "minutes.docx"]
    for find in chunkfst.phrases, chunkfst.keywords, chunkfst.entities, chunkfst.relations:
        assert set(find(paths)["doc"]) == set(map(str, paths))


def test_any_cell_is_text_and_offsets_slice_it():
    assert chunkfst.phrases(["%PDF-1.4 is the format", "{\\rtf is a start"])["doc"][-1] == 1
    text = "\ufeffThe pump\r\n\n🎉 The valve"
    rows = chunkfst.phrases([text], format="lines")
    assert [text[row["start"] : row["end"]] for row in rows] == ["The pump", "The valve"]


def test_tables_join_and_columns_of_any_kind_are_read():
    class Stream:
        def __arrow_c_stream__(self, requested_schema=None):
            return pyarrow.chunked_array([["A pump.", None]]).__arrow_c_stream__(requested_schema)

    assert (
        len(
            chunkfst.phrases(Stream())
            .to_arrow()
            .join(chunkfst.terms(["A pump.", pandas.NaT]).to_arrow(), "lemma")
        )
        == 1
    )
    with pytest.raises(TypeError, match="DataFrame"):
        chunkfst.Model.english().chunk_batch(pandas.DataFrame({"text": ["A pump."]}))
    with pytest.raises(ValueError, match="`list` or `pattern`"):
        chunkfst.find(["A pump."])


def test_entities_and_trees_show_in_a_notebook():
    [sentence] = chunkfst.Model.english().chunk("We like Paris.", entities=True, parse=True)
    assert [(entity.text, entity.label) for entity in sentence.entities] == [("Paris", "GPE")]
    assert (sentence.tokens[2].upos, sentence.tokens[2].head, sentence.tokens[2].relation) == (
        "PROPN",
        1,
        "obj",
    )
    assert "<b>GPE</b>" in sentence._repr_html_() and ">nsubj</text>" in sentence._repr_html_()
