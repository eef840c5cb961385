"""Timing several systems side by side."""

import random
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from measure.command import BINARY

Work = Callable[[], int]
"""Does a job once, and returns how many tokens that was."""


def process(tokens: int, *arguments: object, program: str = BINARY) -> Work:
    """A whole process: loading, reading, decoding and writing."""

    def run() -> int:
        quiet = subprocess.DEVNULL
        subprocess.run([program, *map(str, arguments)], stdout=quiet, stderr=quiet, check=True)
        return tokens

    return run


def cost(*arguments: object) -> tuple[float, int]:
    """The seconds that one run takes, and its peak memory in MB."""
    # GNU time reports on its own child, whose memory does not start as a copy of this process's.
    command = ["time", "-f", "%e %M", BINARY, *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
    seconds, kilobytes = done.stderr.split()[-2:]
    return float(seconds), int(kilobytes) // 1000


@dataclass
class Timings:
    """For each system, its tokens a second in each round."""

    runs: dict[str, list[float]]

    def rate(self, name: str) -> float:
        return statistics.median(self.runs[name])

    def ratio(self, name: str, other: str) -> float:
        """How many times as fast one system is as another: the median over the rounds."""
        return statistics.median(a / b for a, b in zip(self.runs[name], self.runs[other], strict=True))


def timings(systems: Mapping[str, Work], rounds: int) -> Timings:
    """Each round times everything once, so that a busy spell slows all alike, and in a new order."""
    runs: dict[str, list[float]] = {name: [] for name in systems}
    chance = random.Random(0)
    for _ in range(rounds):
        for name in chance.sample(list(systems), len(systems)):
            start = time.perf_counter()
            runs[name].append(systems[name]() / (time.perf_counter() - start))
    return Timings(runs)
