"""The quickest way to a few plans, or to the reason why there is no front."""

from ..core.solution import Solution
from ..solving.dive import Dive
from ..solving.run import Run
from ..solving.subproblem import Outcome, Scope, Subproblem
from .goals import any_plan, lexicographic
from .no_plan import explain_infeasible, explain_unknown
from .payoff import lexicographic_optima


def dives(run: Run, scope: Scope) -> list[Outcome]:
    """One for each objective."""
    firsts = range(len(run.problem.objectives))
    return run.solve_all([Subproblem(lexicographic(run.problem, first), scope, heuristic=Dive()) for first in firsts])


def plans_from(run: Run, scope: Scope, seeds: list[Outcome], known: list[Solution]) -> list[Solution]:
    """The known plans and those of the dives. Failing both, any that the solver finds."""
    found = [seed.solution for seed in seeds if seed.solution]
    if not found and not known:
        found = [
            each.solution for each in run.solve_all([Subproblem((any_plan(run.problem),), scope)]) if each.solution
        ]
    return [*known, *(Solution(plan.x, plan.point, proven=False, gap=None) for plan in found)]


def first_plans(run: Run) -> tuple[list[Outcome], list[Solution]]:
    """The dives and at least one plan in the run's own scope, or else the error that says why not."""
    seeds = dives(run, run.scope)
    # Where even the LP has no optimum, the solver soon tells an infeasible model from an unbounded one.
    rootless = [] if run.halted else [first for first, seed in enumerate(seeds) if not seed.warmth]
    known = [*run.known, *(lexicographic_optima(run, rootless) if rootless else [])]
    if plans := plans_from(run, run.scope, seeds, known):
        return seeds, plans
    raise explain_unknown(run) if run.gave_up else explain_infeasible(run)
