"""How right values, stances, quotations, pronouns and collocations are."""

import gzip
import json
import re
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measure.command import chunkfst, corpus, print_table
from measure.layers import records, treebank

Record = dict[str, Any]

THIRD_PERSON = re.compile("(?i)he|she|they|his|hers|its|theirs?|(him|her|it)(self)?|them(selves)?")


def with_rows(name: str, *command: object) -> list[tuple[Record, list[Record]]]:
    """Each record of a corpus, with the rows that `command` finds in its text."""
    found = defaultdict(list)
    for row in records(*command, corpus(name)):
        found[int(row["doc"].rsplit(":", 1)[1])].append(row)
    with gzip.open(corpus(name), "rt", encoding="utf-8") as lines:
        return [(json.loads(line), found[number]) for number, line in enumerate(lines, 1)]


def share(verdicts: list[bool]) -> float:
    return 100 * sum(verdicts) / len(verdicts)


def overlapping(rows: list[Record], start: int, end: int) -> list[Record]:
    return [row for row in rows if row["start"] < end and start < row["end"]]


def dates(name: str) -> list[object]:
    found, right = [], []
    for story, rows in with_rows(
        f"events/{name}.jsonl.gz", "values", "--date-field", "date", "--only", "DATE"
    ):
        for start, end, value in story["dates"]:
            verdicts = [row["value"] == value for row in overlapping(rows, start, end) if row["value"]]
            found.append(any(verdicts))
            right += verdicts
    return [f"dates of {name}", share(found), share(right)]


def amounts() -> list[object]:
    found = []
    for case, rows in with_rows("events/amounts.jsonl.gz", "values"):
        numbers = [row["number"] for row in rows if row["number"] is not None]
        found += [
            any(abs(it - value) < 1e-6 * max(1, abs(value)) for it in numbers) for value in case["values"]
        ]
    return ["amounts", share(found), None]


def stances() -> list[list[object]]:
    happened = defaultdict(list)
    for story, rows in with_rows("events/timebank.jsonl.gz", "relations"):
        for start, end, kind in story["acts"]:
            if own := overlapping(rows, start, end):
                happened[kind].append(any(row["stance"] == "fact" and not row["negated"] for row in own))
    return [[f"verbs marked `{kind}` that read as facts", share(it), None] for kind, it in happened.items()]


def quotations() -> list[object]:
    found = []
    for story, rows in with_rows("events/polnear-dev.jsonl.gz", "quotes"):
        for gold in story["quotes"]:
            (first, last), (start, end) = gold["speaker"], gold["quote"]
            own = [
                row for row in rows if 2 * (min(end, row["end"]) - max(start, row["start"])) >= end - start
            ]
            found.append(any(row["speaker_start"] < last and first < row["speaker_end"] for row in own))
    return ["quotations with their speaker", share(found), None]


@dataclass
class Chains:
    """A document's text, and the innermost chain of coreference of each word, by where the word ends."""

    text: str = ""
    chain_at: dict[int, str] = field(default_factory=dict)
    pronouns: list[str] = field(default_factory=list)
    named: set[str] = field(default_factory=set)

    def add(self, words: list[list[str]], glued: set[str]) -> None:
        opened: list[list[str]] = []
        innermost = {}
        for word in words:
            marks = re.search(r"Entity=([^|]*)", word[9])
            brackets = re.findall(r"\(([^()]*)(\)?)|(\d+)\)", marks[1] if marks else "")
            opened += [start.split("-")[:2] for start, _, _ in brackets if start]
            self.text += word[1]
            if opened:
                innermost[word[0]] = opened[-1]
                self.chain_at[len(self.text)] = opened[-1][0]
                self.pronouns += [opened[-1][0]] if THIRD_PERSON.fullmatch(word[1]) else []
            del opened[len(opened) - sum(bool(end or closed) for _, end, closed in brackets) :]
            self.text += "" if "SpaceAfter=No" in word[9] or word[0] in glued else " "
        for word in words:
            own = innermost.get(word[0])
            is_name = word[3] == "PROPN" and own != innermost.get(word[6])
            if own and is_name and own[1] in ("person", "organization", "place"):
                self.named.add(own[0])


def chains() -> list[Chains]:
    documents = []
    text = gzip.decompress(corpus("english/coreference/gum-dev.conllu.gz").read_bytes()).decode()
    for block in text.strip().split("\n\n"):
        if "# newdoc" in block:
            documents.append(Chains())
        elif "# newpar\n" in block:
            documents[-1].text += "\n\n"
        rows = [line.split("\t") for line in block.split("\n") if not line.startswith("#")]
        glued = {row[0].split("-")[0] for row in rows if "-" in row[0]}
        documents[-1].add([row for row in rows if row[0].isdigit()], glued)
    return documents


def pronouns(file: Path) -> list[object]:
    right, found, wanted = [], 0, 0
    for document in chains():
        file.write_text(document.text, encoding="utf-8")
        lines = chunkfst("entities", "--pronouns", "--from", "text", "--to", "jsonl", file).splitlines()
        rows = [(row, document.chain_at.get(row["end"])) for row in map(json.loads, lines)]
        names = {
            (row["name"], chain) for row, chain in rows if chain and not THIRD_PERSON.fullmatch(row["text"])
        }
        for row, chain in rows:
            if THIRD_PERSON.fullmatch(row["text"]):
                right.append((row["name"], chain) in names)
                found += right[-1] and chain in document.named
        wanted += sum(chain in document.named for chain in document.pronouns)
    return ["pronouns of GUM dev", 100 * found / wanted, share(right)]


def pairs(*arguments: object) -> Counter[tuple[str, ...]]:
    found = Counter[tuple[str, ...]]()
    for row in records("collocations", "--top", 0, "--min-count", 1, *arguments):
        found[row["head"].lower(), row["relation"], row["dependent"].lower()] += row["count"]
    return found


def collocations(file: Path) -> list[list[object]]:
    name, model = "english/ewt/dev.conllu", file.with_name("integrated.cfst")
    gold = pairs(corpus(name))
    file.write_text("\n".join(text for text, _ in treebank(name)), encoding="utf-8")
    chunkfst("compile", "integrated", corpus("conll2000/train.txt"), "-o", model)
    rows: list[list[object]] = []
    for source, options in [("trees", []), ("`integrated`", ["-m", model])]:
        ours = pairs(file, "--from", "lines", *options)
        both = (ours & gold).total()
        rows.append(
            [f"pairs of EWT dev, from {source}", 100 * both / gold.total(), 100 * both / ours.total()]
        )
    return rows


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "text.txt")
        rows = [dates("timebank"), dates("aquaint"), amounts(), *stances(), quotations(), pronouns(file)]
        print_table("Facts", ["What", "Found, %", "Right, %"], rows + collocations(file))


if __name__ == "__main__":
    main()
