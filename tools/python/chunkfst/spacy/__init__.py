"""chunkfst as a spaCy pipeline: `chunkfst.spacy.load`, or `nlp.add_pipe("chunkfst")` in one of your own."""

import os
from collections.abc import Iterable

from spacy.language import Language

from chunkfst.spacy._chunker import Chunker, make_component
from chunkfst.spacy._stand_in import PIPELINE, make_part, stand_in
from chunkfst.spacy._tokenizer import blank, make_tokenizer

__all__ = ["Chunker", "load", "make_component", "make_part", "make_tokenizer"]


def load(
    name: str | os.PathLike[str] | None = None,
    /,
    *,
    model: str | os.PathLike[str] | None = None,
    lang: str = "en",
    **options: bool | str | Iterable[str],
) -> Language:
    """A pipeline on chunkfst's own tokenizer.

    With the name of one of spaCy's pipelines, such as `en_core_web_sm`, it stands in for that one, and takes
    `disable`, `enable` and `exclude`. With the path of a model or with nothing, it has the one component
    `chunkfst`, and takes `bare`, `long` and `pronouns`.
    """
    model = model if name is None else name
    if isinstance(model, str) and (named := PIPELINE.fullmatch(model)) and not os.path.isfile(model):
        return stand_in(named["language"], named["name"], options)
    nlp = blank(lang)
    path = None if model is None else os.fspath(model)
    # A wrong path fails here, and not at the first text.
    _ = nlp.add_pipe("chunkfst", config={"model": path, **options}).model
    return nlp
