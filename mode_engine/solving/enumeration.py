"""Solves a small program of integers alone, by listing the plans that its LP cannot rule out.

A plan costs the LP's bound, plus the reduced cost of each step that a variable takes from its cheaper end, plus the
price of its slacks. So few plans lie within a small allowance over the bound, and NumPy can list them all, a few
variables at a time. The allowance grows until the list holds a plan. A long list is finished in pieces, and a plan from
one piece shrinks the allowance of the others.
"""

import math
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats, Ints
from ..core.problem import Problem
from .duals import least_terms, usable
from .highs import Highs, LoadWhole
from .layout import Layout
from .program import Answer, Program
from .subproblem import Status

# The most rows and columns. A failed try takes seconds on a wide model, and is likely unless its rows are few.
_SHAPES = ((60, 2000), (10, 20_000))
# The first allowance lets so many variables move, and each later one is so much larger.
_FIRST_MOVERS, _GROWTH = 20, 1.8
# A cell is one test of one partial plan: so many at a time, in all for a brief search, and in all for any other.
_PIECE_CELLS, _BRIEF_CELLS, _MOST_CELLS = 200_000, 25_000_000, 250_000_000
# The solvers need longer for a wide model, so there a brief search may too.
_BRIEF_CELLS_PER_COLUMN = 400_000
# So many cells take about as long as NumPy's calls for a variable, so a short list moves several at once.
_STRIDE_CELLS = 16_000
_NO_PRICE = 1e-30
_GAVE_UP = Answer(Status.UNKNOWN)


class _Stride(NamedTuple):
    """The `movers` extended so many partial plans, and these extensions were `kept`."""

    movers: slice
    plans: int
    kept: Ints


_Trail = list[_Stride]
# Partial plans, and how they came about.
_Piece = tuple[Floats, _Trail]


@dataclass(frozen=True)
class _Moves:
    """Each variable starts at `home`, its cheaper end.

    The `movers` have so many `choices` along their `way`, and each step adds a column of `steps` to the totals.
    """

    home: Floats
    movers: Ints
    way: Floats
    choices: tuple[int, ...]
    steps: Floats

    def stride(self, first: int, cells: int) -> slice:
        """The movers that go together, where each extension of the list takes so many cells."""
        end, cells = first + 1, cells * self.choices[first]
        while end < len(self.choices) and (cells := cells * self.choices[end]) <= _STRIDE_CELLS:
            end += 1
        return slice(first, end)

    def plan(self, trail: _Trail, at: int) -> Floats:
        """The one at this position of the last list."""
        x = self.home.copy()
        for movers, plans, kept in reversed(trail):
            extension, at = divmod(int(kept[at]), plans)
            x[self.movers[movers]] += self.way[movers] * _combinations(self.choices[movers])[:, extension]
        return x


@lru_cache(maxsize=64)
def _combinations(choices: tuple[int, ...]) -> Floats:
    """One a column."""
    return np.indices(choices, dtype=float).reshape(len(choices), -1, order="F")


def suits(problem: Problem) -> bool:
    height, width = problem.matrix.shape
    return any(height <= rows and width <= columns for rows, columns in _SHAPES) and bool(problem.counts.all())


def solve(layout: Layout, program: Program, load: LoadWhole) -> Answer:
    """UNKNOWN where the list grows too long, and for a Tchebycheff term."""
    deadline = time.perf_counter() + program.seconds
    if layout.costs[-1] or not layout.row_lower.size:
        return _GAVE_UP
    lp = load(layout.as_lp(), {"presolve": "off"})
    status = lp.run(program.seconds)
    if status not in (Status.OPTIMAL, Status.INFEASIBLE):
        return _GAVE_UP
    cells = max(_BRIEF_CELLS, _BRIEF_CELLS_PER_COLUMN * len(layout.costs)) if program.brief else _MOST_CELLS
    listing = _Listing(layout, lp, status, deadline, min(cells, _MOST_CELLS))
    of_start = math.inf if program.start is None else float(layout.costs @ program.start)
    enough = min(program.cutoff, listing.highest, of_start)
    allowance = listing.first_allowance()
    while True:
        ceiling = min(listing.bound + allowance, enough)
        answer = listing.best_up_to(ceiling)
        if answer.status is not Status.INFEASIBLE or ceiling == enough:
            return answer
        allowance *= _GROWTH


class _Listing:
    """A partial plan is a column of totals: its cost, and its activity in each row.

    A test is a row of weights on those totals. The first two bound the cost, with the duals and without. The
    others test the rows, and sums of them.
    """

    def __init__(self, layout: Layout, lp: Highs, status: Status, deadline: float, cells: int) -> None:
        self._layout, self._deadline, self._cells = layout, deadline, cells
        self._is_spent = False
        self._terms = np.vstack([layout.costs, layout.matrix.toarray()])[:, :-1]
        self._lower, self._upper = np.ceil(layout.lower[:-1]), np.floor(layout.upper[:-1])
        duals = lp.ray() if status is Status.INFEASIBLE else lp.duals()
        units = np.eye(len(duals))
        # The rows of the LP's tableau show early that its basic variables cannot make up for the others.
        sums = units if status is Status.INFEASIBLE else np.vstack([units, lp.basis_inverse()])
        unpriced = usable(layout, np.vstack([duals, sums, -sums]))
        priced = usable(layout, np.array([duals * (status is Status.OPTIMAL), 0 * duals]))
        multipliers = np.vstack([priced, unpriced[unpriced.any(axis=1)]])
        self._tests = np.column_stack([np.arange(len(multipliers)) < len(priced), -multipliers])
        sides = least_terms(multipliers, layout.row_lower, layout.row_upper)
        self._sides, sizes = sides.sum(axis=1), np.maximum(np.abs(self._lower), np.abs(self._upper))
        # Each test is lenient by far more than its rounding error.
        weights = np.abs(self._tests)
        summed = weights @ (np.abs(self._terms) @ sizes) + np.abs(sides).sum(axis=1)
        self._blur = tolerances.LAST_DIGITS * summed + tolerances.FEASIBILITY * weights.sum(axis=1)
        self._reduced = self._tests @ self._terms
        self.bound = float(self._sides[0] + least_terms(self._reduced[0], self._lower, self._upper).sum())
        self.highest = float(-least_terms(-self._terms[0], self._lower, self._upper).sum())
        if status is Status.INFEASIBLE:
            self.bound = self.highest

    def first_allowance(self) -> float:
        prices = np.sort(np.abs(self._reduced[0]))
        prices = prices[prices > tolerances.FEASIBILITY]
        return float(prices[:_FIRST_MOVERS].max()) if prices.size else math.inf

    def best_up_to(self, ceiling: float) -> Answer:
        """INFEASIBLE if no plan costs so little."""
        prices, lower, upper = self._reduced[0], self._lower, self._upper
        home, way = np.where(prices >= 0, lower, upper), np.where(prices >= 0, 1.0, -1.0)
        allowance = ceiling + self._blur[0] - self._sides[0] - prices @ home
        reach = np.minimum(upper - lower, np.floor(allowance / np.maximum(np.abs(prices), _NO_PRICE)))
        if (reach < 0).any():
            return Answer(Status.INFEASIBLE)
        # The dearest first, so that the list is long only towards its end.
        movers = np.flatnonzero(reach)
        movers = movers[np.argsort(-np.abs(prices[movers]), kind="stable")]
        gains = np.minimum(self._reduced[:, movers] * (way * reach)[movers], 0.0)
        still_to_gain = np.column_stack([np.cumsum(gains[:, ::-1], axis=1)[:, ::-1], np.zeros(len(gains))])
        limits = self._tests[:, 0] * ceiling - self._sides + self._blur
        limits = limits[:, None] - still_to_gain

        choices = tuple((reach[movers] + 1).astype(int).tolist())
        moves = _Moves(home, movers, way[movers], choices, self._terms[:, movers] * way[movers])
        totals, best = (self._terms @ home)[:, None], Answer(Status.INFEASIBLE)
        pieces: list[_Piece] = [(totals, [])] if (self._tests @ totals <= limits[:, :1]).all() else []
        while pieces:
            listed = self._completed(pieces, moves, limits)
            if self._is_spent:
                return _GAVE_UP
            found = self._cheapest(*listed, moves) if listed else None
            if found and (best.x is None or found.bound < best.bound):
                # The pieces still to come need not list what costs more.
                limits -= self._tests[:, :1] * (ceiling - found.bound)
                best, ceiling = found, found.bound
        return best

    def _completed(self, pieces: list[_Piece], moves: _Moves, limits: Floats) -> _Piece | None:
        """What becomes of the last piece. Where its list grows long, all but the beginning waits as a new piece."""
        totals, trail = pieces.pop()
        moved, tests = trail[-1].movers.stop if trail else 0, self._tests
        while moved < len(moves.choices):
            movers = moves.stride(moved, totals.shape[1] * len(tests))
            steps = moves.steps[:, movers] @ _combinations(moves.choices[movers])
            cells_each = steps.shape[1] * len(tests)
            most = max(_PIECE_CELLS // cells_each, 1)
            if totals.shape[1] > most:
                *earlier, last = trail
                pieces.append((totals[:, most:], [*earlier, last._replace(kept=last.kept[most:])]))
                totals = totals[:, :most]
            count, moved = totals.shape[1], movers.stop
            if not self._affords(count * cells_each):
                return None
            totals = (totals[:, None] + steps[:, :, None]).reshape(len(totals), -1)
            kept = (tests @ totals <= limits[:, moved, None]).all(axis=0).nonzero()[0]
            if not kept.size:
                return None
            totals = totals.take(kept, axis=1)
            trail.append(_Stride(movers, count, kept))
        return totals, trail

    def _cheapest(self, totals: Floats, trail: _Trail, moves: _Moves) -> Answer:
        x = np.append(moves.plan(trail, int(totals[0].argmin())), 0.0)
        return Answer(Status.OPTIMAL, x, float(self._layout.costs @ x))

    def _affords(self, cells: int) -> bool:
        self._cells -= cells
        self._is_spent = self._cells < 0 or time.perf_counter() >= self._deadline
        return not self._is_spent
