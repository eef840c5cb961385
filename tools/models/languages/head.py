"""The part of the teacher that learns: a recurrent network over the transformer's vectors."""

import torch

from models.languages.corpus import COLUMNS, UNLABELLED, Sentence
from models.languages.encoder import WIDTH

NARROW = 384
STATE = 192
ENTITY = COLUMNS.index("entity")
NEVER = -1e4


class Head(torch.nn.Module):
    """Scores the labels of every column. It is told whose conventions to follow, and uses only their labels.

    A set of features scores the sum of its features, so that a rare set learns from the common ones.
    """

    def __init__(self, lessons: list[Sentence]) -> None:
        super().__init__()
        self.conventions = sorted({sentence.convention for sentence in lessons})
        used = {
            (sentence.convention, column, label)
            for sentence in lessons
            for row in sentence.rows
            for column, label in enumerate(row[1:])
            if label != UNLABELLED
        }
        self.names = [
            sorted({label for _, at, label in used if at == column}) for column in range(len(COLUMNS))
        ]
        self.bars = [
            torch.tensor(
                [
                    [
                        0.0 if column == ENTITY or (convention, column, name) in used else NEVER
                        for name in names
                    ]
                    for convention in self.conventions
                ]
            )
            for column, names in enumerate(self.names)
        ]
        sets = [name.split("|") for name in self.names[-1]]
        features = sorted({feature for members in sets for feature in members})
        self.members = torch.tensor([[float(feature in members) for members in sets] for feature in features])
        self.widths = [len(names) for names in self.names[:-1]] + [len(features)]

        self.register_buffer("mean", torch.zeros(WIDTH))
        self.register_buffer("spread", torch.ones(WIDTH))
        self.narrow = torch.nn.Linear(WIDTH, NARROW)
        self.convention = torch.nn.Embedding(len(self.conventions), NARROW)
        torch.nn.init.normal_(self.convention.weight, std=0.2)
        self.context = torch.nn.LSTM(NARROW, STATE, 2, batch_first=True, dropout=0.15, bidirectional=True)
        self.scores = torch.nn.Linear(NARROW + 2 * STATE, sum(self.widths))

    def standardize(self, sample: torch.Tensor) -> None:
        """A few channels of the transformer are far larger than the rest."""
        self.mean.copy_(sample.mean(0))
        self.spread.copy_(2 * sample.std(0))

    def forward(self, vectors: torch.Tensor, conventions: list[str]) -> list[torch.Tensor]:
        """For each column, a row of scores for each word. The sentences are all of one length."""
        numbers = torch.tensor([self.conventions.index(name) for name in conventions])[:, None]
        words = self.narrow((vectors.float() - self.mean) / self.spread) + self.convention(numbers)
        words = torch.nn.functional.dropout(torch.nn.functional.gelu(words), 0.2, self.training)
        *scores, features = self.scores(torch.cat([words, self.context(words)[0]], -1)).split(self.widths, -1)
        scores.append(features @ self.members)
        return [(column + bar[numbers]).flatten(0, 1) for column, bar in zip(scores, self.bars, strict=True)]
