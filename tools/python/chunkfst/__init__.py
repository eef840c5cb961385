"""Terms, keywords, names and relations of documents, from weighted finite-state transducers.

>>> import chunkfst
>>> chunkfst.phrases(["The company's new plan failed."]).to_pylist()[0]["text"]
"The company's new plan"
>>> sentence = chunkfst.Model.english().chunk("The quick brown fox jumped over the lazy dog.")[0]
>>> [chunk.text for chunk in sentence.chunks if chunk.label == "NP"]
['The quick brown fox', 'the lazy dog']
"""

from typing import TYPE_CHECKING

from chunkfst import _extract
from chunkfst._corpus import read
from chunkfst._extract import prepare
from chunkfst._model import Model
from chunkfst._native import VERSION as _VERSION
from chunkfst._sentence import Alternative, Chunk, Sentence, Token
from chunkfst._table import Table

__version__ = _VERSION
__all__ = ["Alternative", "Chunk", "Model", "Sentence", "Table", "Token", "prepare", "read"]

# There is a function for each type of record, such as `phrases` and `terms`.
globals().update({name: _extract.function(name) for name in _extract.EXTRACTORS})
__all__ += list(_extract.EXTRACTORS)

if TYPE_CHECKING:
    from collections.abc import Callable

    def __getattr__(name: str) -> Callable[..., Table]: ...
