"""The recovery model as an LP in which capacities and limits on objectives are priced instead of enforced.

Each part is then bought from its cheapest supplier, and a line is open by the share of it that is used. So one
column stands for all the suppliers of a part, and a line's load for its binary.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from mode_engine.core.arrays import Floats, Ints
from mode_engine.core.problem import Problem
from mode_engine.solving.layout import Layout
from mode_engine.solving.subproblem import Goal, Status


@dataclass(frozen=True, eq=False)
class Priced:
    """The LP's optimum at some multipliers. `excess` is the use of each priced row beyond its limit."""

    bound: float
    x: Floats
    costs: Floats
    reduced: Floats
    excess: Floats


class Pricing:
    def __init__(self, problem: Problem, goal: Goal, limits: Floats) -> None:
        columns = {family.name: family.positions for family in problem.variables}
        rows = {family.name: family.positions for family in problem.constraints}
        parts, width = len(columns["reused"]), len(problem.lower)
        self._purchases = np.vstack([columns[name].reshape(parts, -1) for name in ("buy_primary", "buy_secondary")])
        self._loads, self._lines = (columns[name].reshape(parts, -1) for name in ("recycled", "line_open"))
        objectives = np.array([cost.coefficients for cost in problem.costs])
        self._costs = goal.weights @ objectives

        # The suppliers come first. A limit is scaled to about their size, so that one step suits all multipliers.
        capacities, limited = np.append(rows["supplier_capacity"], rows["plant_capacity"]), np.isfinite(limits)
        scales = np.array([np.abs(each[self._purchases]).mean() or 1.0 for each in objectives[limited]])
        self._priced = vstack([problem.matrix[capacities], csr_array(objectives[limited] / scales[:, None])], "csr")
        self._room = np.append(problem.row_upper[capacities], limits[limited] / scales)
        self.count, self.has_limits = len(self._room), bool(limited.any())

        self._most = -problem.matrix[rows["line_capacity"], self._lines.ravel()].reshape(parts, -1)
        shares = np.divide(1.0, self._most, out=np.zeros_like(self._most), where=self._most > 0)
        opening = csr_array((shares.ravel(), (self._lines.ravel(), self._loads.ravel())), (width, width))
        self._kept = np.setdiff1d(np.arange(width), np.append(self._purchases[:, 1:], self._lines))
        self._expansion = csr_array(eye_array(width) + opening)[:, self._kept]
        enforced = np.setdiff1d(np.arange(len(problem.row_lower)), np.append(capacities, rows["line_capacity"]))
        upper = problem.upper.copy()
        upper[self._loads] = self._most
        # Every command loads the models, and only workers need the solver.
        from mode_engine.solving.highs import Highs

        self._lp = Highs(
            Layout(
                problem.matrix[enforced] @ self._expansion,
                *(problem.row_lower[enforced], problem.row_upper[enforced]),
                *(problem.lower[self._kept], upper[self._kept]),
                integer=np.zeros(len(self._kept), dtype=bool),
                costs=np.zeros(len(self._kept)),
            ),
            {"simplex_strategy": 0},
        )

    def at(self, multipliers: Floats, deadline: float) -> Priced | None:
        costs = self._costs + multipliers @ self._priced
        cheapest = np.take_along_axis(self._purchases, costs[self._purchases].argmin(axis=1)[:, None], 1).ravel()
        collapsed, firsts = costs.copy(), self._purchases[:, 0]
        collapsed[firsts] = costs[cheapest]
        self._lp.set_costs(collapsed @ self._expansion)
        if time.time() >= deadline or self._lp.run(deadline - time.time()) is not Status.OPTIMAL:
            return None
        values, reduced = self._lp.solution()
        x = self._expansion @ values
        needs, x[firsts] = x[firsts], 0.0
        x[cheapest] = needs
        excess = self._priced @ x - self._room
        by_column = np.bincount(self._kept, reduced, len(x))
        return Priced(float(self._costs @ x + multipliers @ excess), x, costs, by_column.astype(float), excess)

    def cost_of_capacity(self, priced: Priced) -> float:
        """What it costs more to buy within the capacities: the largest need first, from the cheapest supplier first."""
        suppliers = self._purchases.shape[1]
        room, extra = self._room[:suppliers].copy(), 0.0
        uses = self._priced[:suppliers].sum(axis=0)[self._purchases]
        needs, prices = priced.x[self._purchases].sum(axis=1), self._costs[self._purchases]
        for need in np.argsort(-needs):
            order = np.argsort(prices[need])
            use = uses[need, order]
            offered = np.divide(room[order], use, out=np.full(suppliers, needs[need]), where=use > 0)
            bought = np.diff(np.minimum(np.cumsum(offered), needs[need]), prepend=0.0)
            room[order] -= bought * use
            extra += bought @ (prices[need, order] - prices[need].min())
        return extra

    def beyond_shortlists(self, priced: Priced, suppliers: int, sites: int) -> Ints:
        """The columns of all but each part's cheapest suppliers at these prices, and its best sites."""
        dear = np.argsort(priced.costs[self._purchases], axis=1, kind="stable")[:, suppliers:]
        loads = priced.x[self._loads]
        with np.errstate(divide="ignore", invalid="ignore"):
            # The LP spreads a set-up over the line's capacity, of which a small load uses only a part.
            unspread = 1 / np.minimum(self._most, loads.sum(axis=1, keepdims=True)) - 1 / self._most
            unit_costs = priced.reduced[self._loads] + priced.costs[self._lines] * unspread
        poor = np.lexsort((unit_costs, -loads), axis=1)[:, sites:]
        pairs = ((self._purchases, dear), (self._loads, poor), (self._lines, poor))
        return np.concatenate([np.take_along_axis(columns, ranks, axis=1).ravel() for columns, ranks in pairs])
