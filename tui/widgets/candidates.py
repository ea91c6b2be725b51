"""The plans of a round, one a row."""

from collections.abc import Sequence

from rich.text import Text
from textual.widgets import DataTable

from mode_engine.analysis import wording
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.methods.rltp import Search

_BAR_CELLS = 8
_SHORT_BAR_CELLS = 3
_ROOMY_WIDTH = 100


class Candidates(DataTable[Text]):
    BORDER_TITLE = "Which of these do you like?"

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Many objectives fit a narrow terminal only with their sense and unit under the name, and short bars.
        self._crowded = len(problem.objectives) > 2
        super().__init__(cursor_type="row", header_height=2 if self._crowded else 1, classes="pane")

    def show(self, search: Search, liked: Sequence[Solution], cursor: int) -> None:
        shown, payoff = search.rounds[-1].shown, search.payoff
        cells = _SHORT_BAR_CELLS if self._crowded and self.app.size.width < _ROOMY_WIDTH else _BAR_CELLS
        columns = {"plan": [Text(f"{_mark(plan, liked)} {number}") for number, plan in enumerate(shown, start=1)]}
        for index, objective in enumerate(self._problem.objectives):
            figures = wording.figures([objective.to_value(plan.point[index]) for plan in shown])
            width = max(map(len, figures))
            shares = [(payoff.worst[index] - plan.point[index]) / payoff.ranges[index] for plan in shown]
            columns[wording.heading(objective, gap="\n" if self._crowded else " ")] = [
                Text.assemble(f"{figure:>{width}} ", (_bar(share, cells), "cyan"))
                for figure, share in zip(figures, shares, strict=True)
            ]
        columns["status"] = [Text(wording.standing(plan)) for plan in shown]
        self.clear(columns=True)
        self.add_columns(*map(Text, columns))
        self.add_rows(zip(*columns.values(), strict=True))
        self.move_cursor(row=cursor)


def _mark(plan: Solution, liked: Sequence[Solution]) -> str:
    if plan not in liked:
        return " "
    return "★" if plan is liked[0] else "✓"


def _bar(share: float, cells: int) -> str:
    """Longer is better."""
    whole, half = divmod(max(1, round(min(share, 1.0) * cells * 2)), 2)
    return ("━" * whole + "╸" * half).ljust(cells)
