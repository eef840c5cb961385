import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher, Matcher
from spacy.tokens import Doc, DocBin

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


@pytest.fixture
def stand_in():
    return chunkfst.spacy.load("en_core_web_sm")


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("Ann Berg gave Bob the pump.", "compound:1 nsubj:2 ROOT:2 dative:2 det:5 dobj:2 punct:2"),
        ("It was not sold by them.", "nsubjpass:3 auxpass:3 neg:3 ROOT:3 agent:3 pobj:4 punct:3"),
        ("She is a nurse in Paris.", "nsubj:1 ROOT:1 det:3 attr:1 prep:3 pobj:4 punct:1"),
        (
            "We want to buy pumps, seals and valves.",
            "nsubj:1 ROOT:1 aux:3 xcomp:1 dobj:3 punct:4 conj:4 cc:6 conj:6 punct:1",
        ),
    ],
)
def test_a_stand_in_has_spacys_relations_and_heads(stand_in, text, arcs):
    assert " ".join(f"{token.dep_}:{token.head.i}" for token in stand_in(text)) == arcs


def test_matchers_find_what_they_would_with_spacys_model(stand_in):
    doc = stand_in("They replaced the seal. The pump was sold to Siemens.")
    matcher = Matcher(stand_in.vocab)
    matcher.add("PASSIVE", [[{"DEP": "nsubjpass"}, {"DEP": "auxpass"}, {"TAG": "VBN"}]])
    matcher.add("PAST", [[{"POS": "VERB", "MORPH": {"IS_SUPERSET": ["Tense=Past", "VerbForm=Fin"]}}]])
    assert sorted(span.text for span in matcher(doc, as_spans=True)) == ["pump was sold", "replaced"]
    trees = DependencyMatcher(stand_in.vocab)
    preposition = {"RIGHT_ID": "to", "RIGHT_ATTRS": {"DEP": {"IN": ["prep", "dative"]}}}
    noun = {"LEFT_ID": "to", "REL_OP": ">", "RIGHT_ID": "noun", "RIGHT_ATTRS": {"DEP": "pobj"}}
    trees.add("TO", [[preposition, noun]])
    assert [doc[tokens[1]].text for _, tokens in trees(doc)] == ["Siemens"]
    assert [chunk.text for chunk in doc.noun_chunks] == ["They", "the seal", "The pump", "Siemens"]
    for text in TEXTS:
        assert all(sum(token.dep_ == "ROOT" for token in it) == 1 for it in stand_in(text).sents)


def test_components_have_spacys_names_and_can_be_left_out(stand_in, tmp_path):
    text = "Angela Merkel bought pumps."
    assert stand_in.pipe_names == ["tok2vec", "tagger", "parser", "attribute_ruler", "lemmatizer", "ner"]
    assert "PERSON" in stand_in.get_pipe("ner").labels
    doc = chunkfst.spacy.load("en_core_web_sm", disable=["ner", "parser"])(text)
    assert (doc.ents, doc.has_annotation("DEP"), doc[3].lemma_) == ((), False, "pump")
    with stand_in.select_pipes(enable="ner"):
        assert (len(stand_in(text).ents), stand_in(text).has_annotation("TAG")) == (1, False)
    stand_in.add_pipe("entity_ruler", before="ner").add_patterns([{"label": "PART", "pattern": "pumps"}])
    assert [span.label_ for span in stand_in(text).ents] == ["PERSON", "PART"]
    stand_in.to_disk(tmp_path)
    assert spacy.load(tmp_path)(text).to_json() == pickle.loads(pickle.dumps(stand_in))(text).to_json()


@pytest.mark.parametrize(
    ("name", "text", "chunk", "label"),
    [
        ("de_core_news_lg", "Anna Becker kauft den alten Wagen.", "den alten Wagen", "PER"),
        ("ja_core_news_sm", "田中太郎は契約を結んだ。", "契約", "PERSON"),
    ],
)
def test_a_stand_in_has_the_language_of_its_name(name, text, chunk, label):
    doc = chunkfst.spacy.load(name)(text)
    assert chunk in [span.text for span in doc.noun_chunks]
    assert doc.ents[0].label_ == label and all(token.pos_ and token.lemma_ for token in doc)


def test_noun_chunks_outlast_merging_copying_and_other_processes():
    nlp = spacy.blank("en")
    nlp.add_pipe("chunkfst")
    nlp.add_pipe("merge_entities")
    text = "Angela Merkel bought a new pump from Siemens. The old seal leaks."
    doc = nlp(text)
    stored = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(nlp.vocab)
    for same in [doc, doc.copy(), *stored, *nlp.pipe([text], n_process=2)]:
        assert [it.text for it in same.noun_chunks] == [
            "Angela Merkel",
            "a new pump",
            "Siemens",
            "The old seal",
        ]
    assert [it.text for it in list(doc.sents)[1].as_doc().noun_chunks] == ["The old seal"]


def test_what_is_set_on_a_few_tokens_leaves_the_others_to_the_model(nlp, stand_in):
    for pipeline in nlp, stand_in:
        doc = pipeline.make_doc("It rained. We left. Angela Merkel stayed. It was late. We slept.")
        doc[3].is_sent_start, doc[1].pos_ = True, "X"
        doc.set_ents([], blocked=[doc[6:8]], default="unmodified")
        doc = pipeline(doc)
        assert (len(list(doc.sents)), doc[1].pos_, doc[0].pos_, doc.ents) == (5, "X", "PRON", ())
