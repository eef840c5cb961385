"""Prints the terms, names and relations of a folder through the Python calls, as the command's JSON Lines."""

import json
import sys
from pathlib import Path

import chunkfst

for find in (chunkfst.terms, chunkfst.entities, chunkfst.relations):
    for record in find(Path(sys.argv[1])).to_pylist():
        # A table has a null where JSON Lines has no field.
        if record.get("page") is None:
            record.pop("page", None)
        print(json.dumps(record, ensure_ascii=False, separators=(",", ":")))
