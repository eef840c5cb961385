"""Measures chunkfst beside its peers in one run, and prints the tables of docs/speed.md."""

import argparse
import os
import statistics
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from measure import plots
from measure.command import chunkfst, conll, corpus, print_table
from measure.systems import GRAMMAR, Bench, System, command_seconds, seconds

REFERENCE = "CRFsuite, perceptron"
SYSTEMS: dict[str, Callable[[Bench], System]] = {
    "`perceptron`": lambda bench: bench.ours("perceptron"),
    "`perceptron`, tagging too": lambda bench: bench.ours("perceptron", running=["--retag"]),
    "`hmm`": lambda bench: bench.ours("hmm"),
    "`integrated --lexicalize 500`": lambda bench: bench.ours("integrated", ["--lexicalize", "500"]),
    "`integrated`": lambda bench: bench.ours("integrated"),
    "`integrated`, two threads": lambda bench: bench.ours("integrated", threads=2),
    "`chunk-bigram`": lambda bench: bench.ours("chunk-bigram"),
    "`chunk-bigram`, from trees": lambda bench: bench.ours("chunk-bigram", source=corpus("wsj-sample/trees")),
    "`grammar`": lambda bench: bench.ours("grammar", source=GRAMMAR),
    "`phi2`": lambda bench: bench.ours("phi2"),
    "CRFsuite, L-BFGS": lambda bench: bench.crfsuite("lbfgs"),
    REFERENCE: lambda bench: bench.crfsuite("ap"),
    "OpenNLP": Bench.opennlp,
    "OpenFst, `integrated` graph": Bench.openfst,
    "NLTK, bigram tagger": Bench.nltk_tagger,
    "NLTK, same grammar": Bench.nltk_grammar,
}


def medians(speeds: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Each round times everything once, so that a busy spell of the machine slows all alike."""
    runs = [{name: speed() for name, speed in speeds.items()} for _ in range(rounds)]
    return {name: statistics.median(run[name] for run in runs) for name in speeds}


def given_tags(folder: Path, names: list[str], rounds: int, plot: Path | None) -> None:
    bench = Bench(folder)
    systems = {name: SYSTEMS[name](bench) for name in names}
    speeds = medians({name: system.speed for name, system in systems.items()}, rounds)
    once = medians({name: system.speed_once for name, system in systems.items() if system.speed_once}, rounds)
    rows = [
        [
            name,
            system.f1,
            int(round(speeds[name], -3)),
            speeds[name] / speeds[REFERENCE],
            int(round(once[name], -3)) if name in once else None,
            system.training_seconds,
            system.model and system.model.stat().st_size / 1e6,
        ]
        for name, system in systems.items()
    ]
    print_table(
        "CoNLL-2000",
        ["System", "F1", "Tokens/s", "× CRFsuite", "Tokens/s, once", "Training, s", "Model, MB"],
        rows,
    )
    points = [
        (name.replace("`", ""), name.startswith("`"), speeds[name], system.f1)
        for name, system in systems.items()
        if system.f1 and "threads" not in name
    ]
    if plot:
        plots.accuracy_against_speed(plot, points)


def raw_text(folder: Path, rounds: int) -> None:
    """The built-in model on EWT's training text, ten times over, in paragraphs of ten sentences."""
    import chunkfst as package

    lines = corpus("english/ewt/train.conllu").read_text().split("\n")
    sentences = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    once = [" ".join(sentences[at : at + 10]) for at in range(0, len(sentences), 10)]
    texts, text, tokens, fresh = once * 10, folder / "text.txt", folder / "tokens.txt", folder / "fresh.txt"
    text.write_text("\n\n".join(texts))
    fresh.write_text("\n\n".join(once))
    split = conll(chunkfst("chunk", text, "--from", "text", "--to", "conll"))
    tokens.write_text("".join(" ".join(row[0] for row in rows) + "\n" for rows in split))
    count, model = sum(map(len, split)), package.Model.english()
    speeds: dict[str, Callable[[], float]] = {
        "Ready-made tokens, one thread": lambda: (
            count / command_seconds(tokens, "--from", "tokens", "--threads", 1)
        ),
        "Raw text, one thread": lambda: count / command_seconds(text, "--from", "text", "--threads", 1),
        "Raw text, one thread, not repeated": lambda: (
            count / 10 / command_seconds(fresh, "--from", "text", "--threads", 1)
        ),
        f"Raw text, {os.cpu_count()} threads": lambda: count / command_seconds(text, "--from", "text"),
        f"Python `chunk_batch`, {os.cpu_count()} threads": lambda: (
            count / seconds(lambda: model.chunk_batch(texts))
        ),
    }
    rows = [[name, int(round(speed, -3))] for name, speed in medians(speeds, rounds).items()]
    print_table("The built-in model, tagging and chunking", ["Input", "Tokens/s"], rows)


def main() -> None:
    parser = argparse.ArgumentParser("tools/run peers", description=__doc__)
    parser.add_argument(
        "only", nargs="*", help="parts of the names of the systems to measure, or `raw` for raw text"
    )
    parser.add_argument("--rounds", type=int, default=7, help="timings of each system; the median counts")
    parser.add_argument("--plot", type=Path, help="an SVG file for accuracy against speed")
    arguments = parser.parse_args()
    wanted = [name for name in [*SYSTEMS, "raw"] if any(part in name for part in arguments.only or [""])]
    with tempfile.TemporaryDirectory() as folder:
        if wanted != ["raw"]:
            names = [name for name in SYSTEMS if name in wanted or name == REFERENCE]
            given_tags(Path(folder), names, arguments.rounds, arguments.plot)
        if "raw" in wanted:
            raw_text(Path(folder), arguments.rounds)


if __name__ == "__main__":
    main()
