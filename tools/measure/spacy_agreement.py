"""How far the stand-in for spaCy's English agrees with spaCy's own model, on news."""

import argparse
import gzip
from collections import Counter
from typing import Any

import spacy

from chunkfst.spacy import load
from measure.command import corpus, print_table

PARAGRAPHS = 300
RELATIONS = ("dobj", "pobj", "nsubjpass", "neg")


def arcs(doc: Any) -> set[tuple[int, int, str]]:
    """Each token and its head by their places in the text, since the two may cut it differently."""
    return {(token.idx, token.head.idx, token.dep_) for token in doc}


def main() -> None:
    parser = argparse.ArgumentParser("tools/run spacy", description=__doc__)
    parser.add_argument("--spacy", nargs="+", required=True, help="spaCy's models, of which the last is used")
    with gzip.open(corpus("english/text/more-news.txt.gz"), "rt", encoding="utf-8") as lines:
        texts = [line.strip() for line in lines][-PARAGRAPHS:]
    pipelines = load("en_core_web_lg"), spacy.load(parser.parse_args().spacy[-1])
    ours, theirs = (list(map(arcs, nlp.pipe(texts))) for nlp in pipelines)
    agreed = sum(len(own & other) for own, other in zip(ours, theirs, strict=True))
    print(f"{100 * agreed / sum(map(len, theirs)):.1f}% of tokens have the same head and relation.")
    counts = [Counter(arc[2] for doc in docs for arc in doc) for docs in (ours, theirs)]
    rows = [[relation, *(own[relation] for own in counts)] for relation in RELATIONS]
    print_table("Counts", ["Relation", "Ours", "spaCy's"], rows)


if __name__ == "__main__":
    main()
