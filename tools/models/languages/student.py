"""The steps round the teacher, for one language. Each is skipped if its result is there.

student choose WORK CHUNKFST CODE          writes WORK/CODE/text/*.txt, the sentences to be labelled
student train WORK CHUNKFST CODE MODEL     writes MODEL, from the treebanks and WORK/CODE/labelled
"""

import gzip
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

from models.languages import corpus, german
from models.languages.corpus import LANGUAGES
from models.shards import by_novelty, length, write_shards
from models.teaching import write_rows

LISTS = Path(__file__).parents[3] / "grammars/languages"
SHORTEST, LONGEST = 4, 70
# A sentence with no stop at its end may be a heading, of which a few are wanted, or a scrap.
STOPS = tuple('.!?。！？»”“"」')
UNSTOPPED_SHARE = 0.15
PASSES = 8
LEMMA = 2


def without_odd_lemmas(block: str) -> str:
    """Dutch marks the parts of a compound in its lemma, and one Italian treebank has tags for some."""
    lines = [line.split("\t") for line in block.split("\n")]
    for cells in lines:
        if cells[0].isdigit() and any(mark in cells[LEMMA] and mark not in cells[1] for mark in "_[|"):
            cells[LEMMA] = "_"
    return "\n".join(map("\t".join, lines)) + "\n\n"


def compile_options(work: Path, code: str) -> list[str]:
    """Writes the treebanks that the model follows and the other corpora, and returns the options for them."""
    blocks = (
        gzip.decompress((corpus.folder(code) / "train.conllu.gz").read_bytes()).decode().strip().split("\n\n")
    )
    own = [block for block in blocks if corpus.convention(block, code) == code]
    (work / "train.conllu").write_text("".join(map(without_odd_lemmas, own)), encoding="utf-8")
    options = [str(work / "train.conllu"), "--text", str(corpus.folder(code) / "text.txt.gz")]
    if code in corpus.UNSPACED:
        # The other treebanks cut words in another way.
        return [*options, "--more", str(corpus.folder(code) / "names-train.conll.gz")]
    if others := [block for block in blocks if corpus.convention(block, code) != code]:
        (work / "more.conllu").write_text("".join(map(without_odd_lemmas, others)), encoding="utf-8")
        options += ["--more", str(work / "more.conllu")]
    return [*options, "--lists", str(LISTS / f"{code}.tokens")]


def choose(work: Path, program: str, code: str) -> None:
    """Orders the sentences of the language's text so that the first have the most words to teach."""
    if (work / "text").exists():
        return
    cutter = str(work / "cutter.cfst")
    passes = PASSES if code in corpus.UNSPACED else 1
    command = [program, "compile", "language", *compile_options(work, code), "--passes", str(passes)]
    subprocess.run([*command, "-o", cutter], check=True)
    command = [program, "chunk", "-m", cutter, "--from", "lines", "--to", "conllu"]
    rows = subprocess.check_output([*command, str(corpus.folder(code) / "text.txt.gz")], encoding="utf-8")
    chance = random.Random(0)
    known = {"\t".join(sentence.words()) for sentence in corpus.treebank(code, "train", program)}
    sentences = []
    for block in rows.strip().split("\n\n"):
        sentence = "\t".join(
            cells[1] for line in block.split("\n") if (cells := line.split("\t"))[0].isdigit()
        )
        is_whole = sentence.endswith(STOPS) or chance.random() < UNSTOPPED_SHARE
        if SHORTEST <= length(sentence) <= LONGEST and is_whole and sentence not in known:
            known.add(sentence)
            sentences.append(sentence)
    chance.shuffle(sentences)
    chosen, words = [], 0
    for sentence in by_novelty(sentences, str.isalpha):
        words += length(sentence)
        if words > 1000 * LANGUAGES[code].text:
            break
        chosen.append(sentence)
    write_shards(chosen, work)


def write_vectors(work: Path, code: str) -> None:
    """The principal components of the teacher's embeddings, for the student's words to start from."""
    # Only this step needs the transformer.
    from models.languages.encoder import word_vectors

    lines = (
        line for path in work.glob("labelled/*.tsv") for line in path.read_text(encoding="utf-8").split("\n")
    )
    counts = Counter(word for line in lines if (word := line.partition("\t")[0]) and len(word.split()) == 1)
    words = sorted(counts, key=lambda word: (-counts[word], word))
    vectors = zip(words, word_vectors(words, code), strict=True)
    text = "".join(f"{word} {' '.join(f'{number:.3f}' for number in vector)}\n" for word, vector in vectors)
    (work / "vectors.txt").write_text(text, encoding="utf-8")


def write_names(work: Path, code: str) -> None:
    """The sentences with marked names that the teacher did not learn from. They teach no other layer."""
    marked = corpus.names(code, "train")
    taught = {id(sentence) for sentence in corpus.sample(marked, 1000 * LANGUAGES[code].names)}
    rest = [it.rows for it in marked if id(it) not in taught and any(row[3] != "O" for row in it.rows)]
    rows = [[(word, *(label and f"{label} 1" for label in labels)) for word, *labels in it] for it in rest]
    write_rows(rows, work / "labelled/names.tsv")


def train(work: Path, program: str, code: str, model: str) -> None:
    if Path(model).exists():
        return
    write_names(work, code)
    write_vectors(work, code)
    treebanks = ", ".join(name.partition("@")[0] for name in LANGUAGES[code].treebanks)
    credit = f"UD {treebanks} and others, and open text labelled by XLM-RoBERTa: see docs/credits.md"
    (work / "about.txt").write_text(
        f"language: {code}\nlicence: CC BY-SA 4.0\ncredit: {credit}\n", encoding="utf-8"
    )
    command = [program, "compile", "language", *compile_options(work, code), "--parse", "-o", model]
    if code == "de":
        lemmas = german.as_conllu(work / "labelled", (work / "train.conllu").read_text(encoding="utf-8"))
        (work / "lemmas.conllu").write_text(lemmas, encoding="utf-8")
        command += ["--more", str(work / "lemmas.conllu")]
    command += [
        "--passes",
        str(PASSES),
        "--words",
        str(LANGUAGES[code].rows),
        "--about",
        str(work / "about.txt"),
    ]
    subprocess.run(
        [*command, "--labelled", str(work / "labelled"), "--vectors", str(work / "vectors.txt")], check=True
    )


if __name__ == "__main__":
    step, folder, program, code, *model = sys.argv[1:]
    work = Path(folder) / code
    work.mkdir(parents=True, exist_ok=True)
    if step == "choose":
        choose(work, program, code)
    else:
        train(work, program, code, *model)
