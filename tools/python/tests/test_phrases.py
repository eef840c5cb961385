import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pandas
import polars
import pyarrow
import pytest
import spacy

import chunkfst
from chunkfst import Model

TEXTS = [
    "Zoë's new pump 🎉 broke. The impellers failed.",
    None,
    "",
    "\ufeffWe need two impellers and a valve.",
]


def command(*arguments, text):
    program = Path(sys.executable).with_name("chunkfst")
    done = subprocess.run(
        [program, *arguments, "--to", "jsonl"], input=text, text=True, capture_output=True, check=True
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    "column",
    [list, iter, pandas.Series, polars.Series, pyarrow.array, lambda texts: pandas.array(texts, "string")],
)
def test_any_column_gives_phrases_that_slice_their_texts(column):
    rows = chunkfst.phrases(column(TEXTS)).to_pylist()
    assert [(row["doc"], row["lemma"]) for row in rows[-3:]] == [
        (0, "impeller"),
        (3, "impeller"),
        (3, "valve"),
    ]
    assert all(TEXTS[row["doc"]][row["start"] : row["end"]] == row["text"] for row in rows)


def test_the_table_goes_to_pandas_and_polars_and_shows_in_a_notebook():
    table = chunkfst.phrases(["<p>The &lt;b&gt; tag makes bold <i>text</i>.</p>"], format="html", bare=True)
    assert table["text"][-1] == "bold text"
    assert polars.DataFrame(table).to_dicts() == table.to_pandas().to_dict("records") == table.to_pylist()
    assert "<td>bold text</td>" in table._repr_html_()
    assert "<b>" not in table._repr_html_()
    assert chunkfst.phrases([]).columns == table.columns
    assert len(chunkfst.terms([None])) == 0


def test_phrases_and_terms_are_those_of_the_installed_command():
    text = TEXTS[0] + " The speed of the impeller fell."
    expected = [row | {"doc": 0} for row in command("phrases", "--long", text=text)]
    assert chunkfst.phrases([text], long=True).to_pylist() == expected
    assert chunkfst.terms([text], top=3).to_pylist() == command("terms", "--top", "3", text=text)
    assert chunkfst.terms([text], against=["The impeller turned."] * 9, top=1)["lemma"] != ["impeller"]


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match="not a str"):
        chunkfst.phrases("one text")
    with pytest.raises(TypeError, match=r"texts\[1\], found 7"):
        chunkfst.terms(["a", 7])
    with pytest.raises(ValueError, match="htlm"):
        chunkfst.phrases(["a"], format="htlm")


def test_a_lone_surrogate_keeps_the_offsets():
    text = "Odd \ud800 bytes hide the cat."
    assert Model.english().chunk_batch(["Fine.", text])[1][0].tokens[-2].start == text.index("cat")
    assert chunkfst.phrases([text])["end"][-1] == len(text) - 1


@pytest.mark.parametrize("work", [chunkfst.phrases, chunkfst.terms, Model.english().chunk_batch])
def test_ctrl_c_ends_work_that_would_take_many_minutes(work):
    texts = ["The cat sat on the mat. " * 2000] * 200_000
    # A background job starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work(texts, threads=1)


def test_lemmas_trees_and_documents_are_reachable(tmp_path):
    assert [token.lemma for token in Model.english().chunk("Mice ran", lemmas=True)[0].tokens] == [
        "mouse",
        "run",
    ]
    nested = Model.from_grammar("NP: {<DT><NN>}\nPP: {<IN><NP>}").chunk_tagged(
        [("on", "IN"), ("a", "DT"), ("mat", "NN")]
    )
    assert str(nested.to_nltk()) == "(S (PP on/IN (NP a/DT mat/NN)))"
    (tmp_path / "trees").write_text("(S (NP (NNS cats)) (VP (VBP eat) (NP (NN fish))))\n")
    parsed = Model.compile("cascade", tmp_path / "trees").chunk_words(["cats", "eat", "fish"])
    assert [phrase.label for phrase in parsed.constituents] == ["S", "NP", "VP", "NP"]
    (tmp_path / "a.csv").write_text("id,body\nfirst,The cat sat.\n")
    sentence = Model.english().decode(chunkfst.read(tmp_path / "a.csv", text_field="body", id_field="id")[0])
    assert (sentence.doc, sentence.chunks[0].text, sentence.chunks[0].end) == ("first", "The cat", 7)


def test_spacy_finds_the_component_through_its_entry_point():
    nlp = spacy.blank("en")
    nlp.add_pipe("chunkfst", config={"bare": True})
    for pipeline in nlp, pickle.loads(pickle.dumps(nlp)):
        doc = pipeline(" The old  pumps failed.\n\nDr. Lee's team fixed them.")
        assert [sentence.text.strip() for sentence in doc.sents] == [
            "The old  pumps failed.",
            "Dr. Lee's team fixed them.",
        ]
        assert [(span.text, span.id_) for span in doc.spans["phrases"]][0] == ("old  pumps", "old pump")
        assert [(span.label_, span.text) for span in doc.spans["chunks"]][1] == ("VP", "failed")
        assert [(token.tag_, token.lemma_) for token in doc[4:6]] == [("NNS", "pump"), ("VBD", "fail")]
    assert len(nlp("").spans["phrases"]) == 0
