"""The frozen part of the teacher: the transformer of spaCy's `en_core_web_trf`, and its recogniser."""

from pathlib import Path

import numpy
import spacy
import torch
from spacy.tokens import Doc
from spacy_curated_transformers.models.output import DocTransformerOutput
from thinc.types import Ragged
from transformers import AutoTokenizer

from models.eight_bits import batches, shrink

PIECES_OF = "FacebookAI/roberta-base"
PIPELINE = "spacy/en_core_web_trf/en_core_web_trf-3.8.0"
WIDTH = 768
# A word's vector is its state in these layers. The middle one knows most of syntax, and the last of names.
LAYERS = (8, 12)
BATCH_PIECES = 512
# A longer word is an address or a code, and its first pieces say so.
WORD_PIECES = 6
SENTENCE_PIECES = 500
NAMED = frozenset(["PERSON", "ORG", "GPE", "LOC", "FAC"])
CURRENCIES = frozenset(["$", "£", "€", "¥", "US$"])


class Speller:
    """Cuts words into RoBERTa's pieces, with the spaces that running text would have."""

    PLAIN = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'"})
    # The treebanks that it learns from seldom keep these escapes, but those that it is scored on do.
    ESCAPED = ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-", "``", "''")
    ESCAPES = dict(zip(ESCAPED, '()[]{}""', strict=True))
    NO_SPACE_BEFORE = frozenset(["'s", "n't", "'re", "'ve", "'ll", "'d", "'m", *".,;:?!)]%-"])
    NO_SPACE_AFTER = frozenset("([$£€-")

    def __init__(self) -> None:
        self.tokenizer = AutoTokenizer.from_pretrained(PIECES_OF)
        self.known: dict[str, list[int]] = {}

    def pieces(self, words: list[str]) -> list[list[int]]:
        found = []
        before = ""
        for word in words:
            plain = self.ESCAPES.get(word, word).translate(self.PLAIN)
            is_joined = plain in self.NO_SPACE_BEFORE or before in self.NO_SPACE_AFTER
            spaced = plain if is_joined else " " + plain
            if spaced not in self.known:
                self.known[spaced] = self.tokenizer.encode(spaced, add_special_tokens=False)[:WORD_PIECES]
            found.append(self.known[spaced])
            before = plain
        return found


class Encoder:
    def __init__(self, work: Path) -> None:
        self.nlp = spacy.load(work / PIPELINE, exclude=["tagger", "parser", "attribute_ruler", "lemmatizer"])
        self.speller = Speller()
        shims = [shim for node in self.nlp.get_pipe("transformer").model.walk() for shim in node.shims]
        self.network = shims[0]._model.curated_encoder.eval()
        shrink(self.network.layers)
        sample = (work / "gold-ewt.tsv").read_text(encoding="utf-8").split("\n")[:250]
        self.vectors([[row.split("\t")[0] for row in sample if row]])

    @torch.no_grad()
    def states(self, pieces: torch.Tensor) -> torch.Tensor:
        """The states of `LAYERS`, side by side, for rows of pieces."""
        seen = (pieces != self.speller.tokenizer.pad_token_id)[:, None, None, :]
        states = self.network.embeddings(pieces)
        kept = []
        for number, layer in enumerate(self.network.layers, 1):
            heads = layer.mha.input(states).unflatten(-1, (3, layer.mha.num_heads, -1)).permute(2, 0, 3, 1, 4)
            attended = torch.nn.functional.scaled_dot_product_attention(*heads, attn_mask=seen)
            states = layer.attn_output_layernorm(
                states + layer.mha.output(attended.transpose(1, 2).flatten(2))
            )
            states = layer.ffn_output_layernorm(states + layer.ffn(states))
            if number in LAYERS:
                kept.append(states)
        return torch.cat(kept, -1)

    def vectors(self, sentences: list[list[str]]) -> list[torch.Tensor]:
        """For each sentence, a row for each word: the mean of its pieces. One that is too long gets zeros."""
        tokenizer = self.speller.tokenizer
        spelled = [self.speller.pieces(words) for words in sentences]
        rows = [[tokenizer.bos_token_id, *sum(words, []), tokenizer.eos_token_id] for words in spelled]
        found = [torch.empty(0)] * len(sentences)
        for batch in batches([len(row) for row in rows], BATCH_PIECES):
            width = len(rows[batch[-1]])
            padded = [rows[index] + [tokenizer.pad_token_id] * (width - len(rows[index])) for index in batch]
            if width > SENTENCE_PIECES:
                states = torch.zeros(len(batch), width, len(LAYERS) * WIDTH)
            else:
                states = self.states(torch.tensor(padded))
            for index, state in zip(batch, states, strict=True):
                lengths = torch.tensor([len(word) for word in spelled[index]])
                own = state[1 : len(rows[index]) - 1]
                found[index] = torch.segment_reduce(own, "mean", lengths=lengths).bfloat16()
        return found

    def entities(self, sentences: list[list[str]], vectors: list[torch.Tensor]) -> list[list[str]]:
        """Each word's position in a name, such as `B-ORG`, by the pipeline's own recogniser."""
        docs = [Doc(self.nlp.vocab, words) for words in sentences]
        for doc, rows in zip(docs, vectors, strict=True):
            last = Ragged(rows[:, -WIDTH:].float().numpy(), numpy.ones(len(doc), "int32"))
            doc._.trf_data = DocTransformerOutput(all_outputs=[last], last_layer_only=True)
        return [positions(doc) for doc in self.nlp.get_pipe("ner").pipe(docs, batch_size=256)]


def positions(doc: Doc) -> list[str]:
    """Unlike in OntoNotes, a name has no `the` and no `'s`, and a sum of money always has its sign."""
    found = ["O"] * len(doc)
    for entity in doc.ents:
        start, end, label = entity.start, entity.end, entity.label_
        if label in NAMED:
            start += doc[start].lower_ == "the"
            end -= doc[end - 1].lower_ in ("'s", "’s", "'", "’")
        elif label == "MONEY" and start > 0 and doc[start - 1].text in CURRENCIES and found[start - 1] == "O":
            start -= 1
        if start < end:
            places = "S" if end - start == 1 else "B" + "I" * (end - start - 2) + "E"
            found[start:end] = [f"{place}-{label}" for place in places]
    return found
