import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher, Matcher
from spacy.tokens import Doc

import chunkfst
import chunkfst.spacy

ROOT = Path(__file__).parents[3]
FRENCH = ROOT / "tests/fixtures/format-2/language.cfst"
TEXTS = [
    "We bought a state-of-the-art pump.  Angela Merkel's team tested it in Paris.\n\nIt works",
    "\ufeff  Zoë 🎉 e-mailed the co-op, didn't she?\n",
    "",
    " \n",
    (ROOT / "docs/architecture.md").read_text(),
]


@pytest.fixture(scope="module")
def nlp():
    return chunkfst.spacy.load()


def places(spans):
    return [(span.start_char, span.end_char) for span in spans]


def test_phrases_and_entities_are_those_of_the_command(nlp):
    for text, doc in zip(TEXTS, nlp.pipe(TEXTS, batch_size=2), strict=True):
        assert doc.text == text
        for spans, table in (
            (doc.noun_chunks, chunkfst.phrases([text])),
            (doc.ents, chunkfst.entities([text])),
        ):
            assert places(spans) == [(row["start"], row["end"]) for row in table]
        assert all(sum(token.dep_ == "ROOT" for token in sentence) == 1 for sentence in doc.sents)


def test_a_usual_script_runs(nlp):
    doc = nlp(TEXTS[0])
    assert [len(sentence) for sentence in doc.sents] == [13, 10, 2]
    assert [(token.lemma_, token.pos_, token.dep_) for token in doc[:2]] == [
        ("we", "PRON", "nsubj"),
        ("buy", "VERB", "ROOT"),
    ]
    assert [chunk.root.text for chunk in list(doc.sents)[1].noun_chunks] == ["team", "Paris"]
    matcher = Matcher(nlp.vocab)
    matcher.add("PLACE", [[{"POS": "ADP"}, {"ENT_TYPE": "GPE"}]])
    assert [span.text for span in matcher(doc, as_spans=True)] == ["in Paris"]
    trees = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "buy"}}
    trees.add(
        "BUYS",
        [[verb, {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "thing", "RIGHT_ATTRS": {"DEP": "obj"}}]],
    )
    assert [doc[tokens[1]].text for _, tokens in trees(doc)] == ["pump"]
    assert "nsubj" in displacy.render(doc) and "GPE" in displacy.render(doc, style="ent")


def test_the_component_agrees_on_other_tokens_and_keeps_what_is_set():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PART", "pattern": "pump"}])
    nlp.add_pipe("chunkfst")
    doc = nlp(TEXTS[0])
    assert [(span.text, span.id_) for span in doc.spans["phrases"]] == [
        (row["text"], row["lemma"]) for row in chunkfst.phrases(TEXTS[:1])
    ]
    assert [span.label_ for span in doc.ents] == ["PART", "PERSON", "GPE"]
    for text in TEXTS:
        assert all(len(list(token.ancestors)) < 100 and token.pos_ for token in nlp(text))
    words = ["It", "broke.", "New York", "fixed", "it"]
    doc = nlp(Doc(nlp.vocab, words, sent_starts=[True, False, False, False, False]))
    assert [token.dep_ for token in doc] == ["nsubj", "ROOT", "nsubj", "parataxis", "obj"]


def test_a_pipeline_with_its_own_model_is_saved_whole(tmp_path):
    model = tmp_path / "own.cfst"
    model.write_bytes(FRENCH.read_bytes())
    nlp = chunkfst.spacy.load(model, lang="fr")
    nlp.to_disk(tmp_path / "saved")
    pickled = pickle.dumps(nlp)
    model.unlink()
    text = "Le prix du café monte. Il dort."
    expected = str([(token.text, token.pos_, token.is_sent_start) for token in nlp(text)])
    assert "('prix', 'NOUN', False), ('du'," in expected and "'Il', 'PRON', True" in expected
    assert (
        str([(token.text, token.pos_, token.is_sent_start) for token in pickle.loads(pickled)(text)])
        == expected
    )
    script = (
        f"import spacy; print([(t.text, t.pos_, t.is_sent_start) for t in spacy.load('saved')({text!r})])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == expected
    )
    with pytest.raises(FileNotFoundError):
        chunkfst.spacy.load(model)
