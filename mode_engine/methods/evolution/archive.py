"""The best plans that an evolution has seen, which its population would forget."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...core import tolerances
from ...core.arrays import Floats
from ...core.dominance import nondominated, points_of, resolution
from ...core.problem import Problem
from ...core.solution import Solution
from ...solving.subproblem import Goal

# It is thinned to half when it has more plans, or more numbers in them.
_MOST_PLANS = 4000
_MOST_NUMBERS = 1e8


class Archive:
    """Never empty. `ranges` span its plans; where they agree, an objective's own size stands in."""

    def __init__(self, problem: Problem, plans: Sequence[Solution]) -> None:
        self._problem, self._room = problem, int(min(_MOST_PLANS, _MOST_NUMBERS / len(problem.lower)))
        self._sizes = np.array([max(cost.size(plans[0].x), cost.unit) for cost in problem.costs])
        self._hold([plans[0]], points_of(plans[:1]))
        self.add(plans[1:])

    @property
    def ideal(self) -> Floats:
        return np.asarray(self._points.min(axis=0))

    def ends(self) -> list[Solution]:
        """The best plan in each objective."""
        return [self.plans[index] for index in self._points.argmin(axis=0)]

    def gaps(self, count: int, generator: np.random.Generator) -> list[tuple[Solution, Solution]]:
        """Pairs of plans that are neighbours in some objective, the far apart most often."""
        order = np.argsort(self._points, axis=0)
        pairs = np.column_stack([order[:-1].ravel(), order[1:].ravel()])
        widths = (np.diff(np.sort(self._points, axis=0), axis=0) / self.ranges).ravel() ** 2
        if not widths.any():
            return []
        drawn = generator.permuted(generator.choice(pairs, count, p=widths / widths.sum()), axis=1)
        return [(self.plans[edge], self.plans[other]) for edge, other in drawn]

    def lead_over(self, point: Floats) -> float:
        """By what share of a range the point beats each of its plans, in some objective."""
        return float(((self._points - point) / self.ranges).max(axis=1).min())

    def least(self, goal: Goal) -> float:
        assert goal.tchebycheff
        distances = (goal.tchebycheff.slopes * (self._points - goal.tchebycheff.reference)).max(axis=1)
        return float((distances + self._points @ goal.weights).min())

    def add(self, plans: Sequence[Solution]) -> float:
        """Gives the most by which one of them beats all that it held in some objective, as a share of the range."""
        import moocore  # It loads the network libraries, which every other command can do without.

        if not plans:
            return 0.0
        points = np.vstack([self._points, points_of(plans)])
        kept, old = moocore.is_nondominated(points), len(self.plans)
        # Only rounding noise can beat a proven plan.
        kept |= [plan.proven for plan in [*self.plans, *plans]]
        gains = [self.lead_over(point) for point in points[old:][kept[old:]]]
        self._hold(list(compress([*self.plans, *plans], kept)), points[kept])
        if len(self.plans) > self._room:
            thinned = self.spread(self._room // 2)
            self._hold(thinned, points_of(thinned))
        return float(max(gains, default=0.0))

    def spread(self, count: int) -> list[Solution]:
        """Distinct plans: the best in each objective, and then always the one farthest from those before it."""
        plans = nondominated(self.plans, resolution(self._problem, self.plans))
        points = np.asfortranarray(points_of(plans) / self.ranges)
        taken = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:count]
        distances = np.linalg.norm(points[:, None] - points[taken], axis=2).min(axis=1)
        while len(taken) < min(count, len(plans)):
            taken.append(int(distances.argmax()))
            distances = np.minimum(distances, np.linalg.norm(points - points[taken[-1]], axis=1))
        return [plans[index] for index in taken]

    def _hold(self, plans: list[Solution], points: Floats) -> None:
        # By column, NumPy works through each point's objectives several times as fast.
        self.plans, self._points = plans, np.asfortranarray(points)
        spans = np.ptp(self._points, axis=0)
        self.ranges = np.where(spans > tolerances.PROOF * self._sizes, spans, self._sizes)
