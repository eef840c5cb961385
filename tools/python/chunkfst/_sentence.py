"""Sentences, tokens and chunks. A sentence builds its Python objects only when they are first asked for."""

from __future__ import annotations

import html
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from chunkfst import _native

if TYPE_CHECKING:
    import nltk

_TREE_STYLE = """<style>
.tree { overflow-x: auto }
.tree path { fill: none; stroke: gray }
.tree svg { fill: currentColor; font: 11px sans-serif; text-anchor: middle }
.tree .word { font-size: 15px }
</style>"""


@dataclass(frozen=True, slots=True)
class Token:
    """A word and its tag. For raw text, `text[start:end]` is the word; otherwise both are None."""

    text: str
    tag: str | None
    start: int | None
    end: int | None
    lemma: str | None = None
    upos: str | None = None
    head: int | None = None
    """The index of the token that it depends on. The root has None."""
    relation: str | None = None
    features: str | None = None
    """Such as `Number=Plur|Person=3`."""


@dataclass(frozen=True, slots=True)
class Chunk:
    """A phrase. `tokens` is a half-open range of the sentence's tokens, and `head` the index of one of them.

    For raw text, `text[start:end]` is the chunk; otherwise both are None.
    """

    label: str
    text: str
    tokens: tuple[int, int]
    head: int
    start: int | None
    end: int | None
    confidence: float | None


@dataclass(frozen=True, slots=True)
class Alternative:
    """One of the cheapest chunkings of a sentence, with its cost in nats and, with `confidence`,
    its probability.
    """

    chunks: list[Chunk]
    cost: float
    probability: float | None = None


class Sentence:
    """Tokens with tags and chunks, as `Model` and `read` return them. `str` gives the brackets format."""

    def __init__(self, native: _native.Sentence) -> None:
        self._native: _native.Sentence | None = native

    @cached_property
    def _parts(self) -> _native._Parts:
        assert self._native is not None, "an unpickled sentence comes with its parts"
        return self._native.parts()

    @cached_property
    def tokens(self) -> list[Token]:
        """The tokens, in order."""
        return [Token(*token) for token in self._parts[0]]

    @cached_property
    def chunks(self) -> list[Chunk]:
        """The chunks, in order. They never overlap."""
        return [Chunk(*chunk) for chunk in self._parts[1]]

    @property
    def cost(self) -> float | None:
        """The cost in nats of the path that chunked this sentence, if a model did."""
        return self._parts[2]

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """The `n_best` cheapest distinct chunkings, best first."""
        return [
            Alternative([Chunk(*chunk) for chunk in chunks], cost, chance)
            for chunks, cost, chance in self._parts[3]
        ]

    @cached_property
    def constituents(self) -> list[Chunk]:
        """The chunks of every level, outer ones first, if the model is a `cascade` or a grammar
        that nests.
        """
        return [Chunk(*chunk) for chunk in self._parts[5]]

    @property
    def doc(self) -> str | None:
        """The name of its document, if it was read from a file."""
        return self._parts[6]

    @cached_property
    def entities(self) -> list[Chunk]:
        """The names, dates and amounts, if they were asked for."""
        return [Chunk(*chunk) for chunk in self._parts[7] or []]

    @property
    def text(self) -> str:
        """Its words on one line, without markup."""
        return self._parts[8][0]

    @property
    def start(self) -> int | None:
        """Where it starts in its document, in code points, if that is raw text."""
        return self.tokens[0].start if len(self) else None

    @property
    def end(self) -> int | None:
        """Where it ends."""
        return self.tokens[-1].end if len(self) else None

    @property
    def page(self) -> int | None:
        """The page on which it starts, from 1, if its document has pages."""
        return self._parts[8][1]

    @property
    def heading(self) -> str | None:
        """The headings above it, with ` > ` between them."""
        return self._parts[8][2]

    @property
    def kind(self) -> str:
        """The kind of block that it lies in, such as `paragraph` or `row`."""
        return self._parts[8][3]

    @property
    def language(self) -> str | None:
        """The code of its document's language, if `read` gave it from raw text."""
        return self._parts[8][4]

    def layer(self, field: str) -> list[str | None] | list[int | None] | list[Chunk] | None:
        """The layer whose key in `jsonl` is `field`: a label or a head for each token, or spans."""
        values = self._native.layer(field) if self._native else None
        return values and [Chunk(*value) if isinstance(value, tuple) else value for value in values]

    def _segments(self, chunks: list[Chunk]) -> Iterator[tuple[str | None, list[Token]]]:
        """Each chunk with its label, and the tokens between chunks with none."""
        done = 0
        for chunk in chunks:
            start, end = chunk.tokens
            yield None, self.tokens[done:start]
            yield chunk.label, self.tokens[start:end]
            done = end
        yield None, self.tokens[done:]

    def to_conll(self) -> list[tuple[str, str | None, str]]:
        """The word, the tag and the IOB2 chunk tag of each token."""
        return [
            (token.text, token.tag, f"{'I' if index else 'B'}-{label}" if label else "O")
            for label, tokens in self._segments(self.chunks)
            for index, token in enumerate(tokens)
        ]

    def to_nltk(self) -> nltk.Tree:
        """The tree that NLTK's chunkers would return, nested if the model nests. This needs the
        `nltk` package.
        """
        import nltk

        root = nltk.Tree("S", [])
        waiting = (self.constituents or self.chunks)[::-1]
        # Each subtree that holds the token, with its end.
        holders: list[tuple[Any, int]] = [(root, len(self))]
        for index, token in enumerate(self.tokens):
            while holders[-1][1] <= index:
                holders.pop()
            while waiting and waiting[-1].tokens[0] == index:
                chunk = waiting.pop()
                subtree = nltk.Tree(chunk.label, [])
                holders[-1][0].append(subtree)
                holders.append((subtree, chunk.tokens[1]))
            holders[-1][0].append((token.text, token.tag))
        return root

    def _repr_html_(self) -> str:
        pieces = []
        for label, tokens in self._segments(self.entities or self.chunks):
            text = html.escape(" ".join(token.text for token in tokens))
            if label:
                colour = f"hsl({zlib.crc32(label.encode()) % 360} 70% 85%)"
                style = f"background:{colour};color:#000;padding:.1em .3em;border-radius:.3em"
                text = f'<mark style="{style}">{text} <small><b>{html.escape(label)}</b></small></mark>'
            pieces.append(text)
        tree = self._native and self._native.tree_html()
        line = f'<p style="line-height:2">{" ".join(filter(None, pieces))}</p>'
        return line + (_TREE_STYLE + tree if tree else "")

    def __len__(self) -> int:
        return len(self._parts[0])

    def __str__(self) -> str:
        return self._parts[4]

    def __repr__(self) -> str:
        return f"<Sentence {self}>"

    def __eq__(self, other: object) -> bool:
        """Sentences are equal when their words, tags and chunks are."""
        return self.to_conll() == other.to_conll() if isinstance(other, Sentence) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.to_conll()))

    def __getstate__(self) -> dict[str, object]:
        return {"_native": None, "_parts": self._parts}


class Sentences(list[Sentence]):
    """A plain list, which a notebook shows with its chunks highlighted."""

    def _repr_html_(self) -> str:
        return "".join(sentence._repr_html_() for sentence in self)
