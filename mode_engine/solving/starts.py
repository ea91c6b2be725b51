"""Picks the known plan from which a subproblem starts."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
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
            self._points = np.append(self._points, points_of(new)).reshape(-1, len(limits))
        points = self._points
        within = np.flatnonzero(
            np.logical_and.reduce([costs <= limit for costs, limit in zip(points.T, limits, strict=True)])
        )
        values = (points @ goal.weights)[within]
        if term := goal.tchebycheff:
            values += (term.slopes * (points[within] - term.reference))[:, term.slopes > 0].max(axis=1)
        return self._plans[within[values.argmin()]].x if within.size else None
