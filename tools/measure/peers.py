"""The kinds of model beside CRFsuite, and the ways in and out beside each other, for docs/speed.md."""

import argparse
import subprocess
from pathlib import Path

import chunkfst as package
from measure import crf
from measure.command import BINARY, ROOT, chunkfst, corpus, print_table, scores
from measure.text import Text, prepare
from measure.timing import Work, process, timings

KINDS = ["perceptron", "network", "hmm", "integrated", "chunk-bigram"]
CRFSUITE = "CRFsuite"
ONE = ["--threads", "1"]


def rounded(rate: float) -> int:
    return int(round(rate, -3 if rate > 50_000 else -2))


def compiled(folder: Path, kind: str, program: str = BINARY) -> Path:
    """A model of CoNLL-2000, kept from run to run."""
    path = folder / f"{kind}{'' if program == BINARY else '-baseline'}.cfst"
    if not path.exists():
        options = ["--passes", "8"] if kind == "network" else []
        train = corpus("conll2000/train.txt")
        subprocess.run([program, "compile", kind, train, *options, "-o", path], check=True)
    return path


def given_tags(text: Text, folder: Path, rounds: int, baseline: str | None) -> None:
    systems: dict[str, Work] = {}
    f1: dict[str, float] = {}
    for kind, options in [(kind, []) for kind in KINDS] + [("perceptron", ["--retag"])]:
        name = " ".join([f"`{kind}`", *options])
        arguments = ["chunk", text.tagged, "--columns", "word,tag", "--to", "conll", *ONE, *options, "-m"]
        systems[name] = process(text.tokens, *arguments, compiled(folder, kind))
        f1[name] = scores(corpus("conll2000/test.txt"), "-m", compiled(folder, kind), *options)["f1"]
        if baseline and kind != "network":
            systems[f"{name}, baseline"] = process(
                text.tokens, *arguments, compiled(folder, kind, baseline), program=baseline
            )
    systems["`convert` alone"] = process(
        text.tokens, "convert", text.tagged, "--columns", "word,tag", "--to", "conll", *ONE
    )
    systems[CRFSUITE], f1[CRFSUITE] = crf.crfsuite(text, folder / "crfsuite.model")
    found = timings(systems, rounds)
    rows = [
        [
            name,
            f1.get(name),
            rounded(found.rate(name)),
            found.ratio(name, CRFSUITE),
            found.ratio(name, f"{name}, baseline") if f"{name}, baseline" in systems else None,
        ]
        for name in systems
        if not name.endswith("baseline")
    ]
    print_table("Tagged rows", ["System", "F1", "Tokens/s", "× CRFsuite", "× baseline"], rows)


def small_files(text: Text, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    for number in range(10_000):
        (folder / f"{number}.txt").write_text("\n\n".join(text.paragraphs[number::10_000]), encoding="utf-8")
    return folder


def raw_text(text: Text, folder: Path, rounds: int, baseline: str | None) -> None:
    def in_python() -> int:
        package.phrases(text.paragraphs, threads=1).to_pandas()
        return text.tokens

    files = small_files(text, folder / "files")
    page = folder / "page.html"
    page.write_text(
        "".join(f"<p>{line.replace('&', '&amp;').replace('<', '&lt;')}</p>\n" for line in text.paragraphs)
    )
    systems = {
        "`phrases`": process(text.tokens, "phrases", text.raw, *ONE),
        "`phrases`, from 10,000 files": process(text.tokens, "phrases", files, *ONE),
        "`phrases`, from HTML": process(text.tokens, "phrases", page, *ONE),
        "`phrases --to tsv`": process(text.tokens, "phrases", text.raw, "--to", "tsv", *ONE),
        "Python's `phrases(texts).to_pandas()`": in_python,
        "`terms --details`": process(text.tokens, "terms", "--details", text.raw, *ONE),
        "`chunk`": process(text.tokens, "chunk", text.raw, *ONE),
        "`convert` alone": process(text.tokens, "convert", text.raw, "--to", "brackets", *ONE),
    }
    if baseline:
        systems["`phrases`, baseline"] = process(text.tokens, "phrases", text.raw, *ONE, program=baseline)
    found = timings(systems, rounds)
    rows = [[name, found.ratio("`phrases`", name)] for name in systems]
    print_table("Raw text", ["System", "Time, as of `phrases`"], rows)


def main() -> None:
    parser = argparse.ArgumentParser("tools/run peers", description=__doc__)
    parser.add_argument("--only", choices=["raw", "tagged"])
    parser.add_argument("--rounds", type=int, default=3, help="timings of each system; the median counts")
    parser.add_argument("--baseline", help="another build of the command, to time in the same rounds")
    parser.add_argument(
        "--folder", type=Path, default=ROOT / "target/peers", help="where to keep text and models"
    )
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    text = prepare(arguments.folder, compiled(arguments.folder, "perceptron"))
    print(f"{text.tokens:,} tokens, by {chunkfst('--version').strip()}")
    if arguments.only != "tagged":
        raw_text(text, arguments.folder, arguments.rounds, arguments.baseline)
    if arguments.only != "raw":
        given_tags(text, arguments.folder, arguments.rounds, arguments.baseline)


if __name__ == "__main__":
    main()
