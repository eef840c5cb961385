"""The one component that sets every layer."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from chunkfst import Model, _native
from chunkfst.spacy import _layers
from chunkfst.spacy._tokenizer import built_in

_MODEL_FILE = "model.cfst"


class Chunker:
    """Sets sentences, tags, features, lemmas, entities, the tree, `noun_chunks`, and the span groups
    `chunks` and `phrases`. A phrase's lemma is its span's `id_`.

    Sentences, entities and a tree that are already set are kept.
    """

    def __init__(self, model: str | None, language: str, layers: list[str]) -> None:
        self._path, self._language, self._layers = model, language, layers

    @cached_property
    def model(self) -> Model:
        """It is read on first use, since a pipeline that was saved brings a copy of its own."""
        return built_in(self._language) if self._path is None else Model.load(self._path)

    @cached_property
    def _annotator(self) -> _native.Annotator:
        return _native.Annotator(self.model._native, self._layers)

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        """Works on a batch at a time, without the GIL."""
        for batch in minibatch(docs, batch_size):
            for doc, found in zip(batch, _layers.find(self._annotator, batch), strict=True):
                names = ["TAG", "LEMMA", "POS", "MORPH"]
                if not doc.has_annotation("DEP"):
                    doc.noun_chunks_iterator = _layers.NounChunks(self.phrases)
                    names += ["HEAD", "DEP"] if self.model._native.has_parser() else ["SENT_START"]
                _layers.set_tokens(doc, found, names, kept=("POS", "MORPH"))
                _layers.set_phrases(doc, found)
                if "entities" in self._layers:
                    _layers.add_entities(doc, found, {})
                yield doc

    def phrases(self, doc: Doc) -> _layers.Spans:
        return next(_layers.find(self._annotator, [doc])).phrases

    def __getstate__(self) -> dict[str, object]:
        own = {} if self._path is None else {"model": self.model}
        return {"_path": self._path, "_language": self._language, "_layers": self._layers, **own}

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


@Language.factory(
    "chunkfst",
    default_config={"model": None, "bare": False, "long": False, "pronouns": False},
    assigns=[f"token.{name}" for name in ("tag", "pos", "morph", "lemma", "head", "dep", "is_sent_start")]
    + ["doc.ents", "doc.spans"],
)
def make_component(
    nlp: Language, name: str, model: str | None, bare: bool, long: bool, pronouns: bool
) -> Chunker:
    """`model` is the path of a model file, and the others are the options of `chunkfst phrases`."""
    wanted = {"bare": bare, "long": long, "pronouns": pronouns, "entities": not nlp.has_pipe("ner")}
    chunker = Chunker(model, nlp.lang, ["lemmas", "parse", "phrases", *filter(wanted.get, wanted)])
    if not nlp.has_pipe("parser"):
        # A `Doc` that is copied, or sent between processes, asks its vocabulary for these.
        nlp.vocab.get_noun_chunks = _layers.NounChunks(chunker.phrases)
    return chunker
