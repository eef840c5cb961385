"""How right entities, trees and relations are."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from measure.command import chunkfst, corpus, print_table, scores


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


def main() -> None:
    names = [(name, scores(corpus(f"names/{name}.conll"))["f1"]) for name in ("world-news", "ewt-dev")]
    print_table("Entities", ["Set", "F1"], names)
    trees = [(name, scores(corpus(f"english/{name}"))) for name in ("ewt/dev.conllu", "gum/dev.conllu.gz")]
    rows = [(name, it["upos_accuracy"], it["uas"], it["las"]) for name, it in trees]
    print_table("Trees from gold words", ["Set", "Universal tags", "UAS", "LAS"], rows)
    with tempfile.TemporaryDirectory() as folder:
        print_table("EWT dev", ["Measure", "%"], from_raw_text(Path(folder)))


if __name__ == "__main__":
    main()
