"""One teacher for all the languages. Each step goes on from where it was stopped.

    teacher encode WORK CHUNKFST    writes WORK/CODE/gold.pt, the vectors of what it is to learn
    teacher train WORK CHUNKFST     writes WORK/teacher.pt, and its labels of what it learned
    teacher score WORK CHUNKFST     prints its share of right labels on each development split
    teacher label WORK CHUNKFST     reads WORK/CODE/text/*.txt, writes WORK/CODE/labelled/*.tsv

Several `encode` or `label` processes may run at once.
"""

import random
import sys
from functools import cached_property, partial
from pathlib import Path

import torch

from models import teaching
from models.languages import corpus
from models.languages.corpus import COLUMNS, LANGUAGES, UNLABELLED, Sentence
from models.languages.encoder import Encoder
from models.languages.head import ENTITY, Head
from models.teaching import IGNORED, Row

# A language with fewer words of trees than this is learned twice in each pass.
FEW_WORDS = 20_000


class Teacher:
    def __init__(self, work: Path, program: str) -> None:
        self.work, self.program = work, program
        self.lessons = {code: corpus.lessons(code, program) for code in LANGUAGES}
        torch.manual_seed(0)
        self.head = Head(sum(self.lessons.values(), []))
        if (work / "teacher.pt").exists():
            self.head.load_state_dict(torch.load(work / "teacher.pt"))
            self.head.eval()

    @cached_property
    def encoder(self) -> Encoder:
        torch.set_num_threads(1)
        return Encoder([lessons[0].words() for lessons in self.lessons.values()])

    def encode(self) -> None:
        for code in LANGUAGES:
            (self.work / code).mkdir(parents=True, exist_ok=True)
            source = corpus.folder(code) / "train.conllu.gz"
            teaching.make_once(self.work / code / "gold.pt", source, partial(self.encode_one, code))

    def encode_one(self, code: str) -> None:
        vectors = self.encoder.vectors([sentence.words() for sentence in self.lessons[code]], code)
        teaching.save(torch.cat(vectors), self.work / code / "gold.pt")

    def gold_vectors(self, code: str) -> list[torch.Tensor]:
        lengths = [len(sentence.rows) for sentence in self.lessons[code]]
        return list(torch.load(self.work / code / "gold.pt").split(lengths))

    def train(self) -> None:
        if not (self.work / "teacher.pt").exists():
            self.learn()
            teaching.save(self.head.state_dict(), self.work / "teacher.pt")
        self.head.eval()
        for code in LANGUAGES:
            if not (self.work / code / "labelled/gold.tsv").exists():
                self.complete(code)

    def learn(self) -> None:
        gold: list[Sentence] = sum(self.lessons.values(), [])
        vectors: list[torch.Tensor] = sum(map(self.gold_vectors, LANGUAGES), [])
        self.head.standardize(torch.cat(vectors[::20]).float())
        numbers = [{name: number for number, name in enumerate(names)} for names in self.head.names]
        right = [
            torch.tensor(
                [
                    [of.get(cell, IGNORED) for of, cell in zip(numbers, row[1:], strict=True)]
                    for row in it.rows
                ]
            )
            for it in gold
        ]
        has_names = [sentence.rows[0][1 + ENTITY] != UNLABELLED for sentence in gold]
        order = list(range(len(gold)))
        for code in LANGUAGES:
            own = [at for at in range(len(gold)) if gold[at].convention == code and not has_names[at]]
            if sum(len(gold[at].rows) for at in own) < FEW_WORDS:
                order += own
        chance = random.Random(0)

        def loss(batch: list[int]) -> torch.Tensor:
            # Names are learned under any language's code, so that they carry over to those that have none.
            told = [chance.choice(list(LANGUAGES)) if has_names[at] else gold[at].convention for at in batch]
            scores = self.head(torch.stack([vectors[at] for at in batch]), told)
            return teaching.cross_entropy(scores, torch.cat([right[at] for at in batch]))

        teaching.learn(self.head, vectors, order, loss)

    def complete(self, code: str) -> None:
        """Gives the sentences that it learned from the labels that they lack, or have in other schemes."""
        lessons = self.lessons[code]
        guessed = self.rows(code, [sentence.words() for sentence in lessons], self.gold_vectors(code))
        for sentence, rows in zip(lessons, guessed, strict=True):
            if sentence.convention == code:
                for at, (word, *labels) in enumerate(sentence.rows):
                    cells = zip(labels, rows[at][1:], strict=True)
                    rows[at] = (word, *(f"{label} 1" if label else guess for label, guess in cells))
        teaching.write_rows(guessed, self.work / code / "labelled/gold.tsv")

    def rows(
        self, code: str, sentences: list[list[str]], vectors: list[torch.Tensor] | None = None
    ) -> list[list[Row]]:
        """Each word with its likely labels."""
        vectors = vectors or self.encoder.vectors(sentences, code)
        found: list[list[Row]] = [[] for _ in sentences]
        for batch in teaching.of_one_length(vectors, list(range(len(sentences)))):
            with torch.no_grad():
                scores = self.head(torch.stack([vectors[index] for index in batch]), [code] * len(batch))
            cells = zip(*map(teaching.likeliest, scores, self.head.names), strict=True)
            for index in batch:
                found[index] = [(word, *next(cells)) for word in sentences[index]]
        return found

    def score(self) -> None:
        for code in LANGUAGES:
            gold = corpus.sample(corpus.treebank(code, "dev", self.program), 3000)
            gold += corpus.sample(corpus.names(code, "dev"), 2000)
            guessed: list[Row] = sum(self.rows(code, [sentence.words() for sentence in gold]), [])
            pairs = list(zip(sum((sentence.rows for sentence in gold), []), guessed, strict=True))
            for at, column in enumerate(COLUMNS, 1):
                if hits := [guess[at].startswith(row[at] + " ") for row, guess in pairs if row[at]]:
                    print(f"{code}\t{column}\t{100 * sum(hits) / len(hits):.1f}", flush=True)

    def label(self) -> None:
        """All languages advance together, so that labelling may stop at any time."""
        shards = []
        for code in LANGUAGES:
            own = sorted((self.work / code).glob("text/*.txt"))
            shards += [(at / len(own), code, shard) for at, shard in enumerate(own)]
        for _, code, shard in sorted(shards):
            teaching.label_shard(shard, partial(self.rows, code))


if __name__ == "__main__":
    step, work, program = sys.argv[1:]
    steps = {"encode": Teacher.encode, "train": Teacher.train, "score": Teacher.score, "label": Teacher.label}
    steps[step](Teacher(Path(work), program))
