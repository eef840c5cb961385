"""Entities, trees, relations and searches: how right they are, and how fast beside spaCy."""

import argparse
import json
import os
import random
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import spacy
from spacy.matcher import PhraseMatcher

from chunkfst.spacy import load
from measure.command import BINARY, chunkfst, corpus, print_table, scores
from measure.text import WORDS, english
from measure.timing import Work, process, timings

ONE = ["--threads", "1"]
LIST_TERMS = 5000
LONG_LIST_TERMS = 1_000_000
# spaCy reads one paragraph in so many: with a model, and with just its tokenizer.
MODEL_SHARE, TOKENIZER_SHARE = 200, 5
PIPELINE = "chunkfst.spacy.load()"
PIPELINE_SHARE = 10


def records(*arguments: object) -> list[dict[str, Any]]:
    return [json.loads(line) for line in chunkfst(*arguments, "--to", "jsonl").rstrip("\n").split("\n")]


def treebank(name: str) -> list[tuple[str, list[list[str]]]]:
    """Each sentence's text, and the cells of its words."""
    found = []
    for block in corpus(name).read_text(encoding="utf-8").strip().split("\n\n"):
        lines = block.split("\n")
        text = next(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
        found.append((text, [line.split("\t") for line in lines if line.split("\t")[0].isdigit()]))
    return found


def arcs(words: list[tuple[str, int | None, str]], start: int) -> set[tuple[int, int, int | None, str]]:
    """Each word's place, that of its head, and its relation. Places do not count spaces."""
    starts = [start]
    for word, _, _ in words:
        starts.append(starts[-1] + len("".join(word.split())))
    return {
        (starts[at], starts[at + 1], None if head is None else starts[head], relation.split(":")[0])
        for at, (_, head, relation) in enumerate(words)
    }


def from_raw_text(folder: Path) -> list[tuple[str, float]]:
    """Scores on the text of EWT dev, with a sentence in each paragraph, which may be split further."""
    gold = treebank("english/ewt/dev.conllu")
    raw = folder / "ewt.txt"
    raw.write_text("\n".join(text for text, _ in gold), encoding="utf-8")
    right: set[object] = set()
    found: set[object] = set()
    for number, (_, words) in enumerate(gold):
        right |= arcs(
            [(it[1], int(it[6]) - 1 if it[6] != "0" else None, it[7]) for it in words], number << 20
        )
    start = 0
    for sentence in records("chunk", raw, "--from", "lines", "--parse"):
        start = start if sentence["sentence"] else int(sentence["doc"].rsplit(":", 1)[1]) - 1 << 20
        found |= arcs([(it["text"], it["head"], it["relation"]) for it in sentence["tokens"]], start)
        start += sum(len("".join(token["text"].split())) for token in sentence["tokens"])

    def triples(*arguments: object) -> Counter[tuple[str, ...]]:
        rows = [it for it in records("relations", *arguments) if it["subject"] and it["object"]]
        return Counter(
            (it["subject_head"], it["verb"], it["object_head"]) for it in rows if not it["preposition"]
        )

    given, parsed = triples(corpus("english/ewt/dev.conllu")), triples(raw, "--from", "lines")
    return [
        ("LAS from raw text, as an F1", 200 * len(right & found) / (len(right) + len(found))),
        (
            "subjects with objects in the gold trees that are found",
            100 * (given & parsed).total() / given.total(),
        ),
        ("those found that the gold trees have", 100 * (given & parsed).total() / parsed.total()),
    ]


def accuracy(folder: Path) -> None:
    names = [(name, scores(corpus(f"names/{name}.conll"))["f1"]) for name in ("world-news", "ewt-dev")]
    print_table("Entities", ["Set", "F1"], names)
    trees = [(name, scores(corpus(f"english/{name}"))) for name in ("ewt/dev.conllu", "gum/dev.conllu.gz")]
    rows = [(name, it["upos_accuracy"], it["uas"], it["las"]) for name, it in trees]
    print_table("Trees from gold words", ["Set", "Universal tags", "UAS", "LAS"], rows)
    print_table("EWT dev", ["Measure", "%"], from_raw_text(folder))


def by_spacy(nlp: Any, paragraphs: list[str], matcher: Any = len) -> Work:
    def run() -> int:
        for doc in nlp.pipe(paragraphs):
            matcher(doc)
        return sum(len(paragraph.split()) for paragraph in paragraphs)

    return run


def speed(folder: Path, model: str, rounds: int) -> None:
    paragraphs = english(WORDS)
    raw, listed = folder / "raw.txt", folder / "terms.txt"
    raw.write_text("\n\n".join(paragraphs), encoding="utf-8")
    terms = [it["term"] for it in records("terms", raw, "--top", LIST_TERMS)]
    listed.write_text("\n".join(terms), encoding="utf-8")
    blank = spacy.blank("en")
    matcher = PhraseMatcher(blank.vocab)
    matcher.add("TERM", list(blank.pipe(terms)))
    peers = {
        "all of spaCy": by_spacy(spacy.load(model), paragraphs[::MODEL_SHARE]),
        "its recogniser": by_spacy(spacy.load(model, enable=["ner"]), paragraphs[::MODEL_SHARE]),
        "its PhraseMatcher": by_spacy(blank, paragraphs[::TOKENIZER_SHARE], matcher),
    }
    jobs = {
        "phrases": "all of spaCy",
        "entities": "its recogniser",
        "chunk --lemmas --entities --parse --to conllu": "all of spaCy",
        "relations": "all of spaCy",
        "find --list LIST --exact": "its PhraseMatcher",
        "find --list LIST": "its PhraseMatcher",
    }
    words = sum(len(paragraph.split()) for paragraph in paragraphs)
    ours = {job: process(words, *job.replace("LIST", str(listed)).split(), raw, *ONE) for job in jobs}
    ours[PIPELINE] = by_spacy(load(), paragraphs[::PIPELINE_SHARE])
    jobs[PIPELINE] = "all of spaCy"
    timed = timings(ours | peers, rounds)
    rows = [
        (job, int(timed.rate(job)), timed.ratio("phrases", job), peer, timed.ratio(job, peer))
        for job, peer in jobs.items()
    ]
    print_table("Speed on one thread", ["Job", "Words/s", "Time, as of phrases", "Peer", "× peer"], rows)
    long_list(folder, paragraphs)


def long_list(folder: Path, paragraphs: list[str]) -> None:
    words = sorted({word for paragraph in paragraphs for word in paragraph.split() if word.isalpha()})
    chance = random.Random(0)
    with (folder / "long.txt").open("w", encoding="utf-8") as file:
        for _ in range(LONG_LIST_TERMS):
            print(*chance.sample(words, chance.randint(2, 3)), file=file)
    # GNU time reports on its own child, whose memory does not start as a copy of this process's.
    command = [BINARY, "find", "--list", str(folder / "long.txt"), "--from", "text", os.devnull]
    started = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    row = (time.perf_counter() - started, int(done.stderr.split()[-1]) // 1000)
    print_table("A list of a million terms", ["Seconds", "MB"], [row])


def main() -> None:
    parser = argparse.ArgumentParser("tools/run layers", description=__doc__)
    parser.add_argument(
        "--spacy", nargs="+", required=True, help="spaCy's models, of which the first is timed"
    )
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        accuracy(Path(folder))
        speed(Path(folder), arguments.spacy[0], arguments.rounds)


if __name__ == "__main__":
    main()
