"""Finding a model's layers for a batch of `Doc`s, and writing them into each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy
from spacy.attrs import IDS as ATTRIBUTES
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.tokens import Doc, Span

from chunkfst import _native
from chunkfst._texts import mended

Spans: TypeAlias = list[tuple[int, int, str]]

# The columns of the native half. The first five are strings.
COLUMNS = ("TAG", "POS", "LEMMA", "MORPH", "DEP", "HEAD", "SENT_START")
STRINGS = 5
# The values of `ENT_IOB`.
INSIDE, OUTSIDE, BEGINS = 1, 2, 3
# The text of each `Doc` that our tokenizer made, since spaCy takes long to put it together.
TEXTS: WeakKeyDictionary[Doc, str] = WeakKeyDictionary()
_PLACES = [ATTRIBUTES[name] for name in ("IDX", "LENGTH", "SENT_START")]
_ENTITY = [ATTRIBUTES["ENT_IOB"], ATTRIBUTES["ENT_TYPE"]]


@dataclass
class Found:
    """What a model found in one `Doc`. `rows` has spaCy's numbers for `COLUMNS`."""

    rows: Any
    chunks: Spans
    entities: Spans
    phrases: Spans


def find(
    annotator: _native.Annotator, docs: list[Doc], restyle: Callable[[Any, Doc], None] | None = None
) -> Iterator[Found]:
    """Works without the GIL. `restyle` may change the rows of all the `docs` together."""
    given = [(TEXTS.get(doc) or mended(doc.text), doc.to_array(_PLACES).tobytes()) for doc in docs]
    found = annotator.annotate(given)
    places = numpy.frombuffer(found["rows"], "int32").reshape(-1, len(COLUMNS))
    rows = places.astype("uint64")
    numbers = numpy.array(list(map(docs[0].vocab.strings.add, found["strings"])), "uint64")
    rows[:, :STRINGS] = numbers[places[:, :STRINGS]]
    column = rows[:, COLUMNS.index("POS")]
    column[~numpy.isin(column, list(map(int, UNIVERSAL_TAGS.values())))] = 0
    if restyle:
        restyle(rows, docs[0])
    start = 0
    for doc, *spans in zip(docs, found["chunks"], found["entities"], found["phrases"], strict=True):
        yield Found(rows[start : start + len(doc)], *spans)
        start += len(doc)


def set_tokens(doc: Doc, found: Found, names: list[str], kept: tuple[str, ...] = ()) -> None:
    """Sets the attributes `names`. A token that has one of those that are `kept` already, keeps it."""
    values = found.rows[:, [COLUMNS.index(name) for name in names]]
    for column, name in zip(values.T, names, strict=True):
        if name == "LEMMA":
            numpy.copyto(column, doc.to_array("ORTH"), where=column == 0)
        if name in kept and doc.has_annotation(name):
            old = doc.to_array(name)
            numpy.copyto(column, old, where=old != 0)
    if len(doc):
        doc.from_array([ATTRIBUTES[name] for name in names], values)


def set_phrases(doc: Doc, found: Found) -> None:
    doc.spans["chunks"] = [Span(doc, *chunk) for chunk in found.chunks]
    doc.spans["phrases"] = [Span(doc, start, end, "NP", span_id=lemma) for start, end, lemma in found.phrases]


def add_entities(doc: Doc, found: Found, labels: Mapping[str, str]) -> None:
    """Adds those that overlap no entity, nor any token that is blocked. `labels` renames some."""
    if not len(doc):
        return
    places, kinds = doc.to_array(_ENTITY).T.tolist()
    places = [place or OUTSIDE for place in places]
    for start, end, label in found.entities:
        if places[start:end].count(OUTSIDE) == end - start:
            places[start:end] = [BEGINS] + [INSIDE] * (end - start - 1)
            kinds[start:end] = [doc.vocab.strings.add(labels.get(label, label))] * (end - start)
    doc.from_array(_ENTITY, numpy.array([places, kinds], "uint64").T)


class NounChunks:
    """The phrases, as spaCy asks for them. `find_phrases` serves a `Doc` that has lost its span groups."""

    def __init__(self, find_phrases: Callable[[Doc], Spans]) -> None:
        self._find_phrases = find_phrases

    def __call__(self, doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
        doc = doclike.doc
        first, last = (doclike.start, doclike.end) if isinstance(doclike, Span) else (0, len(doc))
        if "phrases" in doc.spans:
            # A group's tokens are stale once some have been merged, but its characters are not.
            places = ((span.start_char, span.end_char) for span in doc.spans["phrases"])
            spans = filter(None, (doc.char_span(*place, alignment_mode="expand") for place in places))
            phrases = [(span.start, span.end) for span in spans]
        else:
            phrases = [(start, end) for start, end, _ in self._find_phrases(doc)]
        for start, end in phrases:
            if first <= start and end <= last:
                yield start, end, doc.vocab.strings.add("NP")
                first = end
