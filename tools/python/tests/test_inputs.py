"""What people hand the functions."""

import _thread
import datetime
import io
import signal
import threading
import time
from pathlib import Path

import pandas
import pytest

import chunkfst
from chunkfst._parcel import Parcel

DOCUMENTS = Path(__file__).parents[3] / "samples/documents"
TEXT = "The old pump failed in Paris."


def test_corrected_rows_are_a_list():
    rows = chunkfst.entities([TEXT]).to_pandas().assign(label="CITY", name='The "Capital"')
    corrected = chunkfst.entities([TEXT], list=rows)
    assert (corrected["label"], corrected["name"]) == (["CITY"], ['The "Capital"'])


def test_a_date_may_be_an_object_or_a_column():
    day, texts = datetime.date(2025, 3, 4), ["It came yesterday."]
    assert chunkfst.values(texts, date=day)["value"] == ["2025-03-03"]
    frame = pandas.DataFrame({"text": texts * 2, "sent": pandas.to_datetime([day, None])})
    assert chunkfst.values(frame, date_field="sent", keep="sent")["value"] == ["2025-03-03", None]


def test_a_list_may_be_a_file_name_or_a_dictionary(tmp_path):
    (tmp_path / "l.csv").write_text("label,term\nPART,pump\n")
    for terms in str(tmp_path / "l.csv"), {"pump": "PART"}:
        assert chunkfst.find([TEXT], list=terms)["label"] == ["PART"]


def test_a_file_name_is_not_taken_for_a_text():
    with pytest.raises(TypeError, match="pathlib.Path"):
        chunkfst.terms(["annual report.pdf"])
    assert chunkfst.passages(["annual report.pdf"], format="text")["text"] == ["annual report.pdf"]


def test_a_dictionary_names_its_texts():
    assert chunkfst.entities({"a": "It failed.", "b": TEXT})["doc"] == ["b"]


def test_files_come_as_paths_bytes_or_open_files():
    path = DOCUMENTS / "report.pdf"
    expected = chunkfst.phrases(path)["text"]
    with path.open("rb") as file:
        for source in DOCUMENTS.glob("*.pdf"), path.read_bytes(), [io.BytesIO(path.read_bytes())], file:
            assert chunkfst.phrases(source)["text"] == expected != []
    assert chunkfst.phrases(io.StringIO("The old\npump failed."))["lemma"] == ["old pump"]
    with pytest.raises(TypeError) as error:
        chunkfst.phrases([b"x" * 1_000_000, "y" * 1_000_000])
    assert len(str(error.value)) < 200


def test_frames_of_any_shape():
    frame = pandas.DataFrame({"Text": [TEXT, "The seal leaks."]}, index=[1, "b"])
    assert chunkfst.phrases(frame)["index"] == ["1", "1", "b"]
    frame = pandas.DataFrame({"body": [TEXT, "The seal leaks."], "text": ["north", "south"]})
    rows = chunkfst.terms(frame, text_field="body", by="text")
    assert ("south", "seal") in zip(rows["group"], rows["term"], strict=True)


def test_each_text_gets_the_model_of_its_language():
    texts = [TEXT, "Die alte Pumpe ist in der Nacht ausgefallen."]
    assert chunkfst.documents(texts)["language"] == ["en", "de"]
    assert "Die alte Pumpe" in chunkfst.phrases(texts)["text"]
    pump = chunkfst.Model.built_in("de").chunk(texts[1], features=True)[0].tokens[2]
    assert "Gender=Fem" in pump.features


def test_sentences_that_are_read_have_their_text_and_place():
    sentences = chunkfst.read(DOCUMENTS / "report.pdf")
    rows = chunkfst.passages(DOCUMENTS / "report.pdf", sentences=True)
    for sentence, row in zip(sentences, rows, strict=True):
        assert (sentence.start, sentence.end, sentence.page) == (row["start"], row["end"], row["page"])
        assert (sentence.text, sentence.heading or "") == (
            " ".join(row["text"].split()),
            row["heading"] or "",
        )
    assert sentences[0].page == 1


def test_ctrl_c_ends_the_work_on_a_file(tmp_path):
    (tmp_path / "long.txt").write_text(f"{TEXT}\n\n" * 2_000_000)
    # A shell's background job starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        chunkfst.relations(tmp_path / "long.txt", threads=1)
    for _ in range(30):
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.02:
            return
    pytest.fail("the work goes on")


def test_the_files_that_options_name_are_sent_with_them(tmp_path):
    terms = tmp_path / "l.csv"
    terms.write_text("label,term\nPART,pump\n")
    parcel = Parcel({"list": terms, "pattern": [f"OLD: <JJ><{{list={terms}}}>"]})
    terms.unlink()
    assert chunkfst.find([TEXT], **parcel.unpacked())["label"] == ["OLD", "PART"]
