"""Reruns the papers' experiments on our corpora, and prints the tables of docs/papers.md."""

import argparse
import json
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import plots
from measure.command import BINARY, chunkfst, conll, corpus, print_table, scores, write_conll

TENTHS = range(1, 11)


class Lab:
    """A folder for models, and another, if any, for plots."""

    def __init__(self, folder: Path, plot_folder: Path | None) -> None:
        self.folder, self.plot_folder = folder, plot_folder

    def compile(self, *arguments: object) -> Path:
        chunkfst("compile", *arguments, "-o", self.folder / "model.cfst")
        return self.folder / "model.cfst"

    def part(self, train: Path, tenths: int) -> tuple[Path, float]:
        """The first tenths of a corpus, and its size in thousands of words."""
        sentences = conll(chunkfst("convert", train, "--to", "conll"))
        kept = sentences[: len(sentences) * tenths // 10]
        return write_conll(self.folder / "part.conll", kept), sum(map(len, kept)) / 1000

    def plot(
        self, name: str, x_label: str, y_label: str, lines: dict[str, list[tuple[float, float]]]
    ) -> None:
        if self.plot_folder:
            plots.curves(self.plot_folder / name, x_label, y_label, lines)

    def map_tags(self, votes: str) -> tuple[Path, list[str]]:
        """SUSANNE's tags mapped to Brown's, and `unique / multiple / none` after each step."""
        path = self.folder / f"{votes}.map"
        command = [BINARY, "map-tags", str(corpus("susanne/train")), "--target", str(corpus("brown"))]
        report = subprocess.run(
            [*command, "--votes", votes, "-o", path], capture_output=True, text=True, check=True
        )
        steps = re.findall(r"(\d+) unique, (\d+) multiple, (\d+) unmatched", report.stderr)
        return path, [" / ".join(step) for step in steps]


def info(model: Path) -> dict[str, Any]:
    return dict(json.loads(chunkfst("info", "-m", model, "--json")))


def pick(found: dict[str, Any], *names: str) -> list[Any]:
    return [found[name] for name in names]


def pla(lab: Lab) -> None:
    train, test = corpus("wsj-sample/train"), corpus("wsj-sample/test")
    table_2 = {
        "BIG-BIG": ("joint", "96.8 / 94.6 / 93.6"),
        "LEX": ("lexical", "94.3 / 90.8 / 91.3"),
        "BIG": ("bigram", "96.9 / 94.9 / 94.1"),
        "IDEAL": ("joint", "100 / 95.5 / 94.7"),
    }

    def run(name: str, source: Path, dictionary: bool) -> dict[str, Any]:
        options = ["--tagger", table_2[name][0], *(["--dictionary", train, test] if dictionary else [])]
        return scores(
            test, "-m", lab.compile("integrated", source, *options), *["--retag"] * (name != "IDEAL")
        )

    rows = [
        [name, paper, *pick(run(name, train, True), "tag_accuracy", "precision", "recall", "f1")]
        + pick(run(name, train, False), "tag_accuracy", "f1")
        for name, (_, paper) in table_2.items()
    ]
    header = ["Tagger", "Paper: tags / P / R", "Tags", "P", "R", "F1", "No dictionary: tags", "F1"]
    print_table("Pla, Molina and Prieto, Table 2", header, rows)
    tagging: dict[str, list[tuple[float, float]]] = {"BIG-BIG": [], "BIG": [], "LEX": []}
    chunking: dict[str, list[tuple[float, float]]] = {"precision": [], "recall": []}
    for tenths in TENTHS:
        part, size = lab.part(train, tenths)
        found = {name: run(name, part, True) for name in tagging}
        for name, points in tagging.items():
            points.append((size, found[name]["tag_accuracy"]))
        for name, points in chunking.items():
            points.append((size, found["BIG-BIG"][name]))
    lines = tagging | chunking
    rows = [[points[0][0], *(point[1] for point in points)] for points in zip(*lines.values(), strict=True)]
    print_table("Figures 4 and 5", ["Thousand words", *lines], rows)
    lab.plot("pla-figure-4.svg", "thousands of training words", "tag accuracy, %", tagging)
    lab.plot("pla-figure-5.svg", "thousands of training words", "NP chunks of BIG-BIG, %", chunking)
    rows = []
    for options, running in ([], []), ([], ["--retag"]), (["--lexicalize", "500"], []):
        model = lab.compile("integrated", corpus("conll2000/train.txt"), *options)
        found_here = scores(corpus("conll2000/test.txt"), "-m", model, *running)
        rows.append([" ".join(options + running) or "given tags", *pick(found_here, "tag_accuracy", "f1")])
    print_table("`integrated` on CoNLL-2000", ["Setting", "Tags", "F1"], rows)


def orders(lab: Lab) -> None:
    def measure(*options: object) -> list[Any]:
        model = lab.compile("integrated", corpus("conll2000/train.txt"), *options)
        return [scores(corpus("conll2000/test.txt"), "-m", model)["f1"], info(model)["states"]]

    settings = [f"--order {order}" for order in range(1, 5)] + ["--infer", "--order 3 --infer"]
    rows = (
        [
            f"`{setting}`",
            *measure(*setting.split()),
            *(measure(*setting.split(), "--lexicalize", 500) if "4" not in setting else [None, None]),
        ]
        for setting in settings
    )
    print_table("Longer n-grams", ["Automata", "F1", "States", "`--lexicalize 500`: F1", "States"], rows)


def zhou(lab: Lab) -> None:
    train, test = corpus("conll2000/train.txt"), corpus("conll2000/test.txt")
    # F1 with all entries, F1 when error-driven, and the positive, negative and total entries.
    paper = {
        "none": (88.32, None, None),
        "pw": (91.24, 92.48, "6,724 / 719 / 49,515"),
        "pp": (88.82, 89.47, "357 / 196 / 1,363"),
        "pwp": (91.63, 91.61, "13,205 / 582 / 136,116"),
        "ppw": (93.05, 93.03, "14,186 / 325 / 131,368"),
        "wpwp": (92.66, 92.47, "15,516 / 144 / 98,441"),
        "all": (93.30, 93.68, None),
    }
    rows = []
    for contexts, (paper_all, paper_chosen, paper_entries) in paper.items():
        model = lab.compile("hmm", train, "--contexts", contexts, "--keep-all")
        every, size = scores(test, "-m", model)["f1"], info(model)["lexicon_entries"]
        model = lab.compile("hmm", train, "--contexts", contexts)
        chosen, about = scores(test, "-m", model)["f1"], info(model)
        counts = re.findall(r"\d+", about["details"].get(f"{contexts} entries", ""))
        entries = (
            " / ".join(f"{int(count):,}" for count in counts)
            or f"{about['lexicon_entries']:,} of {size:,} kept"
        )
        rows.append([contexts, paper_all, every, paper_chosen, chosen, paper_entries, entries])
    header = [
        "Contexts",
        "All entries: paper",
        "ours",
        "Error-driven: paper",
        "ours",
        "Entries + / − / total: paper",
        "ours",
    ]
    print_table("Zhou and Su, Tables 1 to 6 and 8 to 14 (F1)", header, rows)
    table_15 = [91.95, 92.51, 92.77, 93.00, 93.12, 93.31, 93.29, 93.34, 93.41, 93.68]
    curve = [scores(test, "-m", lab.compile("hmm", lab.part(train, tenths)[0]))["f1"] for tenths in TENTHS]
    shares = [10.0 * tenths for tenths in TENTHS]
    print_table(
        "Table 15", ["% of training data", "Paper", "Ours"], zip(shares, table_15, curve, strict=True)
    )
    lines = {"paper (20 WSJ sections)": table_15, "ours (4 WSJ sections)": curve}
    points = {name: list(zip(shares, line, strict=True)) for name, line in lines.items()}
    lab.plot("zhou-table-15.svg", "% of each one's training data", "F1", points)
    folds = scores(train, test, "--folds", 25, "--kind", "hmm")
    rows_16: list[list[object]] = [
        ["Paper", 96.40, 96.47, 96.44],
        ["Ours", *pick(folds, "precision", "recall", "f1")],
    ]
    print_table("Table 16: 25-fold cross-validation", ["", "P", "R", "F1"], rows_16)


def chen(lab: Lab) -> None:
    (tag_map, by_frequency), (_, by_types) = lab.map_tags("frequency"), lab.map_tags("types")
    steps = ["Most frequent target", "Similar names", "Neighbouring tags"]
    paper_steps = ["158 / 116 / 36", "244 / 30 / 36", "254 / 20 / 36"]
    header = ["Step", "Paper", "Ours, `--votes types`", "Ours"]
    print_table(
        "Chen and Lee: unique / multiple / unmatched tags",
        header,
        zip(steps, paper_steps, by_types, by_frequency, strict=True),
    )
    rates = ["no_crossing", "dominated", "sentences_dominated", "mean_chunk_length", "single_token_chunks"]
    header = [
        "Chunker",
        "Paper's rate",
        "No crossing",
        "Dominated",
        "Sentences dominated",
        "Mean length",
        "One token, %",
    ]

    def row(name: str, paper: str, model: Path, gold: list[Path]) -> list[object]:
        return [name, paper, *pick(scores(*gold, "-m", model, "--tag-map", tag_map), *rates)]

    def trivial(gold: list[Path]) -> list[list[object]]:
        rows = []
        for name, rule in ("Cut after every second token", "<.*><.*>?"), ("Cut after every token", "<.*>"):
            (lab.folder / "trivial.grammar").write_text(f"X: {{{rule}}}\n")
            rows.append(
                row(
                    name, "", lab.compile("grammar", lab.folder / "trivial.grammar", "--tagger", "none"), gold
                )
            )
        return rows

    four, rows = [corpus(f"susanne/test/{genre}01") for genre in "AGJN"], []
    for window, no_end, paper in (
        (2, False, "81.13"),
        (2, True, "92.95"),
        (3, False, "81.91"),
        (3, True, "91.23"),
    ):
        model = lab.compile("phi2", corpus("brown"), "--window", window, *["--no-end", "brown"] * no_end)
        rows.append(row(f"Window {window}{', no-end' * no_end}", paper, model, four))
    print_table("Chen and Lee, Tables 7 and 10", header, rows + trivial(four))
    train, test, rows = corpus("susanne/train"), corpus("susanne/test"), []
    for name, score, gold, paper in [
        ("Outside test", "log", test, "98 (sentences 94)"),
        ("Inside test", "log", train, "99 (sentences 97)"),
        ("Outside test, `--score reciprocal`", "reciprocal", test, ""),
    ]:
        rows.append(
            row(
                name,
                paper,
                lab.compile("chunk-bigram", train, "--tag-map", tag_map, "--score", score),
                [gold],
            )
        )
    print_table("Chen and Chen, Table 3", header, rows + trivial([test]))


def main() -> None:
    experiments: dict[str, Callable[[Lab], None]] = {"pla": pla, "orders": orders, "zhou": zhou, "chen": chen}
    parser = argparse.ArgumentParser("tools/run experiments", description=__doc__)
    parser.add_argument("--only", choices=experiments, help="the papers of these authors alone")
    parser.add_argument("--plots", type=Path, help="a folder for the learning curves as SVG")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else experiments:
            experiments[name](Lab(Path(folder), arguments.plots))


if __name__ == "__main__":
    main()
