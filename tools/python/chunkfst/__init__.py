"""Terms, keywords, names and relations of documents, from weighted finite-state transducers.

>>> import chunkfst
>>> chunkfst.phrases(["The company's new plan failed."]).to_pylist()[0]["text"]
"The company's new plan"
>>> sentence = chunkfst.Model.english().chunk("The quick brown fox jumped over the lazy dog.")[0]
>>> [chunk.text for chunk in sentence.chunks if chunk.label == "NP"]
['The quick brown fox', 'the lazy dog']
"""

from chunkfst import _commands
from chunkfst._commands import *  # noqa: F403
from chunkfst._corpus import read
from chunkfst._extract import prepare
from chunkfst._model import Model
from chunkfst._native import VERSION as _VERSION
from chunkfst._options import LossWarning
from chunkfst._sentence import Alternative, Chunk, Sentence, Token
from chunkfst._table import Table

__version__ = _VERSION
__all__ = ["Alternative", "Chunk", "LossWarning", "Model", "Sentence", "Table", "Token", "prepare", "read"]
__all__ += _commands.__all__
