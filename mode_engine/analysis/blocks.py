"""What a result is told in: sentences, tables and charts. The terminal, the report and the files each render them."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..modeling.plan_view import Flows
from .wording import figures

Cell = str | float | int | None
Document = Mapping[str, Any]


@dataclass(frozen=True)
class Listing:
    """`name` is that of its file or sheet. The columns in `shares` are shown as percentages.

    One that is `turned` is shown with its rows as columns, and one that is `filed` goes only into files.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    shares: Collection[str] = ()
    turned: bool = False
    filed: bool = False

    @property
    def plain_header(self) -> list[str]:
        """For programs: without the arrow of a sense, and the unit after that."""
        return [re.sub(r" [↑↓]( \(.*\))?$", "", name) for name in self.header]

    def spelt(self) -> list[list[str]]:
        """The header, and then the rows."""
        columns = [[name, *self._spelt_column(at)] for at, name in enumerate(self.header)]
        return columns if self.turned else [list(row) for row in zip(*columns, strict=True)]

    def numeric(self) -> list[bool]:
        """For each column as it is shown."""
        if self.turned:
            return [False] + [True] * len(self.rows)
        return [any(isinstance(row[at], int | float) for row in self.rows) for at in range(len(self.header))]

    def _spelt_column(self, at: int) -> list[str]:
        cells = [row[at] for row in self.rows]
        numbers = [cell for cell in cells if isinstance(cell, float)]
        texts = iter(map(percent, numbers) if self.header[at] in self.shares else figures(numbers, apart=False))
        return [next(texts) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells]


def percent(share: float) -> str:
    """Never 0% or 100% for what is only nearly so."""
    for decimals in range(1, 5):
        text = f"{share:z.{decimals}%}"
        if text.strip("-0.%") not in ("", "1") or abs(share - round(share, decimals + 2)) < 1e-9:
            break
    return text


@dataclass(frozen=True)
class Series:
    """A `faint` one is the background of the others. `marks` are written at its points, and `hints` shown on demand."""

    name: str
    points: Sequence[Sequence[float]]
    marks: Sequence[str] = ()
    hints: Sequence[str] = ()
    joined: bool = False
    faint: bool = False


@dataclass(frozen=True)
class Scatter:
    """Points are (across, up). With `ticks`, those name the positions 0, 1, ... across."""

    title: str
    across: str
    up: str
    series: Sequence[Series]
    ticks: Sequence[str] = ()


@dataclass(frozen=True)
class Bars:
    """Each has a name, its two ends, and a remark. They are set against the `base`."""

    title: str
    base: float
    bars: Sequence[tuple[str, float, float, str]]


@dataclass(frozen=True)
class Histograms:
    title: str
    edges: Sequence[float]
    counts: Mapping[str, Sequence[int]]


@dataclass(frozen=True)
class Code:
    text: str


Block = str | Listing | Scatter | Bars | Histograms | Flows | Code


def listings(blocks: Sequence[Block]) -> list[Listing]:
    return [block for block in blocks if isinstance(block, Listing)]
