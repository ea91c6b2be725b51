"""A Problem as a plain Python-MIP model with default settings."""

import mip

from mode_engine.core.problem import Problem


def as_mip(problem: Problem) -> tuple[mip.Model, list[mip.LinExpr]]:
    """The model, and its objectives as costs."""
    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    columns = [
        model.add_var(lb=lower, ub=upper, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for lower, upper, integer in zip(problem.lower, problem.upper, problem.integer, strict=True)
    ]
    matrix = problem.matrix
    for row, (lower, upper) in enumerate(zip(problem.row_lower, problem.row_upper, strict=True)):
        entries = slice(*matrix.indptr[row : row + 2])
        total = mip.LinExpr([columns[at] for at in matrix.indices[entries]], matrix.data[entries].tolist())
        model += total == lower if lower == upper else total <= upper if upper < mip.INF else total >= lower
    costs = [
        mip.xsum(factor * columns[at] for at, factor in enumerate(cost.coefficients) if factor)
        for cost in problem.costs
    ]
    return model, costs
