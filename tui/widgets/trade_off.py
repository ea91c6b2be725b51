"""The first objective against the second: the plans on show by their numbers, other known plans as dots."""

import math
from collections.abc import Sequence

import numpy as np
from rich.text import Text
from textual_plot import NumericAxisFormatter, PlotWidget

from mode_engine.core.arrays import Floats
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.methods.rltp import Search

_MARGIN = 0.1
_SUFFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, ""))
_MOST_TICKS = 6
_CELLS_PER_TICK = 10


class _ShortTicks(NumericAxisFormatter):
    def __init__(self, most: int) -> None:
        self._most = most

    def get_ticks(self, min_: float, max_: float, max_ticks: int = _MOST_TICKS) -> list[float]:
        # The library takes its limit as a hint, and labels then overlap.
        ticks = super().get_ticks(min_, max_, self._most)
        return ticks[:: math.ceil(len(ticks) / self._most) or 1]

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        largest = max(map(abs, ticks), default=0)
        size, suffix = next((each for each in _SUFFIXES if largest >= each[0]), _SUFFIXES[-1])
        scaled = np.array(ticks) / size
        noise = 1e-3 * np.ptp(scaled) if len(ticks) > 1 else 1e-6 * largest / size
        decimals = next((count for count in range(15) if (abs(scaled.round(count) - scaled) <= noise).all()), 15)
        return [f"{tick:z.{decimals}f}{suffix}" for tick in scaled]


class TradeOffPlot(PlotWidget, can_focus=False):
    def __init__(self, problem: Problem) -> None:
        super().__init__(allow_pan_and_zoom=False, classes="pane")
        self._problem = problem
        # The border names the axes, which leaves three more rows for the plot on a small terminal.
        up, across = problem.objectives[:2]
        self.border_title, self.border_subtitle = Text(f"up: {up.name}"), Text(f"across: {across.name}")

    def on_mount(self) -> None:
        self.set_y_formatter(_ShortTicks(_MOST_TICKS))
        self.margin_left, self.margin_top, self.margin_bottom = 8, 0, 1
        self.set_xticks([])
        self.set_yticks([])

    def show(self, search: Search, liked: Sequence[Solution], highlighted: Solution, whole: bool) -> None:
        """Frames the plans on show, or with `whole`, all that are known."""
        shown = search.rounds[-1].shown
        framed = self._places(search.known if whole else shown)
        low, high = framed.min(axis=0), framed.max(axis=0)
        margin = _MARGIN * np.where(high > low, high - low, np.maximum(np.abs(high), 1))
        low, high = low - margin, high + margin
        self.clear()
        self.set_x_formatter(_ShortTicks(min(_MOST_TICKS, max(2, self.size.width // _CELLS_PER_TICK))))
        self.set_xticks()
        self.set_yticks()
        self.set_xlimits(low[0], high[0])
        self.set_ylimits(low[1], high[1])
        known = self._places(search.known)
        self._draw(known[((low <= known) & (known <= high)).all(axis=1)], "·", "white")
        # The highlighted plan comes last, so that no other hides it.
        for plan in sorted(shown, key=lambda plan: plan is highlighted):
            style = f"bold {'yellow' if plan in liked else 'cyan'}{' reverse' if plan is highlighted else ''}"
            self._draw(self._places([plan]), str(shown.index(plan) + 1), style)

    def _draw(self, places: Floats, marker: str, style: str) -> None:
        self.scatter(places[:, 0], places[:, 1], marker=marker, marker_style=style)

    def _places(self, plans: Sequence[Solution]) -> Floats:
        up, across = self._problem.objectives[:2]
        return np.array([(across.to_value(plan.point[1]), up.to_value(plan.point[0])) for plan in plans])
