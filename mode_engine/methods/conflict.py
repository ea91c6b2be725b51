"""Finds a few rows that cannot be met together, and of which none can be spared."""

import time
from dataclasses import replace

import numpy as np

from ..solving.run import Run
from ..solving.subproblem import Scope, Status, Subproblem
from .goals import any_plan

# A longer list tells a reader little, and each row costs a bisection.
_MOST_ROWS = 10
_MOST_SECONDS = 4.0


def conflicting_rows(run: Run) -> list[int]:
    """For a Problem with no plan. Empty if the conflict is large or slow to find."""
    problem, deadline = run.problem, min(run.options.deadline, time.time() + _MOST_SECONDS)
    subproblem = Subproblem((any_plan(problem),), Scope.whole(problem))
    found: list[int] = []

    def status_with_first(count: int) -> Status:
        kept = np.arange(len(problem.row_lower)) < count
        kept[found] = True
        lower, upper = np.where(kept, problem.row_lower, -np.inf), np.where(kept, problem.row_upper, np.inf)
        return run.solve_variant(replace(problem, row_lower=lower, row_upper=upper), subproblem, deadline).status

    # The rows found and the first `enough` have no plan. The last of the fewest such is part of the conflict.
    enough = len(problem.row_lower)
    while len(found) <= _MOST_ROWS:
        too_few = -1
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            if (status := status_with_first(middle)) is Status.UNKNOWN:
                return []
            too_few, enough = (too_few, middle) if status is Status.INFEASIBLE else (middle, enough)
        if not enough:
            return sorted(found)
        enough -= 1
        found.append(enough)
    return []
