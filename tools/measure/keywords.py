"""Keywords beside YAKE's, and acronyms: how many are right."""

import gzip
import json
import re
from collections import defaultdict
from functools import cache
from typing import Any

import yake
from nltk.stem import PorterStemmer

from measure.command import chunkfst, corpus, print_table

SETS = ["inspec-train.jsonl", "semeval2010.jsonl.gz", "kpcrowd.jsonl.gz"]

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


def score(name: str, found: list[list[str]]) -> float:
    """The F1 of the keywords that were found for each document of a set."""
    return f1([stems(document["key_phrases"]) for document in records(name)], list(map(stems, found)))


def our_score(name: str) -> float:
    found = found_in(name, "keywords")
    return score(name, [[it["keyword"] for it in found[document["id"]]] for document in records(name)])


def yake_score(name: str) -> float:
    return score(name, [by_yake(document["text"]) for document in records(name)])


def acronym_score() -> float:
    documents, ours = records("ab3p.jsonl.gz"), found_in("ab3p.jsonl.gz", "acronyms")
    right = [{"|".join(pair) for pair in document["acronyms"]} for document in documents]
    found = [{f"{it['short']}|{it['long']}" for it in ours[str(document["id"])]} for document in documents]
    return f1(right, found)


def main() -> None:
    rows = [(name, our_score(name), yake_score(name)) for name in SETS]
    print_table("F1 of the best ten keywords", ["Set", "chunkfst", "YAKE"], rows)
    print_table("F1 of acronyms", ["Set", "chunkfst"], [("ab3p", acronym_score())])


if __name__ == "__main__":
    main()
