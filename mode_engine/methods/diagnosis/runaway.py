"""Finds the variables that let an objective improve without end."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from ...core import tolerances
from ...core.labels import Family, name_at
from ...solving.run import Run
from .variants import minimum, widened
from .wording import listed

_SECONDS = 5.0


def runaway(run: Run, objective: int, held: Sequence[int]) -> str:
    """A clause such as "x grows and y falls", or nothing. The `held` objectives may not get worse.

    It is the shortest direction in which a plan can go on for ever while the objective gains.
    """
    problem, scope = run.problem, run.scope
    costs = np.array([cost.scaled for cost in problem.costs])
    limits = np.where(np.isfinite(scope.limits) | np.isin(range(len(costs)), held), 0.0, np.inf)
    limits[objective] = -np.abs(costs[objective]).max()
    matrix = vstack([problem.matrix, csr_array(costs)], format="csr")
    free = ~np.isin(np.arange(len(problem.lower)), list(scope.fixed))
    rises, falls = (np.where(np.isinf(bound) & free, np.inf, 0.0) for bound in (problem.upper, problem.lower))
    gains = Family(
        "gain", tuple((each.name,) for each in problem.objectives), len(problem.row_lower) + np.arange(len(costs))
    )
    cone = replace(
        problem,
        matrix=matrix,
        row_lower=np.where(np.isfinite(np.append(problem.row_lower, scope.floors)), 0.0, -np.inf),
        row_upper=np.append(np.where(np.isfinite(problem.row_upper), 0.0, np.inf), limits),
        lower=np.zeros(len(rises)),
        upper=rises,
        integer=np.zeros(len(rises), dtype=bool),
        constraints=(*problem.constraints, gains),
    )
    ray = minimum(run, widened(cone, -matrix, falls), np.ones(2 * len(rises)), time.time() + _SECONDS).solution
    if not ray:
        return ""
    clauses = []
    for verb, moves in zip(("grow", "fall"), np.split(ray.x, 2), strict=True):
        if names := [
            name_at(problem.variables, at) for at in np.flatnonzero(moves > tolerances.ZERO * ray.x.max()).tolist()
        ]:
            clauses.append(f"{listed(names)} {verb}{'s' * (len(names) == 1)}")
    return " and ".join(clauses)
