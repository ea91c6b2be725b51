"""Plans as the lines of a table, with a bar for each objective, in the width at hand."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from mode_engine.analysis import wording
from mode_engine.core.arrays import Floats
from mode_engine.core.dominance import points_of
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution

from ..rendering import Palette

# A title, the width of its cells, and the cell of each row.
Column = tuple[str, int, Callable[[int], str]]

_LONGEST_BAR, _SHORTEST_BAR = 14, 3
_GAP = "  "


class PlanLines:
    """A longer bar is better: it reaches from the worst to the best of the points in `frame`."""

    def __init__(
        self,
        problem: Problem,
        plans: Sequence[Solution],
        frame: Floats,
        room: int,
        first: Column,
        last: Sequence[Column],
        palette: Palette,
    ) -> None:
        self._first, self._last, self._palette = first, last, palette
        points, count = points_of(plans).reshape(-1, len(problem.objectives)), len(problem.objectives)
        spans = np.ptp(frame, axis=0)
        self._shares = np.clip(1 - (points - frame.min(axis=0)) / np.where(spans > 0, spans, np.inf), 0, 1)
        share = (room - first[1] - sum(width + len(_GAP) for _, width, _ in last)) // count - len(_GAP)
        self._figures, self._widths, headings = [], [], []
        for objective, costs in zip(problem.objectives, points.T, strict=True):
            values = [objective.to_value(cost) for cost in costs]
            texts = wording.figures(values)
            if max(map(len, texts), default=0) + 1 + _SHORTEST_BAR > share:
                texts = min(texts, wording.short_figures(values, digits=4), key=lambda each: max(map(len, each)))
            digits = max(map(len, texts), default=0)
            bar = min(max(share - digits - 1, 0), _LONGEST_BAR)
            width = max(digits + 1 + bar if bar else digits, min(cell_len(wording.heading(objective)), share))
            self._figures.append(texts)
            self._widths.append((digits, bar, width))
            headings.append(_folded(wording.heading(objective), width))
        columns = [_folded(first[0], first[1]), *headings, *(_folded(title, width) for title, width, _ in last)]
        lines = (_GAP.join(line) for line in zip(*columns, strict=True))
        self.header = [Text(line) for line in lines if line.strip()]

    def __call__(self, row: int) -> Text:
        line = Text(set_cell_size(self._first[2](row), self._first[1]))
        for texts, share, (digits, bar, width) in zip(self._figures, self._shares[row], self._widths, strict=True):
            line.append(_GAP + texts[row].rjust(digits))
            line.append((f" {_bar(share, bar)}" if bar else "").ljust(width - digits), self._palette.series[0])
        return line.append("".join(_GAP + set_cell_size(cell(row), width) for _, width, cell in self._last))


def status_column(plans: Sequence[Solution], words: Mapping[Solution, str]) -> Column:
    """`words` replace the standing of some plans."""
    cells = [words.get(plan) or (wording.standing(plan) if plan.certain else "unproven") for plan in plans]
    return "status", max([6, *map(len, cells)]), cells.__getitem__


def _bar(share: float, cells: int) -> str:
    whole, half = divmod(max(1, round(share * cells * 2)), 2)
    return "━" * whole + "╸" * half


def _folded(title: str, width: int) -> list[str]:
    """Onto two lines, where it is too long for one."""
    if cell_len(title) <= width:
        return [" " * width, set_cell_size(title, width)]
    breaks = [each.end() for each in re.finditer(r"[ _]", title) if cell_len(title[: each.end()].rstrip()) <= width]
    at = max(breaks, default=width)
    rest = title[at:] if cell_len(title[at:]) <= width else set_cell_size(title[at:], width - 1) + "…"
    return [set_cell_size(title[:at], width), set_cell_size(rest, width)]
