"""From the JSON of an analysis to the blocks that tell it."""

from .blocks import Block, Document
from .choosing import ranking_blocks
from .metrics import comparison_blocks
from .stress import stress_blocks
from .sweeps import sweep_blocks

_TELLERS = {"sweep": sweep_blocks, "stress": stress_blocks, "compare": comparison_blocks, "choose": ranking_blocks}


def blocks_of(document: Document) -> list[Block]:
    return _TELLERS[document["kind"]](document)
