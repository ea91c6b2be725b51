"""Comparing plans without being misled by rounding noise."""

from collections.abc import Sequence

import numpy as np

from . import tolerances
from .arrays import Flags, Floats, Ints
from .problem import Problem
from .solution import Solution

# For so few points, that is quicker than importing moocore.
_MOST_COMPARED_IN_PAIRS = 4000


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
    return np.asarray(firsts[_is_unbeaten(_ranks(points[firsts], least * tolerances.TIE))])


def _is_unbeaten(ranks: Ints) -> Flags:
    if len(ranks) > _MOST_COMPARED_IN_PAIRS:
        import moocore

        return np.asarray(moocore.is_nondominated(ranks))
    # In this order, only an earlier point can beat or match another.
    order = np.lexsort(ranks.T[::-1])
    beaten_by = np.tri(len(ranks), k=-1, dtype=bool)
    for column in np.ascontiguousarray(ranks[order, 1:].T, dtype=np.int16):
        beaten_by &= column <= column[:, None]
    return ~np.asarray(beaten_by.any(axis=1))[np.argsort(order)]


def _ranks(points: Floats, noise: Floats) -> Ints:
    """The rank of each cost in its objective, shared by those within the noise of the lowest of that rank."""
    ranks = np.empty(points.shape, dtype=np.intp)
    for objective, (costs, least) in enumerate(zip(points.T, noise.tolist(), strict=True)):
        order, lowest, rises = np.argsort(costs), -np.inf, []
        for cost in costs[order].tolist():
            rises.append(cost - lowest >= least)
            if rises[-1]:
                lowest = cost
        ranks[order, objective] = np.cumsum(rises)
    return ranks
