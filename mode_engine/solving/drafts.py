"""Gives the search on a large model a plan to start from, and to fall back on when time runs out."""

from dataclasses import replace

import numpy as np

from ..core.problem import Problem
from ..core.solution import relative_gap
from .program import Omitted
from .subproblem import Outcome, Status, Subproblem

# About here, a solver's own first plans become poor and slow to come.
_LARGE_NONZEROS = 50_000


def is_large(problem: Problem, omitted: Omitted | None = None) -> bool:
    left_out = np.isin(problem.matrix.indices, omitted.columns).sum() if omitted else 0
    return bool(problem.matrix.nnz - left_out >= _LARGE_NONZEROS and problem.integer.any())


def with_draft(subproblem: Subproblem, outcome: Outcome, draft: Outcome) -> Outcome:
    """What the search and the dive before it have found between them."""
    outcome = replace(outcome, solves=outcome.solves + draft.solves, seconds=outcome.seconds + draft.seconds)
    if not draft.solution or outcome.status in (Status.OPTIMAL, Status.UNBOUNDED):
        return outcome
    plan = outcome.solution or draft.solution
    if draft.solution.bound > plan.bound:
        gap = relative_gap(subproblem.goals[0].value(plan.point), draft.solution.bound)
        plan = replace(plan, bound=draft.solution.bound, gap=gap)
    return replace(outcome, status=Status.FEASIBLE, solution=plan)
