"""One good plan and a bound for it, on a model that is too large to prove."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core import tolerances
from ..core.errors import InputError
from ..core.solution import Solution
from ..solving.dive import Dive
from ..solving.drafts import is_large
from ..solving.gates import narrowed
from ..solving.run import Run
from ..solving.subproblem import Heuristic, Outcome, Status, Subproblem
from .goals import in_order, lexicographic, single
from .local_search import improved
from .payoff import lexicographic_optima

Warn = Callable[[str], None]

# The last share of the time is kept for breaking ties, and at least half of it for relax-and-fix's second step.
_SEARCH_SHARE = 0.85
_RELAXED_SHARE = 0.5
# The local search makes at most this many moves, divided by the model's nonzeros.
_EFFORT = 2e7
_MOST_MOVES = 2000
# The gap at which solvers stop by default.
_GOOD_ENOUGH = 1e-4


def dive(run: Run, first: int, warn: Warn) -> Solution:
    """An LP dive, then a local search over the design. The bound is the LP's."""
    if not run.problem.integer.any():
        return lexicographic_optima(run, [first])[0]
    (outcome,) = run.solve_all([Subproblem((single(run.problem, first),), run.scope, heuristic=Dive())])
    if not outcome.solution:
        return _by_the_solver(run, first, warn, "the dive found no plan")
    run.keep([outcome.solution])
    deadline, moves = run.deadline_after(_SEARCH_SHARE), int(min(_EFFORT / (run.problem.matrix.nnz + 1), _MOST_MOVES))
    bound, gap = outcome.solution.bound, _bounded(run, first, outcome.solution, outcome.solution.bound).gap
    if gap is None or gap > max(run.options.gap, _GOOD_ENOUGH):
        outcome = improved(run, Subproblem((single(run.problem, first),), run.scope), outcome, moves, deadline)
    if not is_large(run.problem):
        outcome = _ties_searched(run, first, outcome, moves, deadline)
    return _bounded(run, first, _with_best_flows(run, first, outcome), bound)


def relax_and_fix(run: Run, first: int, warn: Warn) -> Solution:
    """Solves with the sites open by degrees, which gives the bound, and again with all that it used open.

    On a model that names no sites, it does so with the whole design.
    """
    problem, goals = run.problem, lexicographic(run.problem, first)
    columns = [site.column for site in problem.sites] or np.flatnonzero(problem.design).tolist()
    if not columns:
        raise InputError("relax-and-fix needs design variables, and this model has none. Leave the heuristic out.")
    integer = problem.integer.copy()
    integer[columns] = False
    relaxed = replace(narrowed(problem), integer=integer, design=problem.design & integer)
    step = run.solve_variant(relaxed, Subproblem(goals[:1], run.scope), run.deadline_after(_RELAXED_SHARE))
    if not step.solution:
        return _by_the_solver(run, first, warn, "the first step of relax-and-fix found no plan")
    rounded = np.ceil(step.solution.x[columns] - tolerances.FEASIBILITY) + 0.0
    scope = replace(run.scope, fixed=dict(zip(columns, rounded.tolist(), strict=True)) | dict(run.scope.fixed))
    (outcome,) = run.solve_all([Subproblem(goals, scope)])
    if not outcome.solution:
        reason = "is infeasible" if outcome.status is Status.INFEASIBLE else "gave no plan"
        return _by_the_solver(run, first, warn, f"the rounding of relax-and-fix {reason}")
    bound = -math.inf if step.solution.doubt else step.solution.bound
    return _bounded(run, first, outcome.solution, bound)


def models_own(heuristic: Heuristic, run: Run, first: int, warn: Warn) -> Solution:
    """A model's heuristic picks the design and gives the bound."""
    subproblem = Subproblem(lexicographic(run.problem, first)[:1], run.scope, heuristic=heuristic)
    (outcome,) = run.solve_all([subproblem], run.deadline_after(_SEARCH_SHARE))
    if not outcome.solution:
        return _by_the_solver(run, first, warn, "the heuristic found no plan")
    return _bounded(run, first, _with_best_flows(run, first, outcome), outcome.solution.bound)


def _ties_searched(run: Run, first: int, outcome: Outcome, moves: int, deadline: float) -> Outcome:
    """Another design may be as good in the first objective, and better in the later ones."""
    problem, limits = run.problem, run.scope.limits.copy()
    for held, following in pairwise(in_order(problem, first)):
        assert outcome.solution and outcome.warmth
        x = outcome.solution.x
        limits[held] = min(
            limits[held], outcome.solution.point[held] + tolerances.LAST_DIGITS * problem.costs[held].size(x)
        )
        subproblem = Subproblem((single(problem, following),), run.scope.narrowed(limits))
        wishes = (x[problem.design], np.full(np.count_nonzero(problem.design), np.nan))
        dives = [replace(subproblem, heuristic=Dive(wish, outcome.warmth.basis)) for wish in wishes]
        reached = {each.solution.point[following]: each for each in run.solve_all(dives, deadline) if each.solution}
        if not reached:
            break
        outcome = improved(run, subproblem, reached[min(reached)], moves, deadline)
    return outcome


def _with_best_flows(run: Run, first: int, outcome: Outcome) -> Solution:
    """For its design, with ties going to the other objectives."""
    plan, basis = outcome.solution, outcome.warmth.basis if outcome.warmth else None
    assert plan
    flows = Dive(plan.x[run.problem.design], basis)
    (tied,) = run.solve_all([Subproblem(lexicographic(run.problem, first), run.scope, heuristic=flows)])
    allowed = plan.point[first] + tolerances.PROOF * run.problem.costs[first].size(plan.x)
    return tied.solution if tied.solution and tied.solution.point[first] <= allowed else plan


def _bounded(run: Run, first: int, plan: Solution, bound: float) -> Solution:
    bound = min(bound, plan.point[first])
    return Solution(plan.x, plan.point, False, run.problem.objectives[first].gap(plan.point[first], bound), bound)


def _by_the_solver(run: Run, first: int, warn: Warn, reason: str) -> Solution:
    """It also tells an infeasible or unbounded model from a heuristic's failure."""
    (plan,) = lexicographic_optima(run, [first])
    warn(f"{reason}, so this plan is the solver's.")
    return plan
