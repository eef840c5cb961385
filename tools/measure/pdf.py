"""How much of a PDF file's text chunkfst finds, beside poppler and pdfium."""

import re
import statistics
import subprocess
import unicodedata
from pathlib import Path

import pypdfium2

from measure.command import chunkfst, corpus, print_table


def runs(text: str) -> set[tuple[str, ...]]:
    """The runs of four words in `text`."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower())
    return set(zip(words, words[1:], words[2:], words[3:], strict=False))


def share_found(file: Path) -> float:
    """The percentage of the runs on which the two peers agree that are in our text."""
    poppler = subprocess.run(["pdftotext", file, "-"], capture_output=True, check=True, text=True).stdout
    pdfium = "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(file))
    agreed = runs(poppler) & runs(pdfium)
    return 100 * len(agreed & runs(chunkfst("convert", file, "--to", "text"))) / len(agreed)


def main() -> None:
    files = sorted(corpus("documents").glob("*.pdf"))
    shares = {file.name: share_found(file) for file in files}
    print_table(
        "Runs of four words", ["File", "%"], [*shares.items(), ("mean", statistics.mean(shares.values()))]
    )


if __name__ == "__main__":
    main()
