"""Breeds the plans of a pure integer Problem in NumPy, with no solver."""

from functools import partial

import numpy as np

from ...core.arrays import Floats
from ...core.solution import Solution
from ...solving.run import Run
from ...solving.subproblem import Scope
from .archive import Archive
from .repair import Repair

_CROSSED = 0.8
_MOST_MUTATIONS = 3
# Keeps every objective in play at the ends of the front.
_LEAST_WEIGHT = 0.01
# Bounds the memory of a repair.
_ENTRIES_AT_ONCE = 4e6


class Integers:
    """The genes are the whole plan."""

    generations = 300
    least_gain = 0.0

    def __init__(self, run: Run, scope: Scope, generator: np.random.Generator, deadline: float) -> None:
        self._has_time, self._repair = partial(run.has_time, deadline), Repair(run.problem, scope, generator)
        self.columns = np.arange(len(run.problem.lower))
        self._costs = np.array([cost.coefficients for cost in run.problem.costs])

    def founders(self, parents: Floats, generator: np.random.Generator) -> Floats:
        blends = self.crossed(parents, generator.permutation(parents), generator)
        return self.mutated(self.mutated(blends, generator), generator)

    def crossed(self, mothers: Floats, fathers: Floats, generator: np.random.Generator) -> Floats:
        shares = generator.uniform(0, 0.5, (len(mothers), 1)) * (generator.random((len(mothers), 1)) < _CROSSED)
        return np.where(generator.random(mothers.shape) < shares, fathers, mothers)

    def mutated(self, genes: Floats, generator: np.random.Generator) -> Floats:
        """Moves a few genes, each by a step of any size up to its value. Those in use are picked as often as not."""
        genes, lower, upper = genes.copy(), self._repair.lower, self._repair.upper
        everyone = np.arange(len(genes))
        for turn in range(_MOST_MUTATIONS):
            in_use = generator.random((len(genes), 1)) < 0.5
            columns = (generator.random(genes.shape) + ((genes > lower) == in_use) + 2 * (lower < upper)).argmax(axis=1)
            values, low, high = genes[everyone, columns], lower[columns], upper[columns]
            reach = np.where(np.isfinite(high - low), high - low, np.abs(values)) + 1
            signs = np.where(values >= high, -1, np.where(values <= low, 1, generator.choice([-1, 1], len(genes))))
            steps = signs * np.floor(reach ** generator.random(len(genes))) * (generator.random(len(genes)) < 0.7**turn)
            genes[everyone, columns] = np.clip(values + steps, low, high)
        return genes

    def plans(self, genes: Floats, targets: Floats, archive: Archive, moves: int) -> list[Solution]:
        """The repair searches around every child, so the moves go unused."""
        ranges = archive.ranges
        weights = np.clip(1 - (targets - archive.ideal) / ranges, _LEAST_WEIGHT, 1) / ranges
        size, plans = max(1, int(_ENTRIES_AT_ONCE / self._repair.entries)), []
        for start in range(0, len(genes), size):
            if not self._has_time():
                break
            some = slice(start, start + size)
            repaired = self._repair.repaired(genes[some], weights[some] @ self._costs, self._has_time)
            points = repaired @ self._costs.T
            plans += [
                Solution(x.copy(), point, proven=False, gap=None) for x, point in zip(repaired, points, strict=True)
            ]
        return plans

    def rest(self, archive: Archive) -> list[Solution]:
        return []
