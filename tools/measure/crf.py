"""CRFsuite. It is too slow for all of the benchmark's text, so it reads an even sample."""

from pathlib import Path

import conlleval
import pycrfsuite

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
