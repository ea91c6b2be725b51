"""Comparing plans without being misled by rounding noise."""

from collections.abc import Sequence

import moocore
import numpy as np

from . import tolerances
from .arrays import Floats, Ints
from .problem import Problem
from .solution import Solution


def points_of(solutions: Sequence[Solution]) -> Floats:
    return np.array([solution.point for solution in solutions])


def resolution(problem: Problem, solutions: Sequence[Solution]) -> Floats:
    """For each objective, the least difference that is real: its lattice step, or well above the noise."""
    spans = np.ptp(points_of(solutions), axis=0)
    least = []
    for cost, span in zip(problem.costs, spans, strict=True):
        size = max(cost.size(solution.x) for solution in solutions)
        noise = tolerances.FEASIBILITY * cost.unit + tolerances.ROUNDOFF * size
        least.append(cost.unit if cost.on_lattice else max(tolerances.DISTINCT * span, 10 * noise))
    return np.array(least)


def find_twin(solution: Solution, among: Sequence[Solution], least: Floats) -> Solution | None:
    """The first plan with the same objective values."""
    return next((each for each in among if (np.abs(each.point - solution.point) < least / 2).all()), None)


def nondominated(solutions: Sequence[Solution], least: Floats) -> list[Solution]:
    """The plans that no other beats, in their order. Of twins, the first proven one stays, or else the first."""
    if not solutions:
        return []
    ranked = sorted(solutions, key=lambda solution: not solution.proven)
    kept = {ranked[index] for index in unbeaten(points_of(ranked), least)}
    return [solution for solution in dict.fromkeys(solutions) if solution in kept]


def unbeaten(points: Floats, least: Floats) -> Ints:
    """The positions of the points that no other beats, with only the first of twins."""
    _, firsts = np.unique(_ranks(points, least / 2), axis=0, return_index=True)
    firsts.sort()
    return np.asarray(firsts[moocore.is_nondominated(_ranks(points[firsts], least * tolerances.TIE))])


def _ranks(points: Floats, noise: Floats) -> Floats:
    """The rank of each cost in its objective, shared by those within the noise of the lowest of that rank."""
    ranks = np.empty_like(points)
    for objective, costs in enumerate(points.T):
        rank, lowest = 0, -np.inf
        for index in np.argsort(costs):
            if costs[index] - lowest >= noise[objective]:
                rank, lowest = rank + 1, costs[index]
            ranks[index, objective] = rank
    return ranks
