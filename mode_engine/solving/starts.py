"""Picks the known plan from which a subproblem starts."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

from ..core.arrays import Floats, rows_at, with_rows
from ..core.dominance import points_of
from ..core.solution import Solution
from .subproblem import Goal


class Starts:
    """Follows a list of plans that only grows. It keeps their costs in one array, since a long front asks often."""

    def __init__(self, plans: Sequence[Solution]) -> None:
        self._plans, self._points = plans, points_of([])

    def best(self, goal: Goal, limits: Floats) -> Floats | None:
        """The plan within the limits that does best on the goal."""
        if not self._plans:
            return None
        if new := self._plans[len(self._points) :]:
            self._points = with_rows(self._points.reshape(-1, len(limits)), points_of(new))
        limited = (costs <= limit for costs, limit in zip(self._points.T, limits.tolist(), strict=True))
        within = reduce(and_, limited).nonzero()[0]
        points = rows_at(self._points, within)
        values = points @ goal.weights
        if term := goal.tchebycheff:
            values += (term.slopes * (points - term.reference))[:, term.slopes > 0].max(axis=1)
        return self._plans[within[values.argmin()]].x if within.size else None
