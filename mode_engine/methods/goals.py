"""The goals that several methods share."""

from collections.abc import Sequence

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.problem import Problem
from ..solving.subproblem import Goal


def any_plan(problem: Problem) -> Goal:
    return Goal(np.zeros(len(problem.objectives)))


def single(problem: Problem, objective: int) -> Goal:
    return Goal(np.eye(len(problem.objectives))[objective])


def in_order(problem: Problem, first: int) -> list[int]:
    """One objective, then the others as declared."""
    return [first, *(k for k in range(len(problem.objectives)) if k != first)]


def lexicographic(problem: Problem, first: int) -> tuple[Goal, ...]:
    return tuple(single(problem, objective) for objective in in_order(problem, first))


def balanced(problem: Problem, ranges: Floats, objectives: Sequence[int]) -> Goal:
    """The sum of some objectives, each scaled by its positive range.

    Where all lie on lattices, the weights are rounded to whole numbers per step, so that the sum does too.
    """
    chosen = list(objectives)
    weights = np.zeros(len(ranges))
    weights[chosen] = 1 / ranges[chosen]
    if all(problem.costs[k].on_lattice for k in chosen):
        steps = np.array([problem.costs[k].unit for k in chosen])
        per_step = weights[chosen] * steps
        weights[chosen] = np.round(per_step / per_step.min()) / steps
    return Goal(weights)


def augmented(problem: Problem, main: int, then: Goal, spans: Floats) -> tuple[Goal, ...]:
    """The main objective, with ties broken by a `balanced` goal over objectives that vary by at most `spans`.

    On lattices one solve does both, with a step of the main objective outweighing the whole of the rest.
    Elsewhere an augmentation small enough to be harmless would drown in the solver's tolerances.
    """
    first = single(problem, main)
    used = [main, *np.flatnonzero(then.weights)]
    if not np.isfinite(spans[used[1:]]).all() or not all(problem.costs[k].on_lattice for k in used):
        return first, then
    outweighing = np.round(then.weights[used[1:]] @ spans[used[1:]]) + 1
    merged = first.weights * outweighing / problem.costs[main].unit + then.weights
    largest = sum(merged[k] * np.abs(problem.costs[k].coefficients).max() for k in used)
    return (Goal(merged),) if largest <= tolerances.MOST_STEPS else (first, then)
