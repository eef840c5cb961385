"""Each system of the peer benchmark, trained on CoNLL-2000 and ready to be timed."""

import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import conlleval
import nltk
import pycrfsuite
import pynini
import pywrapfst

from measure.command import BINARY, ROOT, Rows, chunkfst, conll, corpus, scores

GRAMMAR = ROOT / "grammars/english.grammar"

# The 19 templates of CRFsuite's chunking tutorial, as (column, offset).
WORD_OFFSETS = [[-2], [-1], [0], [1], [2], [-1, 0], [0, 1]]
TAG_OFFSETS = [
    [-2],
    [-1],
    [0],
    [1],
    [2],
    [-2, -1],
    [-1, 0],
    [0, 1],
    [1, 2],
    [-2, -1, 0],
    [-1, 0, 1],
    [0, 1, 2],
]
TEMPLATES = [(0, offsets) for offsets in WORD_OFFSETS] + [(1, offsets) for offsets in TAG_OFFSETS]


@dataclass
class System:
    speed: Callable[[], float]
    """Times one run, in tokens a second."""
    f1: float | None = None
    training_seconds: float | None = None
    model: Path | None = None
    speed_once: Callable[[], float] | None = None
    """The same on text that is not repeated, where caches and loading count for more."""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command_seconds(*arguments: object) -> float:
    """The time of a whole `chunkfst chunk` process."""
    command = [BINARY, "chunk", *map(str, arguments)]
    return seconds(
        lambda: subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    )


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


class Bench:
    """The data, and a method for each system that trains it."""

    REPEATS = 100

    def __init__(self, folder: Path) -> None:
        self.folder, self.train_path, self.test_path = (
            folder,
            corpus("conll2000/train.txt"),
            corpus("conll2000/test.txt"),
        )
        self.train, self.test = conll(self.train_path.read_text()), conll(self.test_path.read_text())
        self.tokens = sum(map(len, self.test))
        self.repeated = folder / "repeated.conll"
        self.repeated.write_text(self.test_path.read_text() * self.REPEATS)

    def f1(self, predicted: Sequence[Sequence[str]]) -> float:
        lines = []
        for rows, tags in zip(self.test, predicted, strict=True):
            lines += [" ".join([*row, tag]) for row, tag in zip(rows, tags, strict=True)] + [""]
        return 100 * float(conlleval.evaluate(lines)["overall"]["chunks"]["evals"]["f1"])

    def ours(
        self,
        kind: str,
        options: Sequence[str] = (),
        running: Sequence[str] = (),
        threads: int = 1,
        source: Path | None = None,
    ) -> System:
        model, training = (
            self.folder / ("".join([kind, *options, source.name if source else ""]) + ".cfst"),
            None,
        )
        if not model.exists():
            training = seconds(
                lambda: chunkfst("compile", kind, source or self.train_path, "-o", model, *options)
            )
        arguments = ["-m", model, "--to", "conll", "--threads", threads, *running]
        # Chunks that have no labels score 0, which says nothing.
        f1 = scores(self.test_path, "-m", model, *running)["f1"] or None
        return System(
            lambda: self.tokens * self.REPEATS / command_seconds(self.repeated, *arguments),
            f1,
            training,
            model,
            lambda: sum(map(len, self.train)) / command_seconds(self.train_path, *arguments),
        )

    def _in_memory(self, run: Callable[[], list[list[str]]], repeats: int = 1) -> System:
        return System(
            lambda: self.tokens * repeats / sum(seconds(run) for _ in range(repeats)), self.f1(run())
        )

    def crfsuite(self, algorithm: str) -> System:
        trainer, model = pycrfsuite.Trainer(algorithm, verbose=False), self.folder / f"{algorithm}.crfsuite"
        for rows in self.train:
            trainer.append(features(rows), [row[2] for row in rows])
        training = seconds(lambda: trainer.train(str(model)))
        tagger, ready = pycrfsuite.Tagger(), [features(rows) for rows in self.test]
        tagger.open(str(model))
        system = self._in_memory(lambda: [tagger.tag(items) for items in ready], repeats=5)
        return System(system.speed, system.f1, training, model)

    def nltk_tagger(self) -> System:
        """The chunker of the NLTK book: a backoff bigram tagger from tags to chunk tags."""
        pairs, start = [[(row[1], row[2]) for row in rows] for rows in self.train], time.perf_counter()
        tagger = nltk.BigramTagger(pairs, backoff=nltk.UnigramTagger(pairs, backoff=nltk.DefaultTagger("O")))
        training, ready = time.perf_counter() - start, [[row[1] for row in rows] for rows in self.test]
        system = self._in_memory(
            lambda: [[pair[1] for pair in tagger.tag(tags)] for tags in ready], repeats=5
        )
        return System(system.speed, system.f1, training)

    def nltk_grammar(self) -> System:
        parser, ready = (
            nltk.RegexpParser(GRAMMAR.read_text()),
            [[(row[0], row[1]) for row in rows] for rows in self.test],
        )
        f1 = self.f1([[row[2] for row in nltk.tree2conlltags(parser.parse(pairs))] for pairs in ready])
        return System(lambda: self.tokens / seconds(lambda: [parser.parse(pairs) for pairs in ready]), f1)

    def openfst(self) -> System:
        """Compose and shortest path, on the exported `integrated` graph."""
        ours, folder = self.ours("integrated"), self.folder / "att"
        chunkfst("export", "-m", ours.model, "--att", folder)
        inputs, outputs = (
            pywrapfst.SymbolTable.read_text(folder / name) for name in ("input.syms", "output.syms")
        )
        compiler = pywrapfst.Compiler(isymbols=inputs, osymbols=outputs)
        compiler.write((folder / "graph.txt").read_text())
        graph = pynini.Fst.from_pywrapfst(compiler.compile()).arcsort("ilabel")
        ready = []
        for rows in self.test:
            compiler = pywrapfst.Compiler(isymbols=inputs, acceptor=True)
            compiler.write(
                "".join(f"{at} {at + 1} {row[1]}\n" for at, row in enumerate(rows)) + f"{len(rows)}\n"
            )
            ready.append(pynini.Fst.from_pywrapfst(compiler.compile()))
        return System(
            lambda: (
                self.tokens
                / seconds(lambda: [pynini.shortestpath(pynini.compose(one, graph)) for one in ready])
            )
        )

    def opennlp(self) -> System:
        """The `opennlp` command, less the time that it takes on empty input."""

        def run(*arguments: object, text: str = "") -> str:
            command = ["opennlp", *map(str, arguments)]
            return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout

        model = self.folder / "opennlp.bin"
        training = seconds(
            lambda: run("ChunkerTrainerME", "-model", model, "-lang", "en", "-data", self.train_path)
        )
        report = run("ChunkerEvaluator", "-model", model, "-data", self.test_path, "-detailedF", "false")
        text = "".join(" ".join(f"{row[0]}_{row[1]}" for row in rows) + "\n" for rows in self.test) * 2

        def speed() -> float:
            return (
                2
                * self.tokens
                / (
                    seconds(lambda: run("ChunkerME", model, text=text))
                    - seconds(lambda: run("ChunkerME", model))
                )
            )

        return System(speed, 100 * float(report.split("F-Measure:")[1].split()[0]), training, model)
