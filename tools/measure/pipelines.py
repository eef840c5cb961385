"""Timing and scoring anything that has spaCy's interface: its own models, and `chunkfst.spacy.load()`."""

import json
from collections.abc import Callable, Iterable
from typing import Any

from spacy.tokens import Doc

from measure.command import corpus
from measure.genres import tag_class
from measure.layers import treebank
from measure.timing import Work

# As `chunkfst eval` merges them, for a corpus that has only people, organisations and places.
COARSE = {"PER": "PER", "PERSON": "PER", "ORG": "ORG", "ORGANIZATION": "ORG"} | dict.fromkeys(
    ["LOC", "LOCATION", "GPE", "FAC", "FACILITY"], "LOC"
)


def reading(nlp: Any, paragraphs: list[str], use: Callable[[Any], object] = len) -> Work:
    """The work of making a `Doc` of each paragraph, and giving it to `use`."""

    def run() -> int:
        for doc in nlp.pipe(paragraphs):
            use(doc)
        return sum(len(paragraph.split()) for paragraph in paragraphs)

    return run


def from_words(nlp: Any, sentences: list[list[str]]) -> Iterable[Any]:
    return list(nlp.pipe(Doc(nlp.vocab, words) for words in sentences))


def bare_chunks(nlp: Any, texts: list[str]) -> list[list[str]]:
    """The noun chunks of each text, less their leading determiners."""
    return [
        [(it[1:] if it[0].pos_ == "DET" and len(it) > 1 else it).text for it in doc.noun_chunks]
        for doc in nlp.pipe(texts)
    ]


def key_phrases_found(find: Callable[[list[str]], list[list[str]]]) -> float:
    """Of the key phrases that stand in every fourth abstract of Inspec, the percentage that `find` finds."""

    def plain(phrase: str) -> str:
        return " ".join(phrase.lower().split())

    records = list(map(json.loads, corpus("terms/inspec-train.jsonl").read_text().splitlines()[::4]))
    keys = found = 0
    for record, phrases in zip(records, find([record["text"] for record in records]), strict=True):
        marked = {plain(key) for key in record["key_phrases"] if plain(key) in plain(record["text"])}
        keys += len(marked)
        found += len(marked & set(map(plain, phrases)))
    return 100 * found / keys


def names(words: list[str], tags: list[str]) -> set[tuple[int, int, str]]:
    """The people, organisations and places that BIO `tags` mark, without a leading `the` or a final `'s`."""
    spans: list[tuple[int, int, str]] = []
    for at, tag in enumerate(tags):
        if tag.startswith("I") and spans and spans[-1][1:] == (at, tag[2:]):
            spans[-1] = (spans[-1][0], at + 1, tag[2:])
        elif tag != "O":
            spans.append((at, at + 1, tag[2:]))
    trimmed = {
        (
            start + (words[start].lower() == "the"),
            end - (words[end - 1] in ("'s", "’s")),
            COARSE[label.upper()],
        )
        for start, end, label in spans
        if label.upper() in COARSE
    }
    return {span for span in trimmed if span[0] < span[1]}


def names_f1(nlp: Any, name: str) -> float:
    blocks = corpus(f"names/{name}.conll").read_text(encoding="utf-8").strip().split("\n\n")
    gold = [[line.split("\t") for line in block.strip("\n").split("\n")] for block in blocks]
    sentences = [[row[0] for row in rows] for rows in gold]
    both = total = 0
    for words, rows, doc in zip(sentences, gold, from_words(nlp, sentences), strict=True):
        right = names(words, [row[-1] for row in rows])
        found = names(words, [f"{it.ent_iob_}-{it.ent_type_}" if it.ent_type_ else "O" for it in doc])
        both += len(right & found)
        total += len(right) + len(found)
    return 200 * both / total


def words_right(nlp: Any) -> float:
    """The percentage of EWT dev's gold words that get the right Penn tag, and the right lemma in any case."""
    gold = [rows for _, rows in treebank("english/ewt/dev.conllu")]
    docs = from_words(nlp, [[row[1] for row in rows] for rows in gold])
    verdicts = [
        tag_class(row[4]) == tag_class(token.tag_) and row[2].lower() == token.lemma_.lower()
        for rows, doc in zip(gold, docs, strict=True)
        for row, token in zip(rows, doc, strict=True)
    ]
    return 100 * sum(verdicts) / len(verdicts)
