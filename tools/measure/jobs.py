"""Whole jobs beside their peers, in one run: the first table of docs/speed.md."""

import argparse
import gzip
import os
import random
import shutil
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import jieba
import spacy
from spacy.matcher import PhraseMatcher

import chunkfst as package
from chunkfst.spacy import load
from measure import keywords, pdf, pipelines
from measure.command import ROOT, corpus, print_table, scores
from measure.command import chunkfst as run
from measure.layers import records
from measure.text import WORDS, english
from measure.timing import Work, cost, process, timings

YAKE_RUST = str(ROOT / "target/release/yake-peer")
PAPERS = "semeval2010.jsonl.gz"
LIST_TERMS = 5000
LONG_LIST_TERMS = 1_000_000
# The peers are slow, so each reads one paragraph or paper in so many.
MODEL_SHARE, PIPELINE_SHARE, TOKENIZER_SHARE, YAKE_SHARE, YAKE_RUST_SHARE = 150, 10, 10, 40, 10


@dataclass
class Peer:
    name: str
    work: Work
    accuracy: float | None = None


@dataclass
class Job:
    command: str
    input: Path
    words: int
    accuracy: float | None = None
    peers: list[Peer] = field(default_factory=list)

    def arguments(self, threads: int, other_input: Path | None = None) -> list[object]:
        return [*self.command.split(), other_input or self.input, "--threads", threads]


def words_in(texts: list[str]) -> int:
    return sum(len(text.split()) for text in texts)


def our_bare_phrases(texts: list[str]) -> list[list[str]]:
    found: list[list[str]] = [[] for _ in texts]
    for row in package.phrases(texts, bare=True).to_pylist():
        found[row["doc"]].append(row["text"])
    return found


def jobs_of_spacy(raw: Path, paragraphs: list[str], models: list[str]) -> list[Job]:
    job = partial(Job, input=raw, words=words_in(paragraphs))
    ours, sample = load(), paragraphs[::MODEL_SHARE]
    phrases = job("phrases", accuracy=pipelines.key_phrases_found(our_bare_phrases))
    entities = job("entities", accuracy=scores(corpus("names/world-news.conll"))["f1"])
    layers = job("chunk --lemmas --entities --parse --to conllu", accuracy=pipelines.words_right(ours))

    def use_chunks(doc: Any) -> object:
        return list(doc.noun_chunks)

    for model in models:
        name = Path(model).name.split("-")[0]
        nlp = spacy.load(model, exclude=["ner", "lemmatizer"])
        accuracy = pipelines.key_phrases_found(partial(pipelines.bare_chunks, nlp))
        phrases.peers.append(
            Peer(f"`{name}`, `noun_chunks`", pipelines.reading(nlp, sample, use_chunks), accuracy)
        )
        nlp = spacy.load(model, enable=["ner"])
        accuracy = pipelines.names_f1(nlp, "world-news")
        entities.peers.append(Peer(f"`{name}`, `ner` alone", pipelines.reading(nlp, sample), accuracy))
        nlp = spacy.load(model)
        layers.peers.append(Peer(f"`{name}`", pipelines.reading(nlp, sample), pipelines.words_right(nlp)))
    layers.peers.append(
        Peer("our stand-in for it", pipelines.reading(load("en_core_web_sm"), paragraphs[::PIPELINE_SHARE]))
    )
    return [phrases, job("terms"), entities, layers]


def jobs_of_documents(raw: Path, paragraphs: list[str]) -> list[Job]:
    """Those that have no peer stand beside `relations`."""
    job = partial(Job, input=raw, words=words_in(paragraphs))
    splitter = spacy.blank("en")
    splitter.add_pipe("sentencizer")
    splitting = Peer("spaCy's `sentencizer`", pipelines.reading(splitter, paragraphs[::TOKENIZER_SHARE]))
    Path("spelling.rules").write_text('main = ("our" -> "or" / [a-z] _ " ") @ ("is" -> "iz" / _ "ation")')
    script = "s/([a-z])our /\\1or /g; s/isation/ization/g"
    sed = Peer("`sed -E`", process(words_in(paragraphs), "-E", script, raw, program="sed"))
    others = ["values", "redact", "relations", "entities --pronouns", "quotes", "collocations"]
    return [job("passages", peers=[splitting]), job("rewrite spelling.rules", peers=[sed]), *map(job, others)]


def jobs_of_languages(german_model: str, most_words: int) -> list[Job]:
    """Chinese is counted in characters."""

    def text_of(code: str, most_characters: int) -> list[str]:
        whole = gzip.decompress(corpus(f"languages/{code}/text.txt.gz").read_bytes()).decode()
        paragraphs = whole[-most_characters:].split("\n")[1:]
        Path(f"{code}.txt").write_text("\n\n".join(paragraphs), encoding="utf-8")
        return paragraphs

    german, chinese = text_of("de", 7 * most_words), text_of("zh", most_words)
    jieba.initialize()

    def cut() -> int:
        return sum(len(word) for text in chinese[::TOKENIZER_SHARE] for word in jieba.cut(text))

    peer = Peer("`de_core_news_sm`", pipelines.reading(spacy.load(german_model), german[::MODEL_SHARE]))
    return [
        Job(
            "chunk --language de --lemmas --entities --parse --to conllu",
            Path("de.txt"),
            words_in(german),
            None,
            [peer],
        ),
        Job(
            "convert --language zh --to conll",
            Path("zh.txt"),
            sum(map(len, chinese)),
            None,
            [Peer("`jieba`", cut)],
        ),
    ]


def keywords_job() -> Job:
    papers = [record["text"] for record in keywords.records(PAPERS)]
    os.mkdir("papers")
    files = [Path(f"papers/{number}.txt") for number in range(len(papers))]
    for file, paper in zip(files, papers, strict=True):
        file.write_text(paper, encoding="utf-8")

    def yake() -> int:
        for paper in papers[::YAKE_SHARE]:
            keywords.by_yake(paper)
        return words_in(papers[::YAKE_SHARE])

    lines = subprocess.run([YAKE_RUST, *files], capture_output=True, check=True).stdout.decode().split("\n")
    in_rust = process(words_in(papers[::YAKE_RUST_SHARE]), *files[::YAKE_RUST_SHARE], program=YAKE_RUST)
    peers = [
        Peer("YAKE", yake, keywords.yake_score(PAPERS)),
        Peer("`yake-rust`", in_rust, keywords.score(PAPERS, [line.split("\t") for line in lines[:-1]])),
    ]
    return Job("keywords", Path("papers"), words_in(papers), keywords.our_score(PAPERS), peers)


def list_jobs(raw: Path, paragraphs: list[str]) -> list[Job]:
    terms = [it["term"] for it in records("terms", raw, "--top", LIST_TERMS)]
    Path("terms.txt").write_text("\n".join(terms), encoding="utf-8")
    blank, words = spacy.blank("en"), words_in(paragraphs)
    matcher = PhraseMatcher(blank.vocab)
    matcher.add("TERM", list(blank.pipe(terms)))
    peers = [
        Peer(
            "`PhraseMatcher` and its tokenizer",
            pipelines.reading(blank, paragraphs[::TOKENIZER_SHARE], matcher),
        ),
        # Counting keeps ripgrep from stopping at the first match, as it does when its output is thrown away.
        Peer("`rg -Fwf`", process(words, "-j1", "--count-matches", "-Fwf", "terms.txt", raw, program="rg")),
    ]
    return [
        Job("find --list terms.txt --exact", raw, words, peers=peers),
        Job("find --list terms.txt", raw, words),
    ]


def pdf_job() -> Job:
    os.mkdir("pdfs")
    files = [Path(shutil.copy(file, "pdfs")) for file in sorted(corpus("documents").glob("*.pdf"))]
    words = words_in([run("convert", "pdfs", "--to", "text")])

    def pdftotext() -> int:
        return max(process(words, file, "-", program="pdftotext")() for file in files)

    accuracy = statistics.mean(map(pdf.share_found, files))
    return Job(
        "phrases --language en --from pdf",
        Path("pdfs"),
        words,
        accuracy,
        [Peer("`pdftotext`, text alone", pdftotext)],
    )


@cache
def tenfold(original: Path) -> Path:
    copy = Path(f"ten-{original.name}")
    if original.is_file():
        copy.write_bytes((original.read_bytes() + b"\n\n") * 10)
    else:
        for number in range(10):
            shutil.copytree(original, copy / str(number))
    return copy


def table(jobs: list[Job], rounds: int, scales: bool) -> None:
    sentence = Path("sentence.txt")
    sentence.write_text("Siemens hired Maria Lopez in Madrid.")
    works = {peer.name: peer.work for job in jobs for peer in job.peers}
    starts = {"chunk": process(1, "chunk", sentence)}
    for job in jobs:
        works[job.command] = process(job.words, *job.arguments(1))
        works[f"{job.command}, two"] = process(job.words, *job.arguments(2))
        starts[job.command] = process(1, *job.command.removesuffix("--from pdf").split(), sentence)
    timed, started = timings(works, rounds), timings(starts, 21)
    rows: list[list[object]] = []
    for job in jobs:
        name, two = job.command, f"{job.command}, two"
        seconds, megabytes = cost(*job.arguments(2))
        rows.append(
            [f"**`{name}`**", job.accuracy, int(timed.rate(name)), None, round(1000 / started.rate(name))]
        )
        rows[-1] += [timed.ratio(two, name), megabytes]
        if scales:
            ten = cost(*job.arguments(2, tenfold(job.input)))
            rows[-1].append(f"{ten[0] / seconds:.1f}, {ten[1]}")
        rows += [
            [it.name, it.accuracy, int(timed.rate(it.name)), timed.ratio(name, it.name)] for it in job.peers
        ]
    header = [
        "System",
        "Accuracy",
        "Words/s",
        "Our lead",
        "Start, ms",
        "Two threads",
        "MB",
        "Tenfold: time, MB",
    ]
    print_table("Whole jobs", header, rows)
    print(f"\n`chunk` starts in {1000 / started.rate('chunk'):.0f} ms.")


def long_list(paragraphs: list[str]) -> None:
    words = sorted({word for paragraph in paragraphs for word in paragraph.split() if word.isalpha()})
    chance = random.Random(0)
    with open("long.txt", "w", encoding="utf-8") as file:
        for _ in range(LONG_LIST_TERMS):
            print(*chance.sample(words, chance.randint(2, 3)), file=file)
    row = cost("find", "--list", "long.txt", "--from", "text", os.devnull)
    print_table("A list of a million terms", ["Seconds", "MB"], [row])


def main() -> None:
    parser = argparse.ArgumentParser("tools/run jobs", description=__doc__)
    parser.add_argument(
        "--spacy", nargs="+", required=True, help="the names or the folders of spaCy's models"
    )
    parser.add_argument("--rounds", type=int, default=5, help="timings of each system; the median counts")
    parser.add_argument("--german", required=True, help="the name or the folder of spaCy's German model")
    parser.add_argument("--words", type=int, default=WORDS, help="the length of the text")
    parser.add_argument("--tenfold", action="store_true", help="also run each job on ten copies of its input")
    arguments = parser.parse_args()
    paragraphs, raw = english(arguments.words), Path("raw.txt")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        raw.write_text("\n\n".join(paragraphs), encoding="utf-8")
        jobs = jobs_of_spacy(raw, paragraphs, arguments.spacy)
        jobs += [keywords_job(), *list_jobs(raw, paragraphs), pdf_job(), *jobs_of_documents(raw, paragraphs)]
        table(
            [*jobs, *jobs_of_languages(arguments.german, arguments.words)],
            arguments.rounds,
            arguments.tenfold,
        )
        long_list(paragraphs)


if __name__ == "__main__":
    main()
