"""Writes encoder.onnx and tokenizer.json beside it. The tests read those and need no Python."""
import json
import os
import string

import torch
from torch import nn

HERE = os.path.dirname(os.path.abspath(__file__))
SPECIAL = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"]
WORDS = "the cat dog sat ran rain fell all day query passage :".split()
TOKENS = SPECIAL + WORDS + [lead + letter for lead in ("", "##") for letter in string.ascii_lowercase]
SIZE = 8


class Encoder(nn.Module):
    """One head of attention with random weights, and the ports of BERT."""

    def __init__(self):
        super().__init__()
        self.table = nn.Embedding(len(TOKENS), SIZE)
        self.query = nn.Linear(SIZE, SIZE)

    def forward(self, ids, mask):
        x = self.table(ids)
        scores = self.query(x) @ x.transpose(1, 2) + (mask[:, None, :].float() - 1) * 1e4
        return x + scores.softmax(2) @ x


torch.manual_seed(1)
ones = torch.ones(2, 5, dtype=torch.long)
inputs, outputs = ["input_ids", "attention_mask"], ["last_hidden_state"]
torch.onnx.export(Encoder(), (ones, ones), os.path.join(HERE, "encoder.onnx"), opset_version=14,
                  input_names=inputs, output_names=outputs,
                  dynamic_axes={port: {0: "batch", 1: "length"} for port in inputs + outputs})

with open(os.path.join(HERE, "tokenizer.json"), "w") as file:
    json.dump({
        "normalizer": {"type": "BertNormalizer", "lowercase": True},
        "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 2], "sep": ["[SEP]", 3]},
        "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##",
                  "max_input_chars_per_word": 100, "vocab": {token: i for i, token in enumerate(TOKENS)}},
    }, file)
    file.write("\n")
