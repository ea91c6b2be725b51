"""The augmented epsilon-constraint method (AUGMECON2), for two or more objectives of any kind.

The first objective is optimised on a grid of limits on the others, which spans the payoff table. Ties go to
the largest sum of range-scaled slacks. Plans between grid values can be missed, and with three or more
objectives so can those beyond the table's worst values.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import points_of
from ..core.errors import InputError
from ..core.linear import Linear
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.starts import Starts
from ..solving.subproblem import Outcome, Status, Subproblem
from .front import Front
from .goals import augmented, balanced
from .grid import Cell, Grid
from .payoff import Payoff, scouted_payoff

_MOST_CELLS = 20_000_000


def augmecon(run: Run, points: int) -> Front:
    """`points` is the number of grid values for each bounded objective, ends included."""
    payoff = scouted_payoff(run)
    if payoff.has_no_conflict:
        return Front.of(payoff.rows, payoff, coverage_gap=0.0)
    grid = _grid(run, payoff, points)
    found = _search(run, payoff, grid)
    front = Front.of(found, payoff)
    if len(grid.axes) == 1 and not run.stopped and all(plan.proven and plan.gap == 0 for plan in found):
        return replace(front, coverage_gap=_coverage_gap(run, payoff, grid.axes[0], front.solutions))
    return front


def _grid(run: Run, payoff: Payoff, points: int) -> Grid:
    bounded = list(zip(run.problem.costs, payoff.worst, payoff.ideal, payoff.resolution, strict=True))[1:]
    # More values than can be told apart would only repeat limits.
    counts = [min(points, round((worst - ideal) / least) + 1) for _, worst, ideal, least in bounded]
    if math.prod(counts) > _MOST_CELLS:
        raise InputError(
            f"{points} points make a grid of {math.prod(counts):,} cells, and the most is {_MOST_CELLS:,}. "
            "Ask for fewer points."
        )
    axes = [_axis(cost, worst, ideal, count) for (cost, worst, ideal, _), count in zip(bounded, counts, strict=True)]
    return Grid(axes, payoff.resolution[1:] / 2)


def _axis(cost: Linear, worst: float, ideal: float, count: int) -> Floats:
    limits = np.linspace(worst, ideal, count)
    return np.array([cost.floor(limit) * cost.unit for limit in limits]) if cost.on_lattice else limits


def _search(run: Run, payoff: Payoff, grid: Grid) -> list[Solution]:
    problem, found = run.problem, list(payoff.rows)
    slacks = balanced(problem, payoff.ranges, range(1, len(problem.objectives)))
    # One solve serves only if the spans are true bounds and the gap cannot swallow the augmentation.
    spans = payoff.worst - payoff.ideal if payoff.exact and not run.options.gap else np.full_like(payoff.ideal, np.inf)
    goals = augmented(problem, 0, slacks, spans)
    _enter_payoff(payoff, grid, run.is_drafting)
    starts = Starts(found)
    busy: dict[Subproblem, Cell] = {}
    while True:
        for cell in _cells_to_send(run, grid, busy.values()):
            scope = run.scope.narrowed(np.array([np.inf, *grid.limits(cell)]))
            subproblem = Subproblem(goals, scope, starts.best(goals[0], scope.limits), in_series=True)
            busy[subproblem] = cell
            run.submit(subproblem)
        if not busy:
            return found
        for subproblem, outcome in run.next_outcomes():
            found += filter(None, [outcome.solution])
            _enter(outcome, busy.pop(subproblem), grid)


def _cells_to_send(run: Run, grid: Grid, busy: Collection[Cell]) -> Iterator[Cell]:
    """Each must join `busy` before the next is taken."""
    if grid.harmless_queue:
        cells = grid.in_order(busy, coarse_first=math.isfinite(run.options.deadline))
        yield from takewhile(lambda _: run.may_queue(grid.harmless_queue), cells)
    if grid.frontier_queue:
        yield from takewhile(lambda _: run.may_queue(grid.frontier_queue), grid.on_frontier(busy))
    while run.has_room and (cell := grid.next_cell(busy)) is not None:
        yield cell


def _enter(outcome: Outcome, cell: Cell, grid: Grid) -> None:
    if outcome.solution and outcome.solution.proven:
        grid.bypass(cell, outcome.solution.point[1:])
    elif outcome.status is Status.INFEASIBLE:
        grid.exit_early(cell)
    else:
        grid.give_up(cell)


def _enter_payoff(payoff: Payoff, grid: Grid, drafts_suffice: bool) -> None:
    """The first row answers the loosest cell; with two objectives, the second answers the tightest."""
    if payoff.rows[0].proven or drafts_suffice:
        grid.bypass((0,) * len(grid.axes), payoff.rows[0].point[1:])
    if len(grid.axes) == 1 and (payoff.rows[1].proven or drafts_suffice):
        grid.bypass((len(grid.axes[0]) - 1,), payoff.rows[1].point[1:])


def _coverage_gap(run: Run, payoff: Payoff, limits: Floats, solutions: list[Solution]) -> float:
    """For two objectives. A plan between two limits does no better in the first objective than the looser
    limit's optimum, so it lies behind a known corner; one of the two neighbouring plans is nearest to that.
    """
    points, noise, bounded = points_of(solutions), payoff.resolution / 2, run.problem.costs[1]
    optima = np.searchsorted(-points[:, 1], -(limits + noise[1])).clip(max=len(points) - 1)
    corners = np.column_stack([points[optima[:-1], 0], limits[1:] + (bounded.unit if bounded.on_lattice else 0)])
    losses = []
    for neighbours in (points[optima[:-1]], points[optima[1:]]):
        behind = neighbours - corners
        losses.append((np.where(behind < noise, 0, behind) / payoff.ranges).max(axis=1))
    return float(np.minimum(*losses).max(initial=0.0))
