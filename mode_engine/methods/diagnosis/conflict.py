"""Finds a few groups of rows that cannot be met together, and of which none can be spared."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.rules import Rule
from ...solving.run import Run
from ...solving.subproblem import Status
from .variants import minimum

# A longer list tells a reader little, and each group costs a bisection.
_MOST_GROUPS = 10


def conflict(run: Run, groups: Sequence[Sequence[int]], rules: Mapping[int, Rule], deadline: float) -> list[int]:
    """The positions of such groups, for a Problem with no plan. Rows in no group always hold.

    Empty if the conflict is large or slow to find. A row that is left out loses the side that its rule eases.
    """
    problem, height = run.problem, len(run.problem.row_lower)
    group_of = np.full(height, -1)
    for position, rows in enumerate(groups):
        group_of[rows] = position
    ways = np.array([rules[row].eased_by or "" if row in rules else "" for row in range(height)])
    found: list[int] = []

    def status_with_first(count: int) -> Status:
        dropped = (group_of >= count) & ~np.isin(group_of, found)
        lower = np.where(dropped & (ways != "raising"), -np.inf, problem.row_lower)
        upper = np.where(dropped & (ways != "lowering"), np.inf, problem.row_upper)
        variant = replace(problem, row_lower=lower, row_upper=upper)
        return minimum(run, variant, np.zeros(len(problem.lower)), deadline).status

    # The groups found and the first `enough` have no plan. The last of the fewest such is part of the conflict.
    enough = len(groups)
    while len(found) <= _MOST_GROUPS:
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
