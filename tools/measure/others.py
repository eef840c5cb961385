"""The other systems of the benchmark. They are too slow for all of its text, so they read an even sample."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

import conlleval
import pycrfsuite
import spacy

from measure.command import Rows, conll, corpus
from measure.text import Text
from measure.timing import Work

# The 19 templates of CRFsuite's chunking tutorial, as (column, offsets).
SINGLES = [[-2], [-1], [0], [1], [2]]
WORD_OFFSETS = [*SINGLES, [-1, 0], [0, 1]]
TAG_OFFSETS = [*SINGLES, [-2, -1], [-1, 0], [0, 1], [1, 2], [-2, -1, 0], [-1, 0, 1], [0, 1, 2]]
TEMPLATES = [(0, offsets) for offsets in WORD_OFFSETS] + [(1, offsets) for offsets in TAG_OFFSETS]


def features(rows: Rows) -> pycrfsuite.ItemSequence:
    items = [
        [
            f"{number}={'|'.join(rows[at + offset][column] for offset in offsets)}"
            for number, (column, offsets) in enumerate(TEMPLATES)
            if at + offsets[0] >= 0 and at + offsets[-1] < len(rows)
        ]
        for at in range(len(rows))
    ]
    items[0].append("first")
    items[-1].append("last")
    return pycrfsuite.ItemSequence(items)


def crfsuite(text: Text, model: Path) -> tuple[Work, float]:
    """The tagging call of CRFsuite's averaged perceptron, with the features ready-made, and its F1."""
    if not model.exists():
        trainer = pycrfsuite.Trainer("ap", {"max_iterations": 20}, verbose=False)
        for rows in conll(corpus("conll2000/train.txt").read_text()):
            trainer.append(features(rows), [row[2] for row in rows])
        trainer.train(str(model))
    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    lines = []
    for rows in conll(corpus("conll2000/test.txt").read_text()):
        lines += [
            " ".join([*row, tag]) for row, tag in zip(rows, tagger.tag(features(rows)), strict=True)
        ] + [""]
    ready = [features(rows) for rows in text.sentences[::20]]
    f1 = 100 * float(conlleval.evaluate(lines)["overall"]["chunks"]["evals"]["f1"])
    return lambda: sum(len(tagger.tag(items)) for items in ready), f1


class NounChunks:
    """spaCy's `noun_chunks`, with only the components that they need."""

    def __init__(self, name: str) -> None:
        self.nlp = spacy.load(name, exclude=["ner", "lemmatizer"])

    def work(self, text: Text) -> Work:
        def run() -> int:
            tokens = 0
            for doc in self.nlp.pipe(text.paragraphs[::100]):
                list(doc.noun_chunks)
                tokens += len(doc)
            return tokens

        return run

    def bare(self, texts: list[str]) -> list[list[str]]:
        """The chunks of each text, less their leading determiners."""
        return [
            [
                (chunk[1:] if chunk[0].pos_ == "DET" and len(chunk) > 1 else chunk).text
                for chunk in doc.noun_chunks
            ]
            for doc in self.nlp.pipe(texts)
        ]


def inspec(find: Callable[[list[str]], Iterable[Iterable[str]]], every: int) -> list[float]:
    """The percentages of the key phrases in their abstracts that are found, and of candidates that
    are such.
    """

    def plain(phrase: str) -> str:
        return " ".join(phrase.lower().split())

    records = [json.loads(line) for line in corpus("terms/inspec-train.jsonl").read_text().splitlines()][
        ::every
    ]
    keys = candidates = both = 0
    for record, phrases in zip(records, find([record["text"] for record in records]), strict=True):
        marked = {plain(key) for key in record["key_phrases"] if plain(key) in plain(record["text"])}
        found = set(map(plain, phrases))
        keys += len(marked)
        candidates += len(found)
        both += len(marked & found)
    return [100 * both / keys, 100 * both / candidates]
