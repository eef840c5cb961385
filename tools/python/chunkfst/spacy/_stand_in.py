"""Pipelines that stand in for spaCy's own, with the same components."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from chunkfst import Model, _native
from chunkfst.spacy import _layers
from chunkfst.spacy._layers import COLUMNS, Found, Spans
from chunkfst.spacy._tokenizer import blank

PIPELINE = re.compile(r"(?P<language>[a-z]{2})_(?P<name>(core|dep)_(web|news)_(sm|md|lg|trf))")
COMPONENTS = {
    "en": "tok2vec tagger parser senter attribute_ruler lemmatizer ner",
    "de": "tok2vec tagger morphologizer parser lemmatizer senter attribute_ruler ner",
    "es": "tok2vec morphologizer parser senter attribute_ruler lemmatizer ner",
    "fr": "tok2vec morphologizer parser senter attribute_ruler lemmatizer ner",
    "it": "tok2vec morphologizer tagger parser lemmatizer senter attribute_ruler ner",
    "nl": "tok2vec morphologizer tagger parser lemmatizer senter attribute_ruler ner",
    "pt": "tok2vec morphologizer parser lemmatizer senter attribute_ruler ner",
    "zh": "tok2vec tagger parser senter attribute_ruler ner",
    "ja": "tok2vec morphologizer parser senter attribute_ruler ner",
}
# For each component, the run of the model that it needs and the attributes that it sets.
WORK = {
    "tagger": ("lemmas", ["TAG"]),
    "lemmatizer": ("lemmas", ["LEMMA"]),
    "senter": ("lemmas", ["SENT_START"]),
    "morphologizer": ("parse", ["POS", "MORPH"]),
    "parser": ("parse", ["HEAD", "DEP"]),
    "ner": ("entities", []),
}
# spaCy's rules for noun chunks do not suit the trees of these models, or it has no rules.
OWN_NOUN_CHUNKS = ("de", "zh", "ja")
SHORT_PERSON = ("de", "es", "fr", "it", "pt")
# spaCy's English gives these tags the same features in any word but an auxiliary.
ENGLISH_FEATURES = {
    "VB": "VerbForm=Inf",
    "VBD": "Tense=Past|VerbForm=Fin",
    "VBG": "Aspect=Prog|Tense=Pres|VerbForm=Part",
    "VBN": "Aspect=Perf|Tense=Past|VerbForm=Part",
    "VBP": "Tense=Pres|VerbForm=Fin",
    "VBZ": "Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
    "CC": "ConjType=Cmp",
    "CD": "NumType=Card",
    ".": "PunctType=Peri",
    ",": "PunctType=Comm",
    "HYPH": "PunctType=Dash",
}
# What each run found in each `Doc`, for the next component that needs the same run.
_FOUND: dict[str, WeakKeyDictionary[Doc, Found]] = {run: WeakKeyDictionary() for run, _ in WORK.values()}


def stand_in(language: str, name: str, options: Mapping[str, Any]) -> Language:
    """The stand-in for a pipeline such as `en_core_web_sm`, with `disable`, `enable` and `exclude`."""
    if unknown := options.keys() - {"disable", "enable", "exclude"}:
        raise TypeError(f"`{min(unknown)}` is not an option of a stand-in for one of spaCy's pipelines")
    Model.built_in(language)
    disable, enable, exclude = (
        [names] if isinstance(names := options.get(option, []), str) else list(names)
        for option in ("disable", "enable", "exclude")
    )
    nlp = blank(language)
    nlp.meta["name"] = name
    for component in COMPONENTS[language].split():
        if component not in exclude:
            nlp.add_pipe("chunkfst_part", component, config={"part": component})
            is_wanted = component in enable if enable else component != "senter"
            if component in disable or not is_wanted:
                nlp.disable_pipe(component)
    return nlp


@cache
def _annotator(language: str, run: str) -> _native.Annotator:
    style = ["clear style"] if (language, run) == ("en", "parse") else []
    return _native.Annotator(Model.built_in(language)._native, [run, "pronouns", *style])


def _as_english(rows: Any, doc: Doc) -> None:
    tags, universal, features = (rows[:, COLUMNS.index(name)] for name in ("TAG", "POS", "MORPH"))
    number = doc.vocab.strings.add
    for tag, own in ENGLISH_FEATURES.items():
        features[(tags == number(tag)) & (universal != number("AUX"))] = number(own)


class Part:
    """One component of a stand-in. It runs only as much of the model as it needs."""

    def __init__(self, language: str, part: str) -> None:
        self._language, self._part = language, part
        others = COMPONENTS[language].split()
        self._run, self._attributes = WORK.get(part, ("", []))
        if part == "attribute_ruler" and "morphologizer" not in others:
            self._run, self._attributes = WORK["morphologizer"]
        elif part == "morphologizer" and "tagger" not in others:
            self._attributes = [*self._attributes, "TAG"]
        elif part == "attribute_ruler" and "lemmatizer" not in others:
            self._run, self._attributes = WORK["lemmatizer"]
        self._labels = {"PERSON": "PER"} if language in SHORT_PERSON else {}

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The tags of a tagger, or the labels of entities."""
        model = Model.built_in(self._language)
        labels = {"tagger": model.tags, "ner": model.entity_labels}.get(self._part, ())
        return tuple(sorted(self._labels.get(label, label) for label in labels))

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        """Works on a batch at a time, without the GIL."""
        if not self._run:
            yield from docs
            return
        for batch in minibatch(docs, batch_size):
            for doc, found in zip(batch, self._found(batch), strict=True):
                if self._part == "ner":
                    _layers.add_entities(doc, found, self._labels)
                else:
                    _layers.set_tokens(doc, found, self._attributes, kept=("TAG", "POS", "MORPH", "LEMMA"))
                yield doc

    def _found(self, docs: list[Doc]) -> list[Found]:
        """The parser always runs anew if sentences may have been set since the last run."""
        known = _FOUND[self._run]

        def is_stale(doc: Doc) -> bool:
            sets_sentences = self._part in ("parser", "senter") and doc.has_annotation("SENT_START")
            return doc not in known or len(known[doc].rows) != len(doc) or sets_sentences

        if stale := list(filter(is_stale, docs)):
            restyle = _as_english if (self._language, self._run) == ("en", "parse") else None
            found = _layers.find(_annotator(self._language, self._run), stale, restyle)
            known.update(zip(stale, found, strict=True))
        return [known[doc] for doc in docs]

    def phrases(self, doc: Doc) -> Spans:
        return next(_layers.find(_annotator(self._language, "phrases"), [doc])).phrases


@Language.factory("chunkfst_part", default_config={"part": "tok2vec"})
def make_part(nlp: Language, name: str, part: str) -> Part:
    """`part` is the name of the component of spaCy's that this stands in for."""
    made = Part(nlp.lang, part)
    if part == "parser" and nlp.lang in OWN_NOUN_CHUNKS:
        nlp.vocab.get_noun_chunks = _layers.NounChunks(made.phrases)
    return made
