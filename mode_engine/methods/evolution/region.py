"""RLTP's regions, sampled by an evolution within the reservation levels in place of exact solves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...core.dominance import nondominated, points_of
from ...core.solution import Solution
from ...solving.run import Run
from ...solving.subproblem import Outcome, Status, Subproblem
from ..payoff import Payoff
from ..region import Region
from . import Evolution
from .nsga2 import evolve_whole, evolve_within


def evolved_payoff(run: Run, evolution: Evolution) -> Payoff:
    """The best plans of a first generation."""
    return Payoff.of(run.problem, evolve_whole(run, replace(evolution, generations=1)).ends())


class EvolvedRegion(Region):
    def __init__(
        self, run: Run, payoff: Payoff, levels: Floats, known: Sequence[Solution], rho: float, evolution: Evolution
    ) -> None:
        super().__init__(run, payoff, levels, known, rho)
        if archive := evolve_within(run, self._scope, evolution, self.plans):
            self.plans = nondominated([*self.plans, *archive.spread(evolution.population)], payoff.resolution)
        self._known = [*known, *self.plans]
        self.ideal = points_of(self._known).min(axis=0)

    def fill(self, count: int) -> None:
        """The evolution has found all that it will."""

    def _solve_all(self, subproblems: Sequence[Subproblem]) -> list[Outcome]:
        """Each is answered by the best of the evolved plans."""
        if not self.plans:
            return [Outcome(Status.UNKNOWN) for _ in subproblems]
        values = [[each.goals[0].value(plan.point) for plan in self.plans] for each in subproblems]
        return [Outcome(Status.FEASIBLE, self.plans[int(np.argmin(row))]) for row in values]
