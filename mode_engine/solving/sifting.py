"""A wide LP, of which HiGHS holds only a *core*: the columns of a basis, and those with the lowest reduced costs.

A limit on an objective is a row with nearly every column, so that each pivot passes over all of them. Columns join the
core until its duals, or its ray, show that no other would help. So the answer is that of the whole LP.
"""

import math
import time
from dataclasses import replace

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats, Ints
from .core_lp import CoreLp
from .highs import AT_UPPER, BASIC, Choices, Highs, Load, Lp, fitted
from .layout import Layout
from .program import Program
from .subproblem import Basis, Status

_FEWEST_COLUMNS, _COLUMNS_PER_ROW = 20_000, 3
# The most columns that join in a round: this share of those that the basis needs, or so many if that is more.
_JOINING_SHARE, _JOINING = 0.5, 2000
# Of that most. To add just the few that gain would take many rounds.
_LEAST_JOINING = 0.2
# Of the columns. A larger core would spare little.
_LARGEST_CORE = 0.5


def sifting(load: Load, program: Program) -> Load:
    """For the LPs of this program. Only those that are not wide go to `load`."""

    def sifted_if_wide(layout: Layout, choices: Choices) -> Lp:
        height, width = layout.matrix.shape
        is_wide = width >= max(_FEWEST_COLUMNS, _COLUMNS_PER_ROW * height)
        return Sifted(layout, choices, len(program.rows)) if is_wide else load(layout, choices)

    return sifted_if_wide


class Sifted:
    """So many last rows of the layout are `limits` on objectives."""

    def __init__(self, layout: Layout, choices: Choices, limits: int) -> None:
        self._layout = replace(layout, lower=layout.lower.copy(), upper=layout.upper.copy())
        self._choices, self._limits, self._width = dict(choices), limits, len(layout.costs)
        self._core: CoreLp | None = None
        self._basis: Basis | None = None
        self._reduced: Floats | None = None
        self._pivots = self._most_joining = 0

    def choose(self, choices: Choices) -> None:
        self._choices |= choices

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._layout.lower[columns], self._layout.upper[columns] = lower, upper

    def set_basis(self, basis: Basis) -> None:
        self._basis = fitted(basis, sum(self._layout.matrix.shape))

    def forget_basis(self) -> None:
        self._core = self._basis = self._reduced = None

    def run(self, seconds: float) -> Status:
        deadline, self._pivots = time.perf_counter() + seconds, 0
        if self._basis is None and self._limits and self._choices.get("solver") != "ipm":
            self._begin_without_limits(seconds)
        core = self._first_core(deadline)
        while True:
            self._core, status = core, core.run(self._choices, deadline)
            self._pivots += core.pivots()
            if status is Status.OPTIMAL or core.met_cutoff():
                self._basis, self._reduced = core.basis(), self._priced(core.duals())
            if core.is_whole or core.is_spent or not (joining := self._joining(core, status)).any():
                return status
            core = self._core_of(core.columns | joining)

    def met_cutoff(self) -> bool:
        return bool(self._core and self._core.met_cutoff())

    def solution(self) -> tuple[Floats, Floats]:
        assert self._core and self._reduced is not None
        return self._core.values(), self._reduced

    def duals(self) -> Floats:
        assert self._core
        return self._core.duals()

    def ray(self) -> Floats:
        assert self._core
        return self._core.ray()

    def basis(self) -> Basis:
        """After a run with no optimum, it may be the one that the run began from."""
        if self._basis is not None:
            return self._basis
        assert self._core
        return self._core.basis()

    def pivots(self) -> int:
        return self._pivots

    def _begin_without_limits(self, seconds: float) -> None:
        """The whole LP is quick without them. A column that is in no other row could be unbounded."""
        layout, own = self._layout, slice(-self._limits)
        matrix = layout.matrix[own]
        costs = layout.costs * (np.bincount(matrix.indices, minlength=self._width) > 0)
        loose = replace(layout, matrix=matrix, row_lower=layout.row_lower[own], row_upper=layout.row_upper[own])
        highs = Highs(replace(loose, costs=costs), {**self._choices, "objective_bound": math.inf})
        if highs.run(seconds) is Status.OPTIMAL:
            self.set_basis(highs.basis())
        self._pivots += highs.pivots()

    def _first_core(self, deadline: float) -> CoreLp:
        layout, last = self._layout, self._core
        if self._basis is None:
            return self._core_of(np.ones(self._width, dtype=bool))
        needed = _off_zero(layout, self._basis)
        self._most_joining = max(int(_JOINING_SHARE * needed.sum()), _JOINING)
        if last and not last.is_whole:
            return self._core_of(last.columns | needed)
        if self._reduced is None:
            bare = CoreLp(layout, needed)
            bare.set_basis(self._basis)
            bare.run({"simplex_iteration_limit": 0}, deadline)
            self._reduced = self._priced(bare.duals())
        return self._core_of(needed | _lowest(self._reduced, self._outside(needed), self._most_joining))

    def _core_of(self, columns: Flags) -> CoreLp:
        columns = columns | (columns.mean() > _LARGEST_CORE)
        core = self._core
        if not core or (columns != core.columns).any():
            core = CoreLp(self._layout, columns)
        if self._basis is not None:
            core.set_basis(self._basis)
        return core

    def _joining(self, core: CoreLp, status: Status) -> Flags:
        """No column, if the core's status is that of the whole LP."""
        assert self._reduced is not None
        outside, most = self._outside(core.columns), self._most_joining
        if status is Status.OPTIMAL or core.met_cutoff():
            gaining = np.count_nonzero(outside & (self._reduced < -tolerances.ROUNDOFF))
            count = int(np.clip(gaining, _LEAST_JOINING * most, most)) if gaining else 0
            return _lowest(self._reduced, outside, count)
        if status is Status.INFEASIBLE and (ray := core.ray()).any():
            helps = self._layout.matrix.T @ (ray / np.abs(ray).max())
            return _lowest(-helps, outside & (helps > tolerances.ROUNDOFF), most)
        return _lowest(self._reduced, outside, most)

    def _outside(self, columns: Flags) -> Flags:
        return ~columns & (self._layout.upper > 0)

    def _priced(self, duals: Floats) -> Floats:
        return np.asarray(self._layout.costs - self._layout.matrix.T @ duals)


def _off_zero(layout: Layout, basis: Basis) -> Flags:
    """The columns that are basic, or at a bound other than 0."""
    statuses, upper = basis[: len(layout.costs)], layout.upper
    return np.asarray((statuses == BASIC) | (layout.lower != 0) | (upper < 0) | ((statuses == AT_UPPER) & (upper > 0)))


def _lowest(values: Floats, among: Flags, count: int) -> Flags:
    lowest, candidates = np.zeros_like(among), np.flatnonzero(among & (count > 0))
    if count < len(candidates):
        candidates = candidates[np.argpartition(values[candidates], count)[:count]]
    lowest[candidates] = True
    return lowest
