"""chunkfst's tokenizer, for spaCy."""

from collections.abc import Callable

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import DummyTokenizer

from chunkfst import Model, _native
from chunkfst._texts import mended
from chunkfst.spacy._layers import TEXTS


def blank(language: str) -> Language:
    return spacy.blank(language, config={"nlp": {"tokenizer": {"@tokenizers": "chunkfst.Tokenizer.v1"}}})


def built_in(language: str) -> Model:
    """The model of that language, or else English's."""
    return Model.built_in(language if language in Model.LANGUAGES else "en")


class Tokenizer(DummyTokenizer):
    """Cuts text as the model of the pipeline's component does."""

    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp
        self.vocab = nlp.vocab

    def __call__(self, text: str) -> Doc:
        models = (getattr(pipe, "model", None) for _, pipe in self.nlp._components)
        model = next((model for model in models if isinstance(model, Model)), None) or built_in(self.nlp.lang)
        text = mended(text)
        doc = Doc(self.vocab, *_native.words_and_spaces(model._native, text))
        TEXTS[doc] = text
        return doc


@spacy.registry.tokenizers("chunkfst.Tokenizer.v1")
def make_tokenizer() -> Callable[[Language], Tokenizer]:
    return Tokenizer
