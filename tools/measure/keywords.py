"""Keywords beside YAKE's, and acronyms: how many are right, and how fast they are found."""

import gzip
import json
import re
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import yake
from nltk.stem import PorterStemmer

from measure.command import chunkfst, corpus, print_table
from measure.timing import process, timings

SETS = ["inspec-train.jsonl", "semeval2010.jsonl.gz", "kpcrowd.jsonl.gz"]
# YAKE is slow, so it is timed on this many of the papers.
TIMED_PAPERS = 3

stem = cache(PorterStemmer().stem)


def records(name: str) -> list[dict[str, Any]]:
    data = corpus(f"terms/{name}").read_bytes()
    return [
        json.loads(line) for line in (gzip.decompress(data) if name.endswith(".gz") else data).splitlines()
    ]


def found_in(name: str, command: str) -> dict[str, list[dict[str, Any]]]:
    """The records of `command`, by document."""
    found = defaultdict(list)
    output = chunkfst(command, corpus(f"terms/{name}"), "--id-field", "id", "--to", "jsonl")
    for record in map(json.loads, output.rstrip("\n").split("\n")):
        found[str(record["doc"])].append(record)
    return found


def f1(right: list[set[str]], found: list[set[str]]) -> float:
    both = sum(len(a & b) for a, b in zip(right, found, strict=True))
    return 200 * both / (sum(map(len, right)) + sum(map(len, found)))


def stems(phrases: list[str]) -> set[str]:
    return {" ".join(map(stem, re.findall(r"[^\W_]+", phrase.lower()))) for phrase in phrases}


def by_yake(text: str) -> list[str]:
    return [keyword for keyword, _ in yake.KeywordExtractor(n=3, top=10).extract_keywords(text)]


def keyword_scores(name: str) -> tuple[str, float, float]:
    documents, ours = records(name), found_in(name, "keywords")
    right = [stems(document["key_phrases"]) for document in documents]
    found = [stems([it["keyword"] for it in ours[document["id"]]]) for document in documents]
    return name, f1(right, found), f1(right, [stems(by_yake(document["text"])) for document in documents])


def acronym_score() -> float:
    documents, ours = records("ab3p.jsonl.gz"), found_in("ab3p.jsonl.gz", "acronyms")
    right = [{"|".join(pair) for pair in document["acronyms"]} for document in documents]
    found = [{f"{it['short']}|{it['long']}" for it in ours[str(document["id"])]} for document in documents]
    return f1(right, found)


def speed(folder: Path) -> None:
    papers = [record["text"] for record in records("semeval2010.jsonl.gz")]
    for number, paper in enumerate(papers):
        (folder / f"{number}.txt").write_text(paper, encoding="utf-8")
    words = [len(paper.split()) for paper in papers]

    def run_yake() -> int:
        for paper in papers[:TIMED_PAPERS]:
            by_yake(paper)
        return sum(words[:TIMED_PAPERS])

    commands = ["phrases", "keywords", "terms", "terms --details", "acronyms"]
    systems = {name: process(sum(words), *name.split(), folder, "--threads", 1) for name in commands}
    timed = timings({**systems, "YAKE": run_yake}, 5)
    rows = [
        (it, int(timed.rate(it)), timed.ratio("phrases", it), timed.ratio(it, "YAKE")) for it in timed.runs
    ]
    print_table("Speed on one thread", ["System", "Words/s", "Time, as of phrases", "× YAKE"], rows)


def main() -> None:
    print_table("F1 of the best ten keywords", ["Set", "chunkfst", "YAKE"], map(keyword_scores, SETS))
    print_table("F1 of acronyms", ["Set", "chunkfst"], [("ab3p", acronym_score())])
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))


if __name__ == "__main__":
    main()
