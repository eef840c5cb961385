"""The frozen part of the teacher: the first layers of XLM-RoBERTa."""

from collections.abc import Iterator

import torch
from transformers import AutoModel, AutoTokenizer

from models.eight_bits import batches, shrink
from models.languages.corpus import UNSPACED

MODEL = "FacebookAI/xlm-roberta-base"
# A word's vector is its state in these layers.
LAYERS = (5, 8)
WIDTH = 768 * len(LAYERS)
BATCH_PIECES = 512
# A longer word is an address or a code, and its first pieces say so.
WORD_PIECES = 5
SPACE = "▁"
# The numbers in a vector of the student.
STUDENT_WIDTH = 64
NO_SPACE_BEFORE = frozenset(".,;:?!)]%-")
NO_SPACE_AFTER = tuple("(['’¿¡-")


class Speller:
    """Cuts words into the transformer's pieces."""

    def __init__(self) -> None:
        self.tokenizer = AutoTokenizer.from_pretrained(MODEL)
        self.known: dict[str, list[int]] = {}

    def pieces(self, word: str, is_spaced: bool = True) -> list[int]:
        spelled = SPACE * is_spaced + word
        if spelled not in self.known:
            backend = self.tokenizer.backend_tokenizer
            plain = backend.normalizer.normalize_str(spelled).replace(" ", SPACE)
            found = [piece.id for piece in backend.model.tokenize(plain)][:WORD_PIECES]
            self.known[spelled] = found or [self.tokenizer.unk_token_id]
        return self.known[spelled]

    def spell(self, words: list[str], code: str) -> Iterator[list[int]]:
        """The pieces of each word, with the spaces that running text would have."""
        for before, word in zip(["", *words], words, strict=False):
            is_joined = code in UNSPACED or word in NO_SPACE_BEFORE or before.endswith(NO_SPACE_AFTER)
            yield self.pieces(word, is_spaced=not is_joined)


def word_vectors(words: list[str], code: str) -> list[list[float]]:
    """The principal components of each word's mean embedding."""
    speller = Speller()
    embeddings = AutoModel.from_pretrained(MODEL, num_hidden_layers=1).get_input_embeddings().weight.detach()
    means = torch.stack([embeddings[speller.pieces(word, code not in UNSPACED)].mean(0) for word in words])
    means = torch.nn.functional.normalize(means - means.mean(0))
    axes = torch.linalg.eigh(means.T @ means).eigenvectors[:, -STUDENT_WIDTH:]
    return list((means @ axes).tolist())


class Encoder(Speller):
    def __init__(self, sample: list[list[str]]) -> None:
        """The sentences of `sample` set the scales of the eight-bit layers."""
        super().__init__()
        self.network = AutoModel.from_pretrained(MODEL, num_hidden_layers=LAYERS[-1]).eval()
        shrink(self.network.encoder)
        self.states([self.row([self.pieces(word) for words in sample for word in words])[:BATCH_PIECES]])

    def row(self, words: list[list[int]]) -> list[int]:
        return [self.tokenizer.bos_token_id, *sum(words, []), self.tokenizer.eos_token_id]

    @torch.no_grad()
    def states(self, rows: list[list[int]]) -> torch.Tensor:
        padding = self.tokenizer.pad_token_id
        pieces = torch.nn.utils.rnn.pad_sequence(list(map(torch.tensor, rows)), True, padding)
        found = self.network(pieces, attention_mask=pieces != padding, output_hidden_states=True)
        return torch.cat([found.hidden_states[layer] for layer in LAYERS], -1)

    def vectors(self, sentences: list[list[str]], code: str) -> list[torch.Tensor]:
        """For each sentence, a row for each word: the mean of its pieces."""
        spelled = [list(self.spell(words, code)) for words in sentences]
        rows = [self.row(words) for words in spelled]
        found = [torch.empty(0)] * len(sentences)
        for batch in batches([len(row) for row in rows], BATCH_PIECES):
            for index, state in zip(batch, self.states([rows[index] for index in batch]), strict=True):
                lengths = torch.tensor([len(word) for word in spelled[index]])
                own = state[1 : len(rows[index]) - 1]
                found[index] = torch.segment_reduce(own, "mean", lengths=lengths).half()
        return found
