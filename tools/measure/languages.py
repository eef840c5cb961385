"""Scores the built-in model of each language, and prints the table of docs/languages.md."""

import gzip
import json
import tempfile
from difflib import SequenceMatcher
from itertools import accumulate
from pathlib import Path

from measure.command import Rows, chunkfst, corpus, print_table, scores

# The treebanks have no paragraphs, so the raw text has a break after this many sentences.
PARAGRAPH = 10


def words_of(conllu: str) -> list[Rows]:
    blocks = (block.split("\n") for block in conllu.strip().split("\n\n"))
    return [[line.split("\t") for line in block if line.split("\t")[0].isdigit()] for block in blocks]


def texts_of(conllu: str) -> list[str]:
    lines = conllu.split("\n")
    return [line.removeprefix("# text = ").strip() for line in lines if line.startswith("# text = ")]


def in_paragraphs(texts: list[str]) -> list[str]:
    return [" ".join(texts[at : at + PARAGRAPH]) for at in range(0, len(texts), PARAGRAPH)]


def raw_scores(source: str, code: str, folder: Path) -> list[float]:
    """The F1 of words, aligned in lower case, and of sentence ends."""
    texts = texts_of(source)
    starts = range(0, len(texts), PARAGRAPH)
    (folder / "raw").write_text("\n".join(in_paragraphs(texts)))
    printed = chunkfst("chunk", folder / "raw", "--from", "lines", "--language", code, "--to", "jsonl")
    found: dict[str, list[list[dict[str, str]]]] = {}
    for sentence in map(json.loads, printed.strip().split("\n")):
        found.setdefault(sentence["doc"], []).append(sentence["tokens"])
    gold = words_of(source)
    matched = words = right_ends = ends = 0
    for at, sentences in zip(starts, found.values(), strict=True):
        theirs = [row[1].lower() for rows in gold[at : at + PARAGRAPH] for row in rows]
        ours = [token["text"].lower() for tokens in sentences for token in tokens]
        matched += sum(
            block.size for block in SequenceMatcher(None, theirs, ours, False).get_matching_blocks()
        )
        words += len(theirs) + len(ours)
        gold_ends = {end - 1 for end in accumulate(len(text) + 1 for text in texts[at : at + PARAGRAPH])}
        right_ends += len(gold_ends & {int(tokens[-1]["end"]) for tokens in sentences})
        ends += len(gold_ends) + len(sentences)
    return [200 * matched / words, 200 * right_ends / ends]


def measure(folder: Path, temporary: Path) -> list[object]:
    options = ["--language", folder.name]
    dev, names = folder / "dev.conllu.gz", folder / "names-dev.conll.gz"
    source = gzip.decompress(dev.read_bytes()).decode()
    found = words_of(chunkfst("chunk", dev, *options, "--retag", "--upos", "--lemmas", "--to", "conllu"))
    pairs = [pair for both in zip(words_of(source), found, strict=True) for pair in zip(*both, strict=True)]
    # Dutch marks the parts of a compound in its lemma, which the model does not.
    lemmas = 100 * sum(gold[2].replace("_", "") == ours[2] for gold, ours in pairs) / len(pairs)
    own = scores(dev, *options, "--retag")
    entities = scores(names, *options)["f1"] if names.exists() else None
    layers = [own["upos_accuracy"], own.get("feature_accuracy"), lemmas, own["las"], entities]
    return [
        folder.name,
        *layers,
        *raw_scores(source, folder.name, temporary),
        told(source, folder.name, temporary),
    ]


def told(source: str, code: str, folder: Path) -> float:
    """The percentage of documents of three sentences that are taken for their own language."""
    texts = texts_of(source)
    (folder / "short").write_text(
        "\n".join(" ".join(texts[at : at + 3]) for at in range(0, len(texts) - 2, 3))
    )
    rows = chunkfst("documents", folder / "short", "--from", "lines", "--to", "jsonl").strip().split("\n")
    return 100 * sum(json.loads(row)["language"] == code for row in rows) / len(rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        header = ["Language", "Tags", "Features", "Lemmas", "LAS", "Names", "Words", "Sentences", "Told"]
        folders = sorted(corpus("languages").iterdir())
        print_table("Languages", header, (measure(folder, Path(temporary)) for folder in folders))
