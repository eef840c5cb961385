"""Trains a model on each treebank under `ud/`, and prints the table of docs/languages.md."""

import gzip
import json
import tempfile
import time
from difflib import SequenceMatcher
from itertools import accumulate
from pathlib import Path

from measure.command import Rows, chunkfst, conll, corpus, print_table, scores
from measure.text import english
from measure.timing import Work, process, timings

# The treebanks have no paragraphs, so the raw text has a break after this many sentences.
PARAGRAPH = 10
ROUNDS = 21


def words_of(conllu: str) -> list[Rows]:
    blocks = (block.split("\n") for block in conllu.strip().split("\n\n"))
    return [[line.split("\t") for line in block if line.split("\t")[0].isdigit()] for block in blocks]


def texts_of(conllu: str) -> list[str]:
    lines = conllu.split("\n")
    return [line.removeprefix("# text = ").strip() for line in lines if line.startswith("# text = ")]


def in_paragraphs(texts: list[str]) -> list[str]:
    return [" ".join(texts[at : at + PARAGRAPH]) for at in range(0, len(texts), PARAGRAPH)]


def speed(treebank: Path, model: Path, folder: Path) -> float:
    """Tokens a second on all the treebank's text, over the built-in model's on as many words of English."""

    def chunking(paragraphs: list[str], path: Path, *options: object) -> Work:
        path.write_text("\n\n".join(paragraphs), encoding="utf-8")
        tokens = sum(map(len, conll(chunkfst("chunk", path, *options, "--to", "conll"))))
        return process(tokens, "chunk", path, *options, "--threads", "1")

    splits = (gzip.decompress(path.read_bytes()).decode() for path in sorted(treebank.glob("*.conllu.gz")))
    texts = list(dict.fromkeys(text for split in splits for text in texts_of(split)))
    words = sum(len(text.split()) for text in texts)
    systems = {
        "own": chunking(in_paragraphs(texts), folder / "own.txt", "-m", model),
        "English": chunking(english(words), folder / "english.txt"),
    }
    return timings(systems, ROUNDS).ratio("own", "English")


def raw_scores(source: str, model: Path, folder: Path) -> list[float]:
    """The F1 of words, aligned in lower case, and of sentence ends."""
    texts = texts_of(source)
    starts = range(0, len(texts), PARAGRAPH)
    (folder / "raw").write_text("\n".join(in_paragraphs(texts)))
    printed = chunkfst("chunk", folder / "raw", "--from", "lines", "-m", model, "--to", "jsonl")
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


def measure(treebank: Path, folder: Path) -> list[object]:
    model = folder / "model.cfst"
    dev = treebank / "dev.conllu.gz"
    started = time.perf_counter()
    chunkfst("compile", "language", treebank / "train.conllu.gz", "-o", model)
    seconds = round(time.perf_counter() - started)
    source = gzip.decompress(dev.read_bytes()).decode()
    found = words_of(chunkfst("chunk", dev, "-m", model, "--retag", "--upos", "--lemmas", "--to", "conllu"))
    pairs = [pair for both in zip(words_of(source), found, strict=True) for pair in zip(*both, strict=True)]
    tags, lemmas = (
        100 * sum(gold[column] == ours[column] for gold, ours in pairs) / len(pairs) for column in (3, 2)
    )
    chunks = scores(dev, "-m", model, "--retag", "--upos", "--derive-chunks")["f1"]
    raw = raw_scores(source, model, folder)
    return [treebank.name, seconds, tags, lemmas, chunks, *raw, speed(treebank, model, folder)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        header = [
            "Treebank",
            "Training, s",
            "Tags",
            "Lemmas",
            "Chunk F1",
            "Word F1",
            "Sentence F1",
            "× English",
        ]
        print_table(
            "Languages", header, (measure(path, Path(temporary)) for path in sorted(corpus("ud").iterdir()))
        )
