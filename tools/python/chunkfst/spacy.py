"""chunkfst as a spaCy pipeline: `chunkfst.spacy.load()`, or `nlp.add_pipe("chunkfst")` in one of your own."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy
import spacy
from spacy.language import Language
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.tokens import Doc, Span
from spacy.util import DummyTokenizer, filter_spans, minibatch

from chunkfst import Model, _native
from chunkfst._texts import mended

__all__ = ["Chunker", "load"]

_MODEL_FILE = "model.cfst"


def load(model: str | os.PathLike[str] | None = None, *, lang: str = "en", **options: bool) -> Language:
    """A pipeline on chunkfst's own tokenizer. `options` are `bare`, `long` and `pronouns`."""
    nlp = spacy.blank(lang, config={"nlp": {"tokenizer": {"@tokenizers": "chunkfst.Tokenizer.v1"}}})
    path = None if model is None else os.fspath(model)
    # A wrong path fails here, and not at the first text.
    _ = nlp.add_pipe("chunkfst", config={"model": path, **options}).model
    return nlp


def noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """The phrases, as spaCy asks for them."""
    doc = doclike.doc
    start, end = (doclike.start, doclike.end) if isinstance(doclike, Span) else (0, len(doc))
    for span in doc.spans.get("phrases", []):
        if start <= span.start and span.end <= end:
            yield span.start, span.end, span.label


class Tokenizer(DummyTokenizer):
    """Cuts text as the model of the pipeline's component does."""

    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp
        self.vocab = nlp.vocab
        self.vocab.get_noun_chunks = noun_chunks

    def __call__(self, text: str) -> Doc:
        models = (pipe.model for _, pipe in self.nlp.components if isinstance(pipe, Chunker))
        words, spaces = _native.words_and_spaces(next(models, Model.english())._native, mended(text))
        return Doc(self.vocab, words, spaces)


@spacy.registry.tokenizers("chunkfst.Tokenizer.v1")
def make_tokenizer() -> Callable[[Language], Tokenizer]:
    return Tokenizer


class Chunker:
    """Sets sentences, tags, lemmas, entities, the tree, `noun_chunks`, and the span groups `chunks` and
    `phrases`. A phrase's lemma is its span's `id_`.

    Sentences, entities and a tree that are already set are kept.
    """

    def __init__(self, model: str | None, bare: bool, long: bool, pronouns: bool, ents: bool = True) -> None:
        self._path = model
        self._sets_entities = ents
        self._options = bare, long, pronouns

    @cached_property
    def model(self) -> Model:
        """It is read on first use, since a pipeline that was saved brings a copy of its own."""
        return Model.english() if self._path is None else Model.load(self._path)

    @cached_property
    def _annotator(self) -> _native.Annotator:
        return _native.Annotator(self.model._native, *self._options)

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        """Works on a batch at a time, without the GIL."""
        for batch in minibatch(docs, batch_size):
            for doc, found in zip(batch, self._annotator.annotate(list(map(_given, batch))), strict=True):
                self._set_tokens(doc, found)
                _set_spans(doc, found)
                if self._sets_entities:
                    _add_entities(doc, found)
                yield doc

    def _set_tokens(self, doc: Doc, found: dict[str, Any]) -> None:
        number = doc.vocab.strings.add
        columns = {
            "TAG": list(map(number, found["tags"])),
            "LEMMA": [number(lemma) if lemma else doc[at].orth for at, lemma in enumerate(found["lemmas"])],
        }
        if not doc.has_annotation("POS"):
            columns["POS"] = [UNIVERSAL_TAGS.get(tag, 0) for tag in found["universal_tags"]]
        if not doc.has_annotation("DEP"):
            doc.noun_chunks_iterator = noun_chunks
            if self.model._native.has_parser():
                columns["HEAD"] = [head % 2**64 for head in found["heads"]]
                columns["DEP"] = list(map(number, found["relations"]))
            else:
                columns["SENT_START"] = [1 if starts else 2**64 - 1 for starts in found["starts_sentence"]]
        if len(doc):
            doc.from_array(list(columns), numpy.array(list(columns.values()), "uint64").T)

    def __getstate__(self) -> dict[str, object]:
        own = {} if self._path is None else {"model": self.model}
        return {"_path": self._path, "_options": self._options, "_sets_entities": self._sets_entities, **own}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """A model of one's own, or nothing for the built-in one."""
        return b"" if self._path is None else self.model.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Chunker":
        if data:
            self.model = Model.from_bytes(data)
            self.__dict__.pop("_annotator", None)
        return self

    def to_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(exist_ok=True)
        if self._path is not None:
            self.model.save(Path(path) / _MODEL_FILE)

    def from_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> "Chunker":
        file = Path(path) / _MODEL_FILE
        return self.from_bytes(file.read_bytes() if file.exists() else b"")


def _given(doc: Doc) -> tuple[str, list[tuple[int, int]], list[int]]:
    """The text, the places of the tokens, and those tokens that start sentences, if any are known."""
    starts = [it.start for it in doc.sents] if len(doc) > 1 and doc.has_annotation("SENT_START") else []
    return mended(doc.text), list(map(tuple, doc.to_array(["IDX", "LENGTH"]).tolist())), starts


def _set_spans(doc: Doc, found: dict[str, Any]) -> None:
    doc.spans["chunks"] = [Span(doc, *chunk) for chunk in found["chunks"]]
    doc.spans["phrases"] = [
        Span(doc, start, end, "NP", span_id=lemma) for start, end, lemma in found["phrases"]
    ]


def _add_entities(doc: Doc, found: dict[str, Any]) -> None:
    entities = filter_spans(Span(doc, *entity) for entity in found["entities"])
    free = [span for span in entities if not any(token.ent_type for token in span)]
    doc.set_ents([*doc.ents, *free], default="outside")


@Language.factory(
    "chunkfst",
    default_config={"model": None, "bare": False, "long": False, "pronouns": False},
    assigns=[f"token.{name}" for name in ("tag", "pos", "lemma", "head", "dep", "is_sent_start")]
    + ["doc.ents", "doc.spans"],
)
def make_component(
    nlp: Language, name: str, model: str | None, bare: bool, long: bool, pronouns: bool
) -> Chunker:
    """`model` is the path of a model file, and the others are the options of `chunkfst phrases`."""
    return Chunker(model, bare, long, pronouns, ents=not nlp.has_pipe("ner"))
