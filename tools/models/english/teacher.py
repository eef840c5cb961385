"""The teacher: a frozen transformer that knows names, under a small network that learns the treebanks.

    teacher train WORK     reads WORK/gold-*.tsv and the treebanks, writes WORK/teacher.pt
    teacher label WORK     reads WORK/text/*.txt, writes WORK/labelled/*.tsv
    teacher answer WORK    labels rows of words from standard input, for `tools/run genres`

Each step goes on from where it was stopped. Several `label` processes may run at once.
"""

import os
import random
import sys
from pathlib import Path

import torch

from models import trees
from models.english.encoder import LAYERS, WIDTH, Encoder
from models.teaching import IGNORED, Row, cross_entropy, label_shard, learn, likeliest, of_one_length, save

# The columns that are learned: tag, position in a chunk, universal tag, hexatags and relation.
COLUMNS = 5
UNLABELLED = "_"
LOWER_CASE_SHARE = 0.06
# CRAFT is larger than the other treebanks together, and all of one genre.
CRAFT_EVERY = 4
LONGEST = 120


class Head(torch.nn.Module):
    """Reads the transformer's vectors of a whole sentence, and scores the labels of every column."""

    def __init__(self, names: list[list[str]]) -> None:
        super().__init__()
        self.names = names
        self.narrow = torch.nn.Linear(len(LAYERS) * WIDTH, 384)
        self.context = torch.nn.LSTM(384, 256, num_layers=2, bidirectional=True, batch_first=True)
        self.scores = torch.nn.Linear(384 + 2 * 256, sum(map(len, names)))

    def forward(self, vectors: torch.Tensor) -> list[torch.Tensor]:
        """For each column, a row of scores for each word. The sentences are all of one length."""
        with torch.autocast("cpu", torch.bfloat16):
            words = torch.nn.functional.gelu(self.narrow(vectors))
            words = torch.nn.functional.dropout(words, 0.15, self.training)
            scores = self.scores(torch.cat([words, self.context(words)[0]], -1))
        return list(scores.float().flatten(0, 1).split([len(names) for names in self.names], -1))


def gold_rows(work: Path) -> list[list[Row]]:
    """Sentences with tags and chunks, and sentences with trees. Only EWT's trees bring their tags."""
    gold: list[list[Row]] = []
    for name in ("masc", "gum", "craft", "eslspok"):
        blocks = (work / f"gold-{name}.tsv").read_text(encoding="utf-8").strip("\n").split("\n\n")
        for block in blocks[:: CRAFT_EVERY if name == "craft" else 1]:
            gold.append([(*line.split("\t"), *[UNLABELLED] * 3) for line in block.split("\n")])
    english = Path(os.environ["CHUNKFST_CORPORA"]) / "english"
    for path, has_tags in (("ewt/train.conllu", True), ("gum/train.conllu.gz", False)):
        for words in trees.read_conllu(english / path):
            tags = [cells[4] if has_tags and cells[4] != "XX" else UNLABELLED for cells in words]
            labelled = zip(words, tags, trees.labels(words), strict=True)
            gold.append([(cells[1], tag, UNLABELLED, cells[3], *tree) for cells, tag, tree in labelled])
    return [rows for rows in gold if len(rows) <= LONGEST]


def gold_vectors(work: Path, gold: list[list[Row]]) -> list[torch.Tensor]:
    path = work / "gold.pt"
    if not path.exists():
        chance = random.Random(0)
        sentences = [[row[0] for row in rows] for rows in gold]
        for words in sentences:
            if chance.random() < LOWER_CASE_SHARE:
                words[:] = map(str.lower, words)
        save(torch.cat(Encoder(work).vectors(sentences)), path)
    return list(torch.load(path).split([len(rows) for rows in gold]))


def train(work: Path) -> None:
    if (work / "teacher.pt").exists():
        return
    torch.manual_seed(0)
    gold = gold_rows(work)
    vectors = gold_vectors(work, gold)
    columns = list(zip(*(row[1:] for rows in gold for row in rows), strict=True))
    names = [sorted(set(column) - {UNLABELLED}) for column in columns]
    numbers = [{name: number for number, name in enumerate(column)} for column in names]
    right = [
        torch.tensor([[numbers[at].get(row[1 + at], IGNORED) for at in range(COLUMNS)] for row in rows])
        for rows in gold
    ]
    head = Head(names)

    def loss(batch: list[int]) -> torch.Tensor:
        scores = head(torch.stack([vectors[index] for index in batch]))
        return cross_entropy(scores, torch.cat([right[index] for index in batch]))

    learn(head, vectors, list(range(len(gold))), loss)
    save((names, head.state_dict()), work / "teacher.pt")
    (work / "gold.pt").unlink()


class Teacher:
    """For one thread."""

    def __init__(self, work: Path) -> None:
        torch.set_num_threads(1)
        names, weights = torch.load(work / "teacher.pt")
        self.head = Head(names)
        self.head.load_state_dict(weights)
        self.head.eval()
        self.head.bfloat16()
        self.encoder = Encoder(work)

    def rows(self, sentences: list[list[str]]) -> list[list[Row]]:
        """Each word with its likely labels, in the columns that `compile network --labelled` reads."""
        vectors = self.encoder.vectors(sentences)
        entities = self.encoder.entities(sentences, vectors)
        found: list[list[Row]] = [[] for _ in sentences]
        for batch in of_one_length(vectors, list(range(len(sentences)))):
            with torch.no_grad():
                scores = self.head(torch.stack([vectors[index] for index in batch]))
            cells = zip(*map(likeliest, scores, self.head.names), strict=True)
            for index in batch:
                for word, entity in zip(sentences[index], entities[index], strict=True):
                    tag, position, *tree = next(cells)
                    found[index].append((word, tag, position, f"{entity} 1", *tree))
        return found


def label(work: Path) -> None:
    teacher = Teacher(work)
    for shard in sorted((work / "text").glob("*.txt"))[: int(os.environ.get("SHARDS", sys.maxsize))]:
        label_shard(shard, teacher.rows)


def chunk_tag(position: str) -> str:
    return {"S": "B", "E": "I"}.get(position[0], position[0]) + position[1:]


def answer(work: Path) -> None:
    """Prints each word of standard input with its likeliest tag and chunk tag."""
    blocks = sys.stdin.read().strip("\n").split("\n\n")
    for rows in Teacher(work).rows([[line.split()[0] for line in block.split("\n")] for block in blocks]):
        for word, tags, positions, *_ in rows:
            print(word, tags.split()[0], chunk_tag(positions.split()[0]))
        print()


if __name__ == "__main__":
    {"train": train, "label": label, "answer": answer}[sys.argv[1]](Path(sys.argv[2]))
