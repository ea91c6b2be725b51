"""The tree, with an order for its branches: gates, other choices, and last the flows that must be whole.

A flow's fraction costs little, so a branch on it proves little while a gate is ajar. It proves nothing if the fraction
can move to a *twin* with the same costs, such as the same lane in another period. So twins wait for their *total*.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from ..core.arrays import Flags
from ..core.problem import Problem
from .bounds import safe_bounds
from .cutting_tree import CuttingTree
from .gating import flows_of, wide_gates
from .highs import Load
from .layout import Layout
from .program import Answer, Program
from .tree import Rank

# Twins come in multiples of one number, such as that of the periods. By chance, at most about half of the flows do.
_REGULAR = 0.7
# A stock gets its bound from that of the period before.
_PASSES = 64
# Times a rounding error in a reduced cost, a larger bound would cost more than a step.
_LARGEST_BOUND = 1e6


class OrderedTree:
    """The `layout` is that of the `problem`. The totals are columns after its own, and no answer shows them."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._width, flows = len(layout.costs), problem.integer & flows_of(problem)
        costed = flows & np.any([each.coefficients for each in problem.objectives], axis=0)
        self._totals = _totals(problem, costed, self._width)
        ranks = np.full(self._width + self._totals.shape[0], Rank.AMOUNT)
        ranks[: len(flows)] = np.select(
            [wide_gates(problem), costed, flows], [Rank.GATE, Rank.AMOUNT, Rank.DETAIL], Rank.CHOICE
        )
        ranks[self._totals.indices] = Rank.DETAIL
        if flows.any():
            layout = _with_totals(_with_bounds(layout, problem, flows), self._totals)
        self._tree = CuttingTree(problem, layout, ranks[layout.integer])

    def solve(self, program: Program, load: Load) -> Answer:
        if not self._totals.nnz:
            return self._tree.solve(program, load)
        zeros = np.zeros(self._totals.shape[0])
        costs, rows = np.append(program.costs, zeros), [(np.append(row, zeros), limit) for row, limit in program.rows]
        start = None if program.start is None else np.append(program.start, self._totals @ program.start)
        answer = self._tree.solve(replace(program, costs=costs, rows=rows, start=start, basis=None), load)
        held = {column: value for column, value in answer.held.items() if column < self._width}
        return replace(answer, x=None if answer.x is None else answer.x[: self._width], held=held, basis=None)


def _totals(problem: Problem, flows: Flags, width: int) -> csr_array:
    """A row of ones for each set of twins among them, unless their costs are the same only by chance."""
    costs = np.column_stack([each.coefficients[flows] for each in problem.objectives])
    _, kinds, counts = np.unique(costs, axis=0, return_inverse=True, return_counts=True)
    sets = csr_array((np.ones(len(costs)), (kinds, np.flatnonzero(flows))), (len(counts), width))
    regular = max((counts[counts % size == 0].sum() for size in np.unique(counts[counts > 1])), default=0)
    return sets[(counts > 1) & (regular >= _REGULAR * len(costs))]


def _with_bounds(layout: Layout, problem: Problem, flows: Flags) -> Layout:
    """Loose ones. Beside costs of millions of steps, the duals prove nothing where a column has none."""
    _, most = safe_bounds(problem, _PASSES)
    upper, bounded = layout.upper.copy(), np.flatnonzero(flows & (most < _LARGEST_BOUND))
    upper[bounded] = np.minimum(upper[bounded], np.floor(most[bounded]) + 1)
    return replace(layout, upper=upper)


def _with_totals(layout: Layout, totals: csr_array) -> Layout:
    zeros = np.zeros(count := totals.shape[0])
    return replace(
        layout,
        matrix=block_array([[layout.matrix, None], [totals, -eye_array(count)]], format="csr"),
        row_lower=np.append(layout.row_lower, zeros),
        row_upper=np.append(layout.row_upper, zeros),
        lower=np.append(layout.lower, totals @ layout.lower),
        upper=np.append(layout.upper, totals @ layout.upper),
        integer=np.append(layout.integer, np.ones(count, dtype=bool)),
        costs=np.append(layout.costs, zeros),
    )
