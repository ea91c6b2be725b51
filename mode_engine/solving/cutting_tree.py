"""The tree, with *cuts* once they prove worth their rows: links, quotas and roundings, each from a module so named.

They make every LP slower, and many models branch little without them. So only a long search tries them, on its root.
"""

import time
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array, vstack

from ..core import tolerances
from ..core.arrays import Floats, Ints
from ..core.problem import Problem
from .gating import Gating
from .highs import Load, with_slack_rows
from .layout import Layout
from .links import links_of
from .program import Answer, Program
from .quotas import quota
from .roundings import roundings
from .tree import Rank, Standing, Tree
from .trial import Cuts, Trial

# A search is long from so many LPs. After a trial in vain, it must be twice as long as that one.
_LONG = 64
# Cuts must raise the root's bound by this share of the way to the search's reach.
_WORTHWHILE = 0.25
# Roundings are slow to find, so they end with a round that gains less than this share of that.
_STALLED = 0.02
_MOST_QUOTAS = 6


class CuttingTree:
    """The `layout` is that of the `problem`. So is the basis of a program, which knows of no cuts."""

    def __init__(self, problem: Problem, layout: Layout, ranks: Ints) -> None:
        self._problem, self._ranks, self._choices = problem, ranks, layout.integer.copy()
        self._choices[layout.integer] = ranks < Rank.AMOUNT
        # No rounding is made from another, so that their errors cannot pile up.
        self._layout = self._unrounded = layout
        self._tree, self._long, self._first_cut = Tree(ranks), _LONG, sum(layout.matrix.shape)

    def solve(self, program: Program, load: Load) -> Answer:
        deadline, tree, layout = time.perf_counter() + program.seconds, self._tree, self._layout.under(program)

        def is_replaced(standing: Standing) -> bool:
            return self._tree is not tree or self._begins_anew(layout, standing, deadline)

        cuts = slice(self._first_cut, sum(self._layout.matrix.shape))
        basis = None if program.basis is None else with_slack_rows(program.basis, cuts)
        answer = tree.solve(layout, replace(program, basis=basis), load, is_replaced)
        if self._tree is tree:
            return answer
        start = program.start if answer.x is None else answer.x
        second = self.solve(replace(program, start=start, seconds=deadline - time.perf_counter(), basis=None), load)
        return replace(second, bound=max(answer.bound, second.bound))

    def _begins_anew(self, layout: Layout, standing: Standing, deadline: float) -> bool:
        if standing.lps < self._long:
            return False
        trial = Trial(layout, standing.root, deadline)
        worthwhile = max(_WORTHWHILE * (standing.reach - trial.before), tolerances.PROOF * abs(trial.before))
        trial.tighten(partial(_broken, *self._links_and_quotas(standing, deadline)))
        unrounded = self._unrounded.with_rows(*trial.cuts)
        if trial.gain <= worthwhile:
            trial.tighten(partial(roundings, unrounded, self._choices), _STALLED * worthwhile)
            # They are long, and all of them together can double the time of every LP.
            trial.drop_loose_cuts()
        if trial.gain <= worthwhile:
            self._long = 2 * standing.lps
            return False
        # The trial has the program's rows before the new cuts, and the tree has them after.
        assert trial.basis is not None
        old, of_program, new = np.split(trial.basis, [sum(self._layout.matrix.shape), sum(layout.matrix.shape)])
        self._layout, self._unrounded = self._layout.with_rows(*trial.cuts), unrounded
        self._tree, self._long = Tree(self._ranks, np.concatenate([old, new, of_program])), _LONG
        return True

    def _links_and_quotas(self, standing: Standing, deadline: float) -> Cuts:
        """The quotas take no more pivots than the search has."""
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


def _broken(rows: csr_array, limits: Floats, x: Floats) -> Cuts:
    broken = rows @ x > limits + tolerances.FEASIBILITY
    return rows[broken], limits[broken]
