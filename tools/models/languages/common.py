"""Prints grammars/languages/common.words: the commonest function words of each language that has spaces."""

import gzip
import re
import textwrap
from collections import Counter
from pathlib import Path

from models.languages import corpus

WORDS = 130
# A contraction has no tag.
FUNCTION_WORDS = ("ADP", "ADV", "AUX", "CCONJ", "DET", "PART", "PRON", "SCONJ", "_")
LETTERS = re.compile(r"[^\W\d_]+")


def commonest(treebank: Path) -> list[str]:
    content = treebank.read_bytes()
    counts: Counter[str] = Counter()
    for line in (gzip.decompress(content) if treebank.suffix == ".gz" else content).decode().split("\n"):
        if len(cells := line.split("\t")) == 10 and cells[3] in FUNCTION_WORDS:
            counts.update(LETTERS.findall(cells[1].lower())[:1])
    return sorted(word for word, _ in counts.most_common(WORDS))


def main() -> None:
    treebanks = {"en": corpus.folder("de").parents[1] / "english/ewt/train.conllu"}
    for code in corpus.LANGUAGES:
        if code not in corpus.UNSPACED:
            treebanks[code] = corpus.folder(code) / "train.conllu.gz"
    print("# The words that tell each language, as tools/models/languages/common.py counts them.")
    for code, treebank in treebanks.items():
        for line in textwrap.wrap(" ".join(commonest(treebank)), 120):
            print(code, line)


if __name__ == "__main__":
    main()
