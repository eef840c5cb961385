"""How long each job takes from Python, beside the command, on many short texts and on one long one."""

import argparse
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import chunkfst
from measure.command import print_table
from measure.text import english
from measure.timing import Work, process, timings

JOBS = [
    "phrases",
    "terms",
    "keywords",
    "entities",
    "relations",
    "quotes",
    "values",
    "collocations",
    "redact",
    "passages",
]


def call(job: Any, texts: list[str]) -> int:
    job(texts, threads=1)
    return 1


def main() -> None:
    parser = argparse.ArgumentParser("tools/run interfaces", description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="timings of each system; the median counts")
    parser.add_argument("--words", type=int, default=300_000, help="the length of the text")
    arguments = parser.parse_args()
    short = [" ".join(paragraph.split()) for paragraph in english(arguments.words)]
    shapes = {"lines": short, "text": ["\n\n".join(short)]}
    works: dict[str, Work] = {}
    with tempfile.TemporaryDirectory() as folder:
        for shape, texts in shapes.items():
            file = Path(folder, shape)
            file.write_text("\n".join(texts), encoding="utf-8")
            for job in JOBS:
                options = ["--from", shape, "--keep-going", "--threads", 1]
                works[f"{job} {shape}"] = process(1, job, file, *options)
                works[f"{job} {shape} from Python"] = partial(call, getattr(chunkfst, job), texts)
        timed = timings(works, arguments.rounds)
    rows = [
        [f"`{job}`", *(timed.ratio(f"{job} {shape}", f"{job} {shape} from Python") for shape in shapes)]
        for job in JOBS
    ]
    print_table("Python's time over the command's", ["Job", "Short texts", "One text"], rows)


if __name__ == "__main__":
    main()
