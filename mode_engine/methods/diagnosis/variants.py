"""Problems that are made to ask one question about another."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from ...core.arrays import Floats
from ...core.labels import Family
from ...core.problem import Objective, Problem
from ...solving.run import Run
from ...solving.subproblem import Goal, Outcome, Scope, Subproblem


def widened(problem: Problem, columns: csr_array, upper: Floats) -> Problem:
    """With more continuous columns, each from 0 to its `upper`."""
    width, count = len(problem.lower), len(upper)
    added = Family("added", tuple((str(number),) for number in range(count)), width + np.arange(count))
    return replace(
        problem,
        matrix=hstack([problem.matrix, columns], format="csr"),
        lower=np.append(problem.lower, np.zeros(count)),
        upper=np.append(problem.upper, upper),
        integer=np.append(problem.integer, np.zeros(count, dtype=bool)),
        design=np.append(problem.design, np.zeros(count, dtype=bool)),
        variables=(*problem.variables, added),
    )


def minimum(run: Run, problem: Problem, costs: Floats, deadline: float) -> Outcome:
    nothing = np.zeros(0, dtype=np.intp)
    objectives = (Objective("question", "min", costs),)
    asked = replace(
        problem, objectives=objectives, envelope_rows=nothing, envelope_columns=nothing, figures=(), sites=()
    )
    return run.solve_variant(asked, Subproblem((Goal(np.ones(1)),), Scope.whole(asked)), deadline)
