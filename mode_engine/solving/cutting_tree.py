"""The tree, with *cuts* once they prove worth their rows: links (links.py, lots.py) and quotas (quotas.py).

They make every LP slower, and many models branch little without them. So only a long search tries them, on its root.
"""

import time
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from ..core import tolerances
from ..core.arrays import Floats, Ints
from ..core.problem import Problem
from .gating import Gating
from .highs import PRECISE_FROM_A_BASIS, Highs, Load
from .layout import Layout
from .links import links_of
from .program import Answer, Program
from .quotas import quota
from .subproblem import Basis, Status
from .tree import Standing, Tree

# A search is long from so many LPs. After a trial in vain, it must be twice as long as that one.
_LONG = 64
# Cuts must raise the root's bound by this share of the way to the search's reach.
_WORTHWHILE = 0.25
_MOST_ROUNDS, _MOST_QUOTAS = 20, 6


class CuttingTree:
    """The `layout` is that of the `problem`. Its bases still serve as starts beside cuts, since HiGHS mends them."""

    def __init__(self, problem: Problem, layout: Layout, ranks: Ints) -> None:
        self._problem, self._layout, self._ranks = problem, layout, ranks
        self._tree, self._long = Tree(ranks), _LONG

    def solve(self, program: Program, load: Load) -> Answer:
        deadline, tree, layout = time.perf_counter() + program.seconds, self._tree, self._layout.under(program)

        def is_replaced(standing: Standing) -> bool:
            return self._tree is not tree or self._begins_anew(layout, standing, deadline)

        answer = tree.solve(layout, program, load, is_replaced)
        if self._tree is tree:
            return answer
        start = program.start if answer.x is None else answer.x
        second = self.solve(replace(program, start=start, seconds=deadline - time.perf_counter()), load)
        return replace(second, bound=max(answer.bound, second.bound))

    def _begins_anew(self, layout: Layout, standing: Standing, deadline: float) -> bool:
        if standing.lps < self._long:
            return False
        cuts, limits = self._cuts(standing, deadline)
        needed, before, after = _needed(cuts, limits, layout, standing.root, deadline)
        if after - before <= max(_WORTHWHILE * (standing.reach - before), tolerances.PROOF * abs(before)):
            self._long = 2 * standing.lps
            return False
        self._layout = self._layout.with_rows(cuts[needed], limits[needed])
        self._tree, self._long = Tree(self._ranks), _LONG
        return True

    def _cuts(self, standing: Standing, deadline: float) -> tuple[csr_array, Floats]:
        """With their upper limits. The quotas take no more pivots than the search has."""
        links, rivals = self._links_and_rivals
        count = rivals.shape[0]
        quotas = [
            quota(self._layout, rivals[[at]], standing.root, standing.pivots // count, deadline - time.perf_counter())
            for at in range(count)
        ]
        return vstack([links, -rivals], format="csr"), np.append(np.zeros(links.shape[0]), np.negative(quotas))

    @cached_property
    def _links_and_rivals(self) -> tuple[csr_array, csr_array]:
        gating = Gating.of(self._problem)
        both = links_of(self._problem, gating), gating.rivals[:_MOST_QUOTAS]
        for rows in both:
            rows.resize(rows.shape[0], len(self._layout.costs))
        return both


def _needed(
    cuts: csr_array, limits: Floats, layout: Layout, basis: Basis | None, deadline: float
) -> tuple[Ints, float, float]:
    """The cuts that the LP would break, and its value without and with them. Where it fails, they gain nothing."""
    needed, values = np.zeros(0, dtype=np.intp), []
    for _ in range(_MOST_ROUNDS):
        lp = Highs(layout.with_rows(cuts[needed], limits[needed]).as_lp(), PRECISE_FROM_A_BASIS)
        if basis is not None:
            lp.set_basis(basis)
        if lp.run(deadline - time.perf_counter()) is not Status.OPTIMAL:
            return needed, 0.0, 0.0
        x, basis = lp.solution()[0], lp.basis()
        values.append(float(layout.costs @ x))
        if not (broken := np.setdiff1d(np.flatnonzero(cuts @ x > limits + tolerances.FEASIBILITY), needed)).size:
            break
        needed = np.append(needed, broken)
    return needed, values[0], values[-1]
