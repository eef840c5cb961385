"""A function for each command that finds records. `_commands.pyi` has their types."""

from chunkfst._extract import function
from chunkfst._options import COMMANDS

__all__ = list(COMMANDS)
globals().update({name: function(name) for name in COMMANDS})
