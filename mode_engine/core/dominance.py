"""Comparing plans without being misled by rounding noise."""

from collections.abc import Sequence

import numpy as np

from . import tolerances
from .arrays import Flags, Floats, Ints
from .problem import Problem
from .solution import Solution

_COMPARED_AT_ONCE = 256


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
    ranks = _ranks(points[firsts], least * tolerances.TIE)
    order = np.lexsort(ranks.T[::-1])
    return np.sort(firsts[order[~_matched_earlier(ranks[order, 1:])]])


def _matched_earlier(ranks: Ints) -> Flags:
    """Whether an earlier row is as low in every column. Importing moocore for this takes longer than doing it."""
    columns, matched = np.ascontiguousarray(ranks.T, dtype=np.int32), np.zeros(len(ranks), dtype=bool)
    for first in range(0, len(ranks), _COMPARED_AT_ONCE):
        end = min(first + _COMPARED_AT_ONCE, len(ranks))
        pairs = np.tri(end - first, end, first - 1, dtype=bool)
        for column in columns:
            pairs &= column[:end] <= column[first:end, None]
        matched[first:end] = pairs.any(axis=1)
    return matched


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
