import doctest
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nltk
import pytest

import chunkfst
from chunkfst import Model

ROOT = Path(__file__).parents[3]
TRAIN, TEST = ROOT / "samples/train.txt", ROOT / "samples/test.txt"
ROWS = [[("the", "DT", "B-NP"), ("cat", "NN", "I-NP"), ("sat", "VBD", "B-VP")]] * 3


def test_the_examples_in_the_manual_run():
    for result in (
        doctest.testmod(chunkfst),
        doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False),
    ):
        assert result.attempted > 0
        assert result.failed == 0


def test_offsets_slice_the_python_string():
    text = "\ufeffZoë 🎉 baked a cake.  The café’s owner ate it.\r\n\r\n日本 is far."
    sentences = Model.english().chunk(text)
    assert len(sentences) == 3
    pieces = [piece for sentence in sentences for piece in sentence.tokens + sentence.chunks]
    assert [text[piece.start : piece.end] for piece in pieces] == [piece.text for piece in pieces]
    cake = sentences[0].chunks[-1]
    assert (cake.label, cake.text, sentences[0].tokens[cake.head].text) == ("NP", "a cake", "cake")


def test_a_batch_and_python_threads_equal_single_calls():
    model, texts = Model.english(), [f"Team {n} won {n} games. It was glad." * (n % 4) for n in range(300)]
    single = [model.chunk(text) for text in texts]
    assert model.chunk_batch(iter(texts)) == single
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(model.chunk, texts)) == single
    assert model.chunk_batch([]) == []


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("integrated", {"lexicalize": 2, "tagger": "bigram", "dictionary": TEST}),
        ("hmm", {"contexts": ["pw"], "keep_all": True}),
        ("phi2", {"window": 3, "no_end": "penn"}),
        ("chunk-bigram", {"score": "log"}),
        ("perceptron", {"passes": 10, "seed": 1}),
    ],
)
def test_files_and_lists_compile_to_the_same_model(kind, options, tmp_path):
    model = Model.compile(kind, TRAIN, **options)
    rows = [sentence.to_conll() for sentence in chunkfst.read(TRAIN)]
    assert Model.compile(kind, rows, **options).to_bytes() == model.to_bytes()
    model.save(tmp_path / "model.cfst")
    assert Model.load(tmp_path / "model.cfst").kind == kind
    assert model.evaluate(TEST, retag=True)["tag_accuracy"] > 80


def test_models_and_sentences_survive_pickling():
    model = pickle.loads(pickle.dumps(Model.compile("hmm", ROWS)))
    sentence = model.chunk("the cat sat", n_best=2, confidence=True)[0]
    copy = pickle.loads(pickle.dumps(sentence))
    assert copy.to_conll() == ROWS[0]
    assert (copy.chunks, copy.alternatives, copy.cost) == (
        sentence.chunks,
        sentence.alternatives,
        sentence.cost,
    )
    assert model.evaluate([copy])["f1"] == 100


def test_extras_do_not_leak_into_the_next_call():
    model, words = Model.english(), ["Time", "flies", "like", "an", "arrow"]
    rich = model.chunk_words(words, n_best=3, confidence=True)
    costs = [alternative.cost for alternative in rich.alternatives]
    assert costs == sorted(costs) and len(costs) == 3
    assert all(0 < chunk.confidence <= 1 for chunk in rich.chunks)
    plain = model.chunk_words(words)
    assert (plain.alternatives, plain.chunks[0].confidence) == ([], None)
    pinned = model.chunk_words(words, constraints=["B-NP", "NNS/E-NP", "VBP", "_", "_"])
    assert str(pinned).startswith("[NP Time/NN flies/NNS] [VP like/VBP]")


def test_a_grammar_gives_the_tree_that_nltk_gives():
    rules, tagged = "NP: {<DT>?<JJ>*<NN.*>+}", [("a", "DT"), ("red", "JJ"), ("hen", "NN"), ("ran", "VBD")]
    assert Model.from_grammar(rules).chunk_tagged(tagged).to_nltk() == nltk.RegexpParser(rules).parse(tagged)
    assert Model.compile("grammar", ROOT / "grammars/terms.grammar").labels == ("TERM",)


def test_notebook_output_escapes_the_text():
    markup = Model.english().chunk_words(["the", "<script>", "a&b"])._repr_html_()
    assert "&lt;script&gt;" in markup and "a&amp;b" in markup and "<script>" not in markup
    assert "<mark" in Model.english().chunk("Dogs bark.")._repr_html_()


def test_dot_draws_a_part_or_a_trellis():
    model = Model.compile("integrated", ROWS)
    assert "integrated model: NP" in model.to_dot("NP")
    assert "sat" in model.to_dot(sentence="the cat sat")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Model.load("missing.cfst"), FileNotFoundError, "missing.cfst"),
        (lambda: Model.from_bytes(b"hello"), ValueError, "model"),
        (lambda: Model.compile("crf", ROWS), ValueError, "perceptron"),
        (lambda: Model.compile("hmm", ROWS, passes=3), TypeError, "passes"),
        (lambda: Model.compile("hmm", []), ValueError, "no sentences"),
        (lambda: Model.compile("hmm", [[("a", "DT", "Q-NP")]]), ValueError, "Q-NP"),
        (lambda: Model.from_grammar("NP: {<DT>"), ValueError, "1:10"),
        (lambda: Model.english().chunk(["a", "list"]), TypeError, "chunk_words"),
        (lambda: Model.english().chunk_words("a string"), TypeError, "list"),
        (lambda: Model.english().chunk_tagged(["it", "is"]), TypeError, "word, tag"),
        (lambda: Model.english().chunk_words(["a"], constraints=["I-NP"]), ValueError, "token 1"),
        (
            lambda: Model.english().chunk_tagged([("a", "DET"), ("b", "NOUN"), ("c", "VERB")]),
            ValueError,
            "NOUN",
        ),
    ],
)
def test_mistakes_raise_ordinary_exceptions(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_one_unknown_tag_is_a_warning():
    with pytest.warns(UserWarning, match="NOUN"):
        Model.english().chunk_tagged([("the", "DT"), ("cat", "NOUN"), ("sat", "VBD")])
