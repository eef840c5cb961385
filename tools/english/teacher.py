"""The teacher: the first layers of RoBERTa, fine-tuned to give each word a tag and a chunk label.

    python teacher.py train WORK     reads WORK/gold-*.tsv, writes WORK/teacher.pt
    python teacher.py label WORK     reads WORK/text/*.txt, writes WORK/labelled/*.tsv
    python teacher.py answer WORK    labels rows of words from standard input, for `tools/run genres`
    python teacher.py vectors WORK   writes WORK/vectors.txt

Each step goes on from where it was stopped. Several `label` processes may run at once.
"""

import fcntl
import os
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import torch
from transformers import AutoModel, AutoTokenizer

PRETRAINED = "FacebookAI/roberta-base"
LAYERS = 6
BATCH_PIECES = 512
LEARNING_RATE = 1.2e-4
LOWER_CASE_SHARE = 0.06
# CRAFT is larger than the other treebanks together, and all of one genre.
CRAFT_EVERY = 4
# A longer word is an address or a code, and its first pieces say so.
WORD_PIECES = 6
SENTENCE_PIECES = 500
UNLABELLED = "_"
IGNORED = -100
VECTOR_WORDS = 100_000
VECTOR_LENGTH = 64

Row = tuple[str, ...]


def read_rows(path: Path) -> list[list[Row]]:
    blocks = path.read_text(encoding="utf-8").strip("\n").split("\n\n")
    return [[tuple(line.split("\t")) for line in block.split("\n")] for block in blocks]


@dataclass
class Encoded:
    pieces: list[int]
    # Where each word's first piece is.
    firsts: list[int]


class Speller:
    """Cuts words into RoBERTa's pieces."""

    PLAIN = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'"})
    # The treebanks that it learns from seldom keep these escapes, but those that it is scored on do.
    ESCAPED = ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-", "``", "''")
    ESCAPES = dict(zip(ESCAPED, '()[]{}""', strict=True))
    CLITICS = frozenset(["'s", "n't", "'re", "'ve", "'ll", "'d", "'m", ".", ",", ";", ":", "?", "!", ")"])

    def __init__(self) -> None:
        self.tokenizer = AutoTokenizer.from_pretrained(PRETRAINED)
        self.known: dict[str, list[int]] = {}

    def encode(self, words: list[str]) -> Encoded:
        encoded = Encoded([self.tokenizer.bos_token_id], [])
        for word in words:
            if word not in self.known:
                plain = self.ESCAPES.get(word, word).translate(self.PLAIN)
                spaced = plain if plain in self.CLITICS else " " + plain
                self.known[word] = self.tokenizer.encode(spaced, add_special_tokens=False)[:WORD_PIECES]
            encoded.firsts.append(len(encoded.pieces))
            encoded.pieces += self.known[word]
        return encoded


class Teacher(torch.nn.Module):
    def __init__(self, tags: list[str], labels: list[str]) -> None:
        super().__init__()
        self.tags = tags
        self.labels = labels
        self.encoder = AutoModel.from_pretrained(
            PRETRAINED, num_hidden_layers=LAYERS, add_pooling_layer=False
        )
        self.encoder.embeddings.requires_grad_(False)
        self.head = torch.nn.Linear(self.encoder.config.hidden_size, len(tags) + len(labels))

    def forward(self, batch: list[Encoded]) -> tuple[torch.Tensor, torch.Tensor]:
        """The scores of tags and of chunk labels, with a row for each word of the batch."""
        width = max(len(sentence.pieces) for sentence in batch)
        padding = self.encoder.config.pad_token_id
        pieces = torch.tensor([each.pieces + [padding] * (width - len(each.pieces)) for each in batch])
        states = self.encoder(input_ids=pieces, attention_mask=pieces != padding).last_hidden_state
        firsts = [row * width + first for row, each in enumerate(batch) for first in each.firsts]
        scores = self.head(states.flatten(0, 1)[firsts])
        return scores[:, : len(self.tags)], scores[:, len(self.tags) :]


def batches(sentences: list[Encoded], size: int) -> Iterator[list[int]]:
    """Groups of sentences of about one length, so that little is padding."""
    batch: list[int] = []
    for index in sorted(range(len(sentences)), key=lambda index: len(sentences[index].pieces)):
        if batch and (len(batch) + 1) * len(sentences[index].pieces) > size:
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch


def save(state: object, path: Path) -> None:
    torch.save(state, path.with_suffix(".part"))
    path.with_suffix(".part").replace(path)


def train(work: Path) -> None:
    if (work / "teacher.pt").exists():
        return
    chance = random.Random(0)
    torch.manual_seed(0)
    gold: list[list[Row]] = []
    for path in sorted(work.glob("gold-*.tsv")):
        gold += read_rows(path)[:: CRAFT_EVERY if "craft" in path.name else 1]
    gold = [rows for rows in gold if len(rows) * 3 < SENTENCE_PIECES]
    chance.shuffle(gold)
    tags = sorted({row[1] for rows in gold for row in rows})
    labels = sorted({row[2] for rows in gold for row in rows} - {UNLABELLED})
    speller = Speller()
    encoded = []
    for rows in gold:
        lower = chance.random() < LOWER_CASE_SHARE
        encoded.append(speller.encode([row[0].lower() if lower else row[0] for row in rows]))
    steps = list(batches(encoded, BATCH_PIECES))
    chance.shuffle(steps)

    teacher = Teacher(tags, labels).train()
    learned = [weights for weights in teacher.parameters() if weights.requires_grad]
    optimizer = torch.optim.AdamW(learned, fused=True)
    checkpoint = work / "checkpoint.pt"
    done = 0
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint)
        teacher.load_state_dict(weights)
        optimizer.load_state_dict(moments)
    # One pass cannot overfit, and drawing dropout's masks is slow on a processor.
    teacher.encoder.eval()
    started = time.monotonic()
    for step in range(done, len(steps)):
        rows = [row for index in steps[step] for row in gold[index]]
        right_tags = torch.tensor([tags.index(row[1]) for row in rows])
        right_labels = torch.tensor(
            [IGNORED if row[2] == UNLABELLED else labels.index(row[2]) for row in rows]
        )
        tag_scores, label_scores = teacher([encoded[index] for index in steps[step]])
        loss = torch.nn.functional.cross_entropy(tag_scores, right_tags, reduction="sum")
        loss += torch.nn.functional.cross_entropy(label_scores, right_labels, reduction="sum")
        torch.autograd.backward(loss / BATCH_PIECES)
        torch.nn.utils.clip_grad_norm_(learned, 1.0)
        share = (step + 1) / len(steps)
        optimizer.param_groups[0]["lr"] = LEARNING_RATE * min(share / 0.05, (1.001 - share) / 0.95)
        optimizer.step()
        optimizer.zero_grad()
        if step % 20 == 0:
            seconds = time.monotonic() - started
            print(
                f"step {step} of {len(steps)}, loss {loss.item() / len(rows):.3f}, {seconds:.0f} s",
                flush=True,
            )
        if step % 200 == 199:
            save((step + 1, teacher.state_dict(), optimizer.state_dict()), checkpoint)
    save((tags, labels, teacher.state_dict()), work / "teacher.pt")
    checkpoint.unlink(missing_ok=True)


def load(work: Path) -> Teacher:
    tags, labels, weights = torch.load(work / "teacher.pt")
    teacher = Teacher(tags, labels)
    teacher.eval()
    teacher.load_state_dict(weights)
    return teacher


def likeliest(scores: torch.Tensor, names: list[str]) -> list[str]:
    """For each word its likely names and their probabilities, such as `NN 0.91 JJ 0.08`."""
    best = scores.softmax(-1).topk(3)
    cells = []
    for chances, numbers in zip(best.values.tolist(), best.indices.tolist(), strict=True):
        pairs = zip(chances, numbers, strict=True)
        cells.append(" ".join(f"{names[number]} {chance:.3f}" for chance, number in pairs if chance > 0.01))
    return cells


def labelled(teacher: Teacher, speller: Speller, sentences: list[list[str]]) -> list[list[Row]]:
    """Each word with its likely tags and chunk labels. A sentence that is too long gets no rows."""
    encoded = [speller.encode(words) for words in sentences]
    found: list[list[Row]] = [[] for _ in sentences]
    for batch in batches(encoded, BATCH_PIECES):
        if len(encoded[batch[-1]].pieces) > SENTENCE_PIECES:
            continue
        with torch.inference_mode():
            tag_scores, label_scores = teacher([encoded[index] for index in batch])
        cells = zip(likeliest(tag_scores, teacher.tags), likeliest(label_scores, teacher.labels), strict=True)
        for index in batch:
            found[index] = [(word, *next(cells)) for word in sentences[index]]
    return found


def write_rows(sentences: list[list[Row]], path: Path) -> None:
    blocks = ["\n".join(map("\t".join, rows)) + "\n\n" for rows in sentences if rows]
    # The student reads every file of the folder but the hidden ones.
    partial = path.with_name(f".{path.name}")
    partial.write_text("".join(blocks), encoding="utf-8")
    partial.replace(path)


def load_in_eight_bits(work: Path) -> Teacher:
    """For one thread. Eight-bit layers lose a little accuracy, and label far more text in the same time."""
    torch.set_num_threads(1)
    teacher = load(work)
    eight_bits = {torch.nn.Linear: torch.ao.quantization.per_channel_dynamic_qconfig}
    torch.ao.quantization.quantize_dynamic(teacher.encoder, eight_bits, inplace=True)
    return teacher


def label(work: Path) -> None:
    teacher = load_in_eight_bits(work)
    speller = Speller()
    (work / "labelled").mkdir(exist_ok=True)
    for shard in sorted((work / "text").glob("*.txt"))[: int(os.environ.get("SHARDS", sys.maxsize))]:
        with shard.open(encoding="utf-8", newline="\n") as lines:
            try:
                fcntl.flock(lines, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            output = work / "labelled" / f"{shard.stem}.tsv"
            if not output.exists():
                sentences = [line.rstrip("\n").split("\t") for line in lines]
                write_rows(labelled(teacher, speller, sentences), output)
                print(f"labelled {shard.name}", flush=True)


def chunk_tag(position: str) -> str:
    return {"S": "B", "E": "I"}.get(position[0], position[0]) + position[1:]


def answer(work: Path) -> None:
    """Prints each word of standard input with its likeliest tag and chunk tag."""
    blocks = sys.stdin.read().strip("\n").split("\n\n")
    sentences = [[line.split()[0] for line in block.split("\n")] for block in blocks]
    for words, rows in zip(sentences, labelled(load_in_eight_bits(work), Speller(), sentences), strict=True):
        for word, tags, positions in rows or [(word, "_", "O") for word in words]:
            print(word, tags.split()[0], chunk_tag(positions.split()[0]))
        print()


def vectors(work: Path) -> None:
    """Writes the main components of each common word's embedding, for the student's rows to start from."""
    counts: Counter[str] = Counter()
    for shard in sorted((work / "text").glob("*.txt")):
        counts.update(shard.read_text(encoding="utf-8").lower().split())
    words = [word for word, _ in counts.most_common(VECTOR_WORDS)]
    speller = Speller()
    table = load(work).encoder.embeddings.word_embeddings.weight.detach()
    rows = torch.stack([table[speller.encode([word]).pieces[1:]].mean(0) for word in words])
    rows -= rows.mean(0)
    common = rows[: VECTOR_WORDS // 5]
    axes = torch.linalg.eigh(common.T @ common).eigenvectors[:, -VECTOR_LENGTH:]
    with (work / "vectors.part").open("w", encoding="utf-8") as file:
        for word, row in zip(words, (rows @ axes).tolist(), strict=True):
            print(word, *(f"{number:.3f}" for number in row), file=file)
    (work / "vectors.part").replace(work / "vectors.txt")


if __name__ == "__main__":
    {"train": train, "label": label, "answer": answer, "vectors": vectors}[sys.argv[1]](Path(sys.argv[2]))
