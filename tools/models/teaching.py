"""What the teachers share: training a head on frozen vectors, and labelling text in steps that resume."""

import fcntl
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import torch

IGNORED = -100
PASSES = 4
BATCH_WORDS = 400
LEARNING_RATE = 2e-3

# A word, and then its labels.
Row = tuple[str, ...]


def of_one_length(vectors: list[torch.Tensor], order: list[int]) -> Iterator[list[int]]:
    """Batches of the sentences in `order`."""
    by_length = defaultdict(list)
    for index in order:
        by_length[len(vectors[index])].append(index)
    for length, indices in by_length.items():
        size = max(1, BATCH_WORDS // length)
        yield from (indices[start : start + size] for start in range(0, len(indices), size))


def cross_entropy(scores: list[torch.Tensor], right: torch.Tensor) -> torch.Tensor:
    """The loss summed over words and columns. `right` has a row for each word."""
    pairs = zip(scores, right.T, strict=True)
    return sum(torch.nn.functional.cross_entropy(*pair, reduction="sum") for pair in pairs)


def learn(
    head: torch.nn.Module,
    vectors: list[torch.Tensor],
    sentences: list[int],
    loss_of: Callable[[list[int]], torch.Tensor],
) -> None:
    """Trains `head` on `sentences`, which are places in `vectors`."""
    chance = random.Random(0)
    optimizer = torch.optim.AdamW(head.parameters(), betas=(0.9, 0.98), fused=True)
    words = sum(len(vectors[index]) for index in sentences)
    for done in range(PASSES):
        steps = list(of_one_length(vectors, chance.sample(sentences, len(sentences))))
        chance.shuffle(steps)
        total = 0.0
        for step, batch in enumerate(steps):
            loss = loss_of(batch)
            torch.autograd.backward(loss / BATCH_WORDS)
            torch.nn.utils.clip_grad_norm_(head.parameters(), 1.0)
            share = (done + (step + 1) / len(steps)) / PASSES
            optimizer.param_groups[0]["lr"] = LEARNING_RATE * min(share / 0.03, 1.001 - share)
            optimizer.step()
            optimizer.zero_grad()
            total += loss.item()
        print(f"pass {done + 1} of {PASSES}, loss {total / words:.3f}", flush=True)


def save(state: object, path: Path) -> None:
    torch.save(state, path.with_suffix(".part"))
    path.with_suffix(".part").replace(path)


def likeliest(scores: torch.Tensor, names: list[str]) -> list[str]:
    """For each word its likely names and their probabilities, such as `NN 0.91 JJ 0.08`."""
    best = scores.softmax(-1).topk(3)
    cells = []
    for chances, numbers in zip(best.values.tolist(), best.indices.tolist(), strict=True):
        pairs = zip(chances, numbers, strict=True)
        cells.append(" ".join(f"{names[number]} {chance:.3f}" for chance, number in pairs if chance > 0.01))
    return cells


def write_rows(sentences: list[list[Row]], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    blocks = ["\n".join(map("\t".join, rows)) + "\n\n" for rows in sentences]
    # The student reads every file of the folder but the hidden ones.
    partial = path.with_name(f".{path.name}")
    partial.write_text("".join(blocks), encoding="utf-8")
    partial.replace(path)


def make_once(output: Path, source: Path, make: Callable[[], None]) -> None:
    """Calls `make`, unless `output` is there or another process is making it from `source`."""
    with source.open() as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        if not output.exists():
            make()
            print(f"made {output}", flush=True)


def label_shard(shard: Path, rows_of: Callable[[list[list[str]]], list[list[Row]]]) -> None:
    """Labels a file of `text/` into `labelled/`. It has a sentence on each line, with tabs between words."""
    output = shard.parent.parent / "labelled" / f"{shard.stem}.tsv"

    def make() -> None:
        lines = shard.read_text(encoding="utf-8").rstrip("\n").split("\n")
        write_rows(rows_of([line.split("\t") for line in lines]), output)

    make_once(output, shard, make)
