"""Writes a generated model of binaries x0, x1 and so on as an LP file."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike


def terms(columns: ArrayLike, factors: ArrayLike = 1) -> str:
    pairs = zip(*np.broadcast_arrays(columns, factors), strict=True)
    return " ".join(f"{factor:+} x{column}" for column, factor in pairs)


def write_lp(path: Path, sense: str, width: int, objectives: dict[str, np.ndarray], rows: Iterable[str]) -> Path:
    lines = [
        sense,
        *(f" {name}: {terms(range(width), factors)}" for name, factors in objectives.items()),
        "Subject To",
        *(f" c{number}: {row}" for number, row in enumerate(rows, start=1)),
        "Binary",
        *(f" x{at}" for at in range(width)),
        "End\n",
    ]
    path.write_text("\n".join(lines))
    return path
