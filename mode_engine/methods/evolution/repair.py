"""Makes many integer plans feasible at once, and then as good as single moves can."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from ...core import tolerances
from ...core.arrays import Flags, Floats, Ints
from ...core.problem import Problem
from ...solving.stage import fences_of
from ...solving.subproblem import Scope

_MOST_REPAIRS = 40
_MOST_IMPROVEMENTS = 40
# Prices are blurred by up to this factor, so that like children do not all end as the same plan.
_BLUR = 1.25
_TINY = 1e-9


class Repair:
    """Every row, and every limit of the scope, is held as `rows @ x <= limits`, scaled to a mean entry of 1."""

    def __init__(self, problem: Problem, scope: Scope, generator: np.random.Generator) -> None:
        self._generator = generator
        self.lower, self.upper = np.ceil(problem.lower), np.floor(problem.upper)
        self.lower[list(scope.fixed)] = self.upper[list(scope.fixed)] = list(scope.fixed.values())
        fences = fences_of(problem, scope)
        fenced = [fence.row(slack=0.0) for fence in fences]
        rows = vstack([problem.matrix, -problem.matrix, *(csr_array(row[None, :-1]) for row, _ in fenced)], "csr")
        limits = np.concatenate([problem.row_upper, -problem.row_lower, [limit for _, limit in fenced]])
        # Half of what the check of a plan allows.
        steps = np.minimum([fence.cost.step or np.inf for fence in fences], tolerances.FEASIBILITY)
        limits += np.append(tolerances.FEASIBILITY * np.tile(problem.row_units, 2), steps) / 2
        counts = np.diff(rows.indptr)
        used = np.isfinite(limits) & (counts > 0)
        scales = abs(rows).sum(axis=1)[used] / counts[used]
        self._rows, self._limits = csr_array(rows[used].multiply(1 / scales[:, None])), limits[used] / scales
        self._columns = csc_array(self._rows)
        self.entries = self._rows.nnz + len(self.lower)

    def repaired(self, x: Floats, prices: Floats, has_time: Callable[[], bool]) -> Floats:
        """The plans that could be made feasible. Each has a row of `prices`, which it is to keep low."""
        x, prices = x.copy(), prices * _BLUR ** self._generator.uniform(-1, 1, x.shape)
        moved, penalties = np.zeros(x.shape), np.ones((len(x), len(self._limits)))
        for _ in range(_MOST_REPAIRS):
            excess = self._excess(x)
            if not (broken := np.flatnonzero((excess > 0).any(axis=1))).size or not has_time():
                break
            self._mend(x, prices, excess, broken, moved, penalties)
        plans = np.flatnonzero((self._excess(x) <= 0).all(axis=1))
        for _ in range(_MOST_IMPROVEMENTS):
            if not plans.size or not has_time():
                break
            plans = self._improve(x, prices, plans)
        return x[(self._excess(x) <= 0).all(axis=1)]

    def _excess(self, x: Floats) -> Floats:
        return np.asarray((self._rows @ x.T).T - self._limits)

    def _mend(self, x: Floats, prices: Floats, excess: Floats, plans: Ints, moved: Floats, penalties: Floats) -> None:
        """For one broken row of each plan, makes the move that takes most off the penalties for its price.

        A row's penalty grows while it stays broken, and a move is not taken back, so that no plan goes in circles.
        """
        rows = ((excess[plans] > 0) * self._generator.random(excess[plans].shape)).argmax(axis=1)
        owners, entries = _spans(self._rows.indptr, rows)
        who, columns, factors = plans[owners], self._rows.indices[entries], self._rows.data[entries]
        wanted = x[who, columns] - np.sign(factors) * np.ceil(excess[who, rows[owners]] / np.abs(factors))
        steps = np.clip(wanted, self.lower[columns], self.upper[columns]) - x[who, columns]
        who, columns, steps = (each[steps != 0] for each in (who, columns, steps))

        moves, entries = _spans(self._columns.indptr, columns)
        at = who[moves], self._columns.indices[entries]
        after = np.maximum(excess[at] + self._columns.data[entries] * steps[moves], 0)
        relief = np.bincount(moves, penalties[at] * (np.maximum(excess[at], 0) - after), len(steps))
        price, helps = prices[who, columns] * steps, relief > _TINY
        undoes = moved[who, columns] * steps < 0
        # Among those that help, the lowest price for the relief; among the others, the least harm.
        best = _firsts(who, (price / np.where(helps, relief, 1.0), np.where(helps, 0.0, -relief), ~helps, undoes))
        x[who[best], columns[best]] += steps[best]
        moved[who[best], columns[best]] = steps[best]
        penalties[plans, rows] += 1

    def _improve(self, x: Floats, prices: Floats, plans: Ints) -> Ints:
        """Makes each plan's most rewarding move that breaks no row. Gives the plans that had one."""
        room = np.where(prices[plans] < 0, self.upper - x[plans], x[plans] - self.lower) * (prices[plans] != 0)
        owners, columns = np.nonzero(room)
        signs = -np.sign(prices[plans[owners], columns])
        moves, entries = _spans(self._columns.indptr, columns)
        uses = self._columns.data[entries] * signs[moves]
        moves, entries, uses = (each[uses > 0] for each in (moves, entries, uses))
        slack = -self._excess(x[plans])[owners[moves], self._columns.indices[entries]]
        sizes = room[owners, columns]
        np.minimum.at(sizes, moves, np.floor(slack / uses))
        worth = np.abs(prices[plans[owners], columns]) / (np.bincount(moves, uses, len(sizes)) + _TINY)
        possible = np.flatnonzero((sizes > 0) & np.isfinite(sizes))
        best = possible[_firsts(owners[possible], (-worth[possible],))]
        x[plans[owners[best]], columns[best]] += signs[best] * sizes[best]
        return np.asarray(plans[owners[best]])


def _spans(starts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """For each entry of the chosen rows or columns of a sparse matrix: which of those it is in, and its position."""
    counts = starts[chosen + 1] - starts[chosen]
    owners = np.repeat(np.arange(len(chosen)), counts)
    return owners, np.arange(len(owners)) + (starts[chosen] - np.cumsum(counts) + counts)[owners]


def _firsts(groups: Ints, keys: tuple[Floats | Flags, ...]) -> Ints:
    """The position of the least in each group. The last key counts most."""
    order = np.lexsort((*keys, groups))
    return np.asarray(order[np.diff(groups[order], prepend=-1) != 0])
