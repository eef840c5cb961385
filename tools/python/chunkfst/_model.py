"""The model: loading, compiling and decoding."""

from __future__ import annotations

import json
import os
import pathlib
import warnings
from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypedDict

from chunkfst import _native
from chunkfst._corpus import Corpus, Path, from_rows, gather
from chunkfst._options import KINDS, as_json
from chunkfst._sentence import Sentence, Sentences
from chunkfst._texts import strings, with_valid

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Extras(TypedDict, total=False):
    """What decoding may add to tags and chunks. Each flag of `chunkfst chunk` for a layer is one."""

    n_best: int
    confidence: bool
    lemmas: bool
    entities: bool
    parse: bool
    features: bool


def _wanted(extras: Extras) -> tuple[int, bool, list[str]]:
    layers = [
        name for name, is_wanted in extras.items() if is_wanted and name not in ("n_best", "confidence")
    ]
    return extras.get("n_best", 0), extras.get("confidence", False), layers


def _items(items: Iterable[str], name: str) -> list[str]:
    if isinstance(items, str):
        raise TypeError(f"`{name}` takes a list of strings, not one string")
    return list(items)


class Model:
    """A tagger and chunker. It is immutable, can be pickled, and may be shared between threads.

    `n_best` fills `Sentence.alternatives`, `confidence` fills `Chunk.confidence`, and `lemmas` fills
    `Token.lemma`. `entities` fills `Sentence.entities`, and `parse` a token's `upos`, `head` and `relation`,
    and its `features` too.
    Bad input raises `ValueError`, and a file that cannot be read or written raises `OSError`.
    """

    LANGUAGES: ClassVar[tuple[str, ...]] = tuple(_native.Model.languages())
    """The codes that `built_in` takes."""
    kind: str
    """The compiler that made this model."""
    tags: tuple[str, ...]
    """The part-of-speech tags that it knows."""
    labels: tuple[str, ...]
    """The chunk labels that it can write."""
    entity_labels: tuple[str, ...]
    """The labels of the entities that it finds."""

    def __init__(self, native: _native.Model) -> None:
        if not isinstance(native, _native.Model):
            raise TypeError("use Model.english(), Model.load(path) or Model.compile(kind, corpus)")
        self._native = native
        self.kind, tags, labels, entity_labels = native.describe()
        self.entity_labels = tuple(entity_labels)
        self.tags, self.labels, self._known = tuple(tags), tuple(labels), {*tags, "", None}

    @staticmethod
    def english() -> Model:
        """The built-in English model."""
        return _built_in("en")

    @staticmethod
    def built_in(language: str) -> Model:
        """The built-in model of a language, by a code such as `de`."""
        return _built_in(language)

    @staticmethod
    def load(path: Path) -> Model:
        """Reads a `.cfst` file."""
        return Model(_native.Model.load(path))

    @staticmethod
    def from_bytes(data: bytes) -> Model:
        """Reads the contents of a `.cfst` file."""
        return Model(_native.Model.from_bytes(bytes(data)))

    @staticmethod
    def compile(kind: str, corpus: Corpus, *, heads: Path | None = None, **options: Any) -> Model:
        """Compiles a model, with the options of `chunkfst compile` as keywords.

        `corpus` is a path, or a list of paths, of sentences, or of lists of `(word, tag, chunk tag)`.
        For `grammar` and `att` it is one path, and `tagger` is a model or None.
        """
        if kind in ("grammar", "att"):
            if not isinstance(corpus, str | os.PathLike):
                raise TypeError(f"`{kind}` compiles from one path")
            written = Model.from_grammar if kind == "grammar" else _from_att
            native = written(pathlib.Path(corpus), **options)._native
        else:
            declared = KINDS.get(kind, [])
            names = [option["field"] for option in declared if option["type"] == "corpus"]
            corpora = {name: gather(it) for name in names if (it := options.pop(name, None)) is not None}
            values = as_json(declared, options) if kind in KINDS else "{}"
            native = _native.learn(kind, gather(corpus), values, corpora)
        return Model(native if heads is None else native.with_heads(heads))

    @staticmethod
    def from_grammar(
        rules: str | os.PathLike[str], *, tagger: Model | Literal["english"] | None = "english", loop: int = 1
    ) -> Model:
        """Compiles rules in the syntax of NLTK's `RegexpParser`, given as a string or as a `pathlib.Path`."""
        return Model(_native.compile_grammar(rules, _tagger(tagger), loop))

    def save(self, path: Path) -> None:
        """Writes a `.cfst` file, which appears whole or not at all."""
        self._native.save(path)

    def to_bytes(self) -> bytes:
        """The contents of the `.cfst` file."""
        return self._native.to_bytes()

    def chunk(self, text: str, **extras: Unpack[Extras]) -> list[Sentence]:
        """Splits raw text into sentences and tokens, then tags and chunks them."""
        if not isinstance(text, str):
            raise TypeError(
                "`chunk` takes one string; for lists see chunk_batch, chunk_words and chunk_tagged"
            )
        return self.chunk_batch([text], threads=1, **extras)[0]

    def chunk_batch(
        self, texts: Iterable[str], *, threads: int = 0, **extras: Unpack[Extras]
    ) -> list[list[Sentence]]:
        """`chunk` for each text, without the GIL. Texts are shared out over `threads`; 0 means all cores."""
        wanted = _wanted(extras)
        found = with_valid(strings(texts, "texts"), lambda valid: self._native.texts(valid, wanted, threads))
        return [Sentences(map(Sentence, sentences)) for sentences in found]

    def chunk_words(
        self, words: Iterable[str], *, constraints: Iterable[str] | None = None, **extras: Unpack[Extras]
    ) -> Sentence:
        """Tags and chunks one sentence of ready-made tokens. See `chunk_tagged` for `constraints`."""
        tokens = [(word, None) for word in _items(words, "words")]
        return self.chunk_tagged(tokens, constraints=constraints, **extras)

    def chunk_tagged(
        self,
        tokens: Iterable[tuple[str, str | None]],
        *,
        constraints: Iterable[str] | None = None,
        **extras: Unpack[Extras],
    ) -> Sentence:
        """Chunks one sentence of `(word, tag)`. A tag of None is predicted.

        `constraints` has one cell for each token: `_` is free, `NN` pins a tag, `B-NP`, `I-NP`, `E-NP`,
        `S-NP` and `O` require, and `!NP` forbids.
        """
        rows = list(tokens)
        cells = [] if constraints is None else _items(constraints, "constraints")
        if constraints is not None and len(cells) != len(rows):
            raise ValueError(f"expected a constraint for each of {len(rows)} tokens, found {len(cells)}")
        sentence = Sentence(self._native.decode(from_rows(rows), _wanted(extras), cells))
        if self.tags and (unknown := {row[1] for row in rows} - self._known):
            warnings.warn(f"the model does not know the tags {sorted(map(str, unknown))}", stacklevel=2)
        return sentence

    def decode(self, sentence: Sentence, **extras: Unpack[Extras]) -> Sentence:
        """Tags and chunks a sentence that `read` gave. It keeps its document, its offsets and any tags."""
        return Sentence(self._native.decode(gather([sentence])[0], _wanted(extras), []))

    def evaluate(self, gold: Corpus, *, retag: bool = False) -> dict[str, Any]:
        """The scores that `chunkfst eval --json` prints."""
        scores, warning = self._native.evaluate(gather(gold), retag)
        if warning:
            warnings.warn(warning, stacklevel=2)
        return dict(json.loads(scores))

    def to_dot(self, part: str | None = None, *, top: int | None = None, sentence: str | None = None) -> str:
        """Graphviz DOT for one of the model's automata, or for a sentence's trellis or parse."""
        if sentence is None:
            return self._native.dot(part, top)
        words = [(token.text, None) for piece in self.chunk(sentence) for token in piece.tokens]
        return self._native.trellis_dot(from_rows(words), 4 if top is None else top)

    def __reduce__(self) -> tuple[Callable[[bytes], Model], tuple[bytes]]:
        return Model.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Model {self.kind}: {' '.join(self.labels)}>"


@cache
def _built_in(language: str) -> Model:
    return Model(_native.Model.built_in(language))


def _tagger(tagger: Model | Literal["english"] | None) -> _native.Model | None:
    if tagger == "english":
        return Model.english()._native
    if not isinstance(tagger, Model | None):
        raise TypeError(f"`tagger` takes a Model or None, not {tagger!r}")
    return None if tagger is None else tagger._native


def _from_att(folder: Path, *, tagger: Model | Literal["english"] | None = "english") -> Model:
    return Model(_native.compile_att(folder, _tagger(tagger)))
