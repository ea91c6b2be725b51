"""The weighted sum method, for two or more objectives.

It finds only supported plans, those on the convex hull of the front, so it proves no coverage.
A plan that is best at every corner of a cell of weightings is best throughout it. So only the other cells are halved.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations_with_replacement, count, groupby, pairwise, product
from typing import TypeVar

import numpy as np

from ..core.dominance import points_of
from ..core.errors import InputError
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Goal, Subproblem
from .front import Front
from .goals import balanced
from .payoff import Payoff, scouted_payoff

# A weighting is given by its dividers, which share out the steps among the objectives. A cell has a span for each.
_Dividers = tuple[int, ...]
_Span = tuple[int, int]
_Cell = tuple[_Span, ...]
_Part = TypeVar("_Part")

_MOST_WEIGHTS = 100_000
# About so many go at once, since workers wait at the end of each round of halving.
_FIRST_WEIGHTS = 32


def weighted(run: Run, points: int) -> Front:
    """Each weight takes `points` even values from 0 to 1, on objectives scaled by the payoff table's ranges."""
    dividers, steps = len(run.problem.objectives) - 1, points - 1
    if (weightings := math.comb(steps + dividers, dividers)) > _MOST_WEIGHTS:
        raise InputError(
            f"{points} points make {weightings:,} weightings, and the most is {_MOST_WEIGHTS:,}. Ask for fewer points."
        )
    payoff = scouted_payoff(run)
    if payoff.has_no_conflict:
        return Front.of(payoff.rows, payoff, coverage_gap=0.0)
    return Front.of(_by_halving(run, payoff, steps), payoff)


def _by_halving(run: Run, payoff: Payoff, steps: int) -> list[Solution]:
    found, dividers = list(payoff.rows), len(payoff.rows) - 1
    # The payoff table answers the weightings that have one objective alone.
    optima: dict[_Dividers, Solution | None] = {
        (0,) * first + (steps,) * (dividers - first): row for first, row in enumerate(payoff.rows)
    }
    starts, cells = Starts(found), _first_cells(dividers, steps)
    while cells and not run.halted:
        asked = sorted({corner for cell in cells for corner in _corners(cell)} - optima.keys())
        outcomes = run.solve_all([_subproblem(run, payoff, each, steps, starts) for each in asked])
        optima |= {each: outcome.solution for each, outcome in zip(asked, outcomes, strict=True)}
        found += filter(None, map(optima.get, asked))
        wide = (cell for cell in cells if any(high > low + 1 for low, high in cell))
        mixed = (cell for cell in wide if not _are_one_optimum([optima[each] for each in _corners(cell)], payoff))
        cells = [half for cell in mixed for half in _in_order(cell, _halves)]
    return found


def _first_cells(dividers: int, steps: int) -> list[_Cell]:
    pieces = next(pieces for pieces in count(1) if math.comb(pieces + dividers, dividers) > _FIRST_WEIGHTS)
    spans = pairwise([*range(0, steps, math.ceil(steps / pieces)), steps])
    return list(combinations_with_replacement(spans, dividers))


def _corners(cell: _Cell) -> Iterator[_Dividers]:
    return _in_order(cell, lambda span: span)


def _halves(span: _Span) -> Sequence[_Span]:
    low, high = span
    return [(low, (low + high) // 2), ((low + high) // 2, high)] if high > low + 1 else [span]


def _in_order(cell: _Cell, parts: Callable[[_Span], Sequence[_Part]]) -> Iterator[tuple[_Part, ...]]:
    """Every way to take a part of each span, where dividers that share a span keep their order."""
    ways = (combinations_with_replacement(parts(span), len(list(sharing))) for span, sharing in groupby(cell))
    return (tuple(chain(*way)) for way in product(*ways))


def _are_one_optimum(plans: Sequence[Solution | None], payoff: Payoff) -> bool:
    exact = [plan for plan in plans if plan and plan.proven and plan.gap == 0]
    return len(exact) == len(plans) and bool((np.ptp(points_of(exact), axis=0) < payoff.resolution / 2).all())


def _subproblem(run: Run, payoff: Payoff, dividers: _Dividers, steps: int, starts: Starts) -> Subproblem:
    weights = np.diff([0, *dividers, steps]) / steps
    goal = Goal(weights / payoff.ranges)
    # An objective of weight 0 could come back needlessly bad.
    ignored = np.flatnonzero(weights == 0).tolist()
    goals = (goal, balanced(run.problem, payoff.ranges, ignored)) if ignored else (goal,)
    return Subproblem(goals, run.scope, starts.best(goal, run.scope.limits), in_series=True)
