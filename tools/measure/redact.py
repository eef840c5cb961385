"""What `redact` masks and how fast, beside Presidio."""

import argparse
import gzip
import json
import os
import re
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import tldextract
from presidio_analyzer import AnalyzerEngine
from presidio_analyzer.nlp_engine import SpacyNlpEngine

from measure.command import chunkfst, corpus, print_table
from measure.facts import share
from measure.text import WORDS, english
from measure.timing import process, timings

LABELS = ["PERSON", "EMAIL", "IBAN", "IP", "CARD", "ID", "PHONE", "ADDRESS"]
PRESIDIO_LABELS = [
    "PERSON",
    "EMAIL_ADDRESS",
    "IBAN_CODE",
    "IP_ADDRESS",
    "CREDIT_CARD",
    "US_SSN",
    "PHONE_NUMBER",
]
# Presidio is slow, so it is timed on one paragraph in so many.
PRESIDIO_SHARE = 300


def by_us(path: Path, *options: str) -> dict[int, set[int]]:
    """The places that are masked in each text."""
    chunkfst("redact", path, "--keep-going", "--key", "key.jsonl", *options)
    masked = defaultdict[int, set[int]](set)
    for row in map(json.loads, Path("key.jsonl").read_text(encoding="utf-8").splitlines()):
        masked[row["doc"] - 1].update(range(row["start"], row["end"]))
    return masked


def shares(texts: list[dict[str, Any]], masked: dict[int, set[int]]) -> list[object]:
    """The share of each label's spans that are wholly masked, and that of the words in no listed span."""
    whole, lost = defaultdict(list), []
    for number, record in enumerate(texts):
        text = record["text"]
        for start, end, label in record["private"]:
            whole[label].append(all(at in masked[number] for at in range(start, end) if text[at].isalnum()))
        listed = {at for start, end, _ in record["private"] + record["names"] for at in range(start, end)}
        lost += [
            word.start() in masked[number] for word in re.finditer(r"\w+", text) if word.start() not in listed
        ]
    return [*(share(whole[label]) if whole[label] else None for label in LABELS), share(lost)]


def accuracy(presidio: Any) -> None:
    rows = []
    for name in ["web-dev", "tickets"]:
        path = corpus(f"private/{name}.jsonl.gz")
        texts = [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]
        theirs = {
            number: {
                at
                for it in presidio.analyze(record["text"], "en", PRESIDIO_LABELS)
                for at in range(it.start, it.end)
            }
            for number, record in enumerate(texts)
        }
        systems = {
            "`redact`": by_us(path),
            "`--only PERSON`": by_us(path, "--only", "PERSON"),
            "Presidio": theirs,
        }
        rows += [[name, system, *shares(texts, masked)] for system, masked in systems.items()]
    print_table("Masked, %", ["Texts", "System", *LABELS, "Other words"], rows)


def speed(presidio: Any, rounds: int) -> None:
    paragraphs, raw = english(WORDS), Path("raw.txt")
    raw.write_text("\n\n".join(paragraphs), encoding="utf-8")

    def analyze() -> int:
        for paragraph in paragraphs[::PRESIDIO_SHARE]:
            presidio.analyze(paragraph, "en", PRESIDIO_LABELS)
        return sum(len(paragraph.split()) for paragraph in paragraphs[::PRESIDIO_SHARE])

    words = sum(len(paragraph.split()) for paragraph in paragraphs)
    works = {command: process(words, command, raw, "--threads", 1) for command in ["redact", "entities"]}
    timed = timings({**works, "Presidio": analyze}, rounds)
    rows = [[name, int(timed.rate(name)), timed.ratio("redact", name)] for name in timed.runs]
    print_table("Speed", ["System", "Words/s", "The lead of `redact`"], rows)


def main() -> None:
    parser = argparse.ArgumentParser("tools/run redact", description=__doc__)
    parser.add_argument("--spacy", nargs="+", required=True, help="spaCy's models, of which the last is used")
    parser.add_argument("--rounds", type=int, default=3, help="timings of each system; the median counts")
    arguments = parser.parse_args()
    # By default it fetches a list of domains.
    tldextract.extract = tldextract.TLDExtract(suffix_list_urls=(), cache_dir=None)
    engine = SpacyNlpEngine(models=[{"lang_code": "en", "model_name": arguments.spacy[-1]}])
    presidio = AnalyzerEngine(nlp_engine=engine)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        accuracy(presidio)
        speed(presidio, arguments.rounds)


if __name__ == "__main__":
    main()
