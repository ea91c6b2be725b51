"""Picks the known plan from which a subproblem starts."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import points_of
from ..core.solution import Solution
from .subproblem import Goal


class Starts:
    """Follows a list of plans that only grows. A long front asks often, so it keeps their costs, a row an objective."""

    def __init__(self, plans: Sequence[Solution]) -> None:
        self._plans, self._costs = plans, np.empty((0, 0))

    def best(self, goal: Goal, limits: Floats) -> Floats | None:
        """The plan within the limits that does best on the goal."""
        if not self._plans:
            return None
        if new := self._plans[self._costs.shape[1] :]:
            self._costs = np.hstack([self._costs.reshape(len(limits), -1), np.array(points_of(new).T, order="C")])
        limited = (costs <= limit for costs, limit in zip(self._costs, limits.tolist(), strict=True))
        within = reduce(and_, limited).nonzero()[0]
        points = self._costs.take(within, axis=1).T
        values = points @ goal.weights
        if term := goal.tchebycheff:
            values += (term.slopes * (points - term.reference))[:, term.slopes > 0].max(axis=1)
        return self._plans[within[values.argmin()]].x if within.size else None
