"""Timing several systems side by side."""

import statistics
import subprocess
import time
from collections.abc import Callable, Mapping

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


def rates(systems: Mapping[str, Work], rounds: int) -> dict[str, float]:
    """Median tokens a second. Each round times everything once, so that a busy spell slows all alike."""
    runs: dict[str, list[float]] = {name: [] for name in systems}
    for _ in range(rounds):
        for name, work in systems.items():
            start = time.perf_counter()
            runs[name].append(work() / (time.perf_counter() - start))
    return {name: statistics.median(speeds) for name, speeds in runs.items()}
