"""The `chunkfst` component of spaCy. Installing this package registers it: `nlp.add_pipe("chunkfst")`."""

from bisect import bisect_right
from itertools import groupby

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from chunkfst import Model, _native
from chunkfst._corpus import from_rows
from chunkfst._texts import mended

__all__ = ["Chunker"]


class Chunker:
    """Sets tags, lemmas and sentence starts on spaCy's own tokens, and the span groups `chunks` and
    `phrases`.

    Sentences that are already set are kept. A phrase's lemma is its span's `id_`.
    """

    def __init__(self, model: str | None, bare: bool, long: bool, pronouns: bool) -> None:
        self._arguments = model, bare, long, pronouns
        self._model = Model.english() if model is None else Model.load(model)
        self._finder = _native.Finder(self._model._native, bare, long, pronouns)

    def __call__(self, doc: Doc) -> Doc:
        if not doc.has_annotation("SENT_START"):
            self._split(doc)
        doc.spans["chunks"] = []
        doc.spans["phrases"] = []
        for token in doc:
            if token.is_space:
                token.tag_ = "_SP"
                token.lemma_ = token.text
        for sentence in doc.sents:
            self._annotate(doc, [token for token in sentence if not token.is_space])
        return doc

    def _split(self, doc: Doc) -> None:
        starts = self._finder.sentence_starts(mended(doc.text))
        for _, tokens in groupby(doc, lambda token: max(1, bisect_right(starts, token.idx))):
            for number, token in enumerate(tokens):
                token.is_sent_start = number == 0

    def _annotate(self, doc: Doc, tokens: list[Token]) -> None:
        words = [mended(token.text) for token in tokens]
        sentence = self._model.chunk_words(words, lemmas=self._model._native.has_lemmas())
        for token, found in zip(tokens, sentence.tokens, strict=True):
            token.tag_ = found.tag or ""
            token.lemma_ = found.lemma or token.lemma_
        for chunk in sentence.chunks:
            start, end = chunk.tokens
            doc.spans["chunks"].append(Span(doc, tokens[start].i, tokens[end - 1].i + 1, chunk.label))
        tagged = from_rows((token.text, token.tag) for token in sentence.tokens)
        for start, end, lemma in self._finder.phrases_of(tagged):
            doc.spans["phrases"].append(
                Span(doc, tokens[start].i, tokens[end - 1].i + 1, "NP", span_id=lemma)
            )

    def __reduce__(self) -> tuple[type["Chunker"], tuple[str | None, bool, bool, bool]]:
        return Chunker, self._arguments


@Language.factory(
    "chunkfst",
    default_config={"model": None, "bare": False, "long": False, "pronouns": False},
    assigns=["token.tag", "token.lemma", "token.is_sent_start", "doc.spans"],
)
def make_component(
    nlp: Language, name: str, model: str | None, bare: bool, long: bool, pronouns: bool
) -> Chunker:
    """`model` is the path of a model file, and the others are the options of `chunkfst phrases`."""
    return Chunker(model, bare, long, pronouns)
