"""CBC and Gurobi, through Python-MIP's models."""

import math
import sys
from dataclasses import replace

import mip
import numpy as np

from ..core import tolerances
from ..core.arrays import largest_in_rows, least_in_rows, least_size, power_of_two, rows_of
from ..core.errors import InputError
from .layout import Layout
from .program import Answer, Program
from .subproblem import Status

_DESTRUCTORS = {
    "highs": ("highslib", ["Highs_destroy"]),
    "cbc": ("cbclib", ["Cbc_deleteModel"]),
    "gurobi": ("grblib", ["GRBfreemodel", "GRBfreeenv"]),
}
_CUTOFF_STEPS, _CUTOFF_SHARE = 1.5, 1e-4
_LEAST_GAIN = tolerances.FEASIBILITY / 10
# With a tenth, CBC still misses plans.
_SHARE_OF_A_STEP = 0.01
# With more, CBC takes a design that just misses a limit for feasible, finds it broken, and drops its whole branch.
_FOR_MIXED_MODELS = 1e-10
# Rows need this share of their largest coefficient, up to its usual tolerance, or it finds equations broken.
_ROUNDING, _CBCS_OWN = 1e-13, 1e-7
# Far above what CBC takes for 0.
_LEAST_COEFFICIENT = 1e-6
_STATUSES = {
    mip.OptimizationStatus.OPTIMAL: Status.OPTIMAL,
    mip.OptimizationStatus.FEASIBLE: Status.FEASIBLE,
    mip.OptimizationStatus.INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.INT_INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.UNBOUNDED: Status.UNBOUNDED,
    mip.OptimizationStatus.INF_OR_UNBD: Status.UNBOUNDED,
}


def new_model(solver: str) -> mip.Model:
    model = mip.Model(solver_name=solver)
    # cffi looks a function up under a lock on first use. If the garbage collector destroys a model while
    # cffi holds that lock, the process hangs for good. So the destructors are looked up now.
    library, destructors = _DESTRUCTORS[solver]
    for destructor in destructors:
        getattr(getattr(sys.modules[f"mip.{solver}"], library), destructor)
    return model


def check_gurobi() -> None:
    try:
        new_model("gurobi")
    except Exception:  # A missing library, licence or symbol each raise their own kind.
        raise InputError(
            "Python-MIP cannot start Gurobi. Install it with a licence and set GUROBI_HOME, or use highs or cbc."
        ) from None


def solve(layout: Layout, program: Program, solver: str) -> Answer:
    """In a new model: without preprocessing, CBC calls a worse plan optimal on one that it has solved before."""
    model = new_model(solver)
    try:
        return _solve_in(model, layout, program, solver)
    finally:
        # A model is a cycle. The collector would free the solver's memory much later, and in any thread.
        model.solver = None


def _solve_in(model: mip.Model, layout: Layout, program: Program, solver: str) -> Answer:
    model.verbose, model.threads = 0, 1
    tight = layout.tight_tolerance(_SHARE_OF_A_STEP)
    if solver == "cbc":
        _tune_cbc(model, program)
        _set_cbcs_tolerances(model, layout, program, tight)
        layout = _with_rough_rows_divided(layout)
    elif tight:
        model.integer_tol = model.infeas_tol = tight
    columns = _load(model, layout)
    model.max_mip_gap, model.max_mip_gap_abs = program.relative_gap, program.absolute_gap
    if math.isfinite(cutoff := min(program.cutoff, _beyond_the_start(program))):
        # CBC rounds it to six digits, and so can cut off plans that lie below it.
        model.cutoff = cutoff + _CUTOFF_SHARE * abs(cutoff)
    model.max_seconds = min(program.seconds, 1e9)
    status = _STATUSES.get(model.optimize(), Status.UNKNOWN)
    if status not in (Status.OPTIMAL, Status.FEASIBLE):
        return Answer(status)
    x = np.array([column.x for column in columns], dtype=float)
    return Answer(status, x, model.objective_bound if layout.integer.any() else -math.inf)


def _beyond_the_start(program: Program) -> float:
    """A cutoff that the start itself passes."""
    return math.inf if program.start is None else float(program.costs @ program.start) + _CUTOFF_STEPS


def _set_cbcs_tolerances(model: mip.Model, layout: Layout, program: Program, tight: float | None) -> None:
    from mip.cbc import cbc_set_parameter

    for_integers = for_rows = tight
    if layout.is_mixed:
        own_rows = layout.matrix[: layout.matrix.shape[0] - len(program.rows)]
        rounding = _ROUNDING * np.abs(own_rows.data).max(initial=0.0)
        for_integers, for_rows = _FOR_MIXED_MODELS, float(np.clip(rounding, _FOR_MIXED_MODELS, tight or _CBCS_OWN))
    if for_rows:
        model.integer_tol, model.infeas_tol = for_integers, for_rows
        # The model's own `infeas_tol` does not reach its search.
        cbc_set_parameter(model.solver, "primalTolerance", str(for_rows))
    if tight:
        # Beside coefficients in the millions, one that is cut down to a step makes it miss plans.
        cbc_set_parameter(model.solver, "coefStrengthening", "off")


def _with_rough_rows_divided(layout: Layout) -> Layout:
    """Those of integers alone with fractional coefficients, which a plan can miss by a hair.

    CBC's search allows a share of such a row and its last check an amount. Between the two, it drops whole branches.
    """
    matrix = layout.matrix.copy()
    sizes, least = np.abs(matrix.data), least_in_rows(matrix)
    are_rough = (largest_in_rows(matrix, sizes % 1) > 0) & layout.are_of_integers
    amounts = least_size(layout.row_lower, layout.row_upper).clip(least, largest_in_rows(matrix, sizes))
    units = power_of_two(np.where(are_rough, np.minimum(amounts, least / _LEAST_COEFFICIENT), 1.0).clip(1.0))
    matrix.data /= units[rows_of(matrix)]
    return replace(layout, matrix=matrix, row_lower=layout.row_lower / units, row_upper=layout.row_upper / units)


def _tune_cbc(model: mip.Model, program: Program) -> None:
    from mip.cbc import INT_PARAM_NUMBER_BEFORE, cbc_set_parameter, cbclib

    # With preprocessing, it now and then calls a worse plan optimal, which no check can see.
    # With 0 threads it runs its serial search, which is quicker than a parallel one on one thread.
    model.preprocess = model.cuts = model.threads = 0
    # mip's 1e-6 hides real gains where flows run into millions.
    model.opt_tol = 1e-9
    # Or it would pass over any plan that gains less than 1e-4. On a lattice, it still raises this to the step.
    cbc_set_parameter(model.solver, "increment", str(_LEAST_GAIN))
    # Equations can close a flow's bounds in on its value. It then fixes the flow a little off, and finds no plan.
    cbc_set_parameter(model.solver, "boundPropLevel", "off")
    # A row of one variable would become a bound, which a rounding error can put beyond the other bound.
    cbc_set_parameter(model.solver, "singletonBounds", "off")
    # Lift-and-project cuts stay on when the others are off, and abort the process on the dairy model.
    cbc_set_parameter(model.solver, "lift", "off")
    # Its heuristics take a third of a small search. They are for one that may end before its proof.
    if not program.wants_plan:
        cbc_set_parameter(model.solver, "heur", "off")
    # It trusts its pseudocosts after one strong branching.
    cbclib.Cbc_setIntParam(model.solver._model, INT_PARAM_NUMBER_BEFORE, 1)


def _load(model: mip.Model, layout: Layout) -> list[mip.Var]:
    described = np.column_stack([layout.lower, layout.upper, layout.costs, layout.integer]).tolist()
    columns = [
        model.add_var(lb=lower, ub=upper, obj=cost, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for lower, upper, cost, integer in described
    ]
    starts, factors = layout.matrix.indptr.tolist(), layout.matrix.data.tolist()
    members = [columns[column] for column in layout.matrix.indices.tolist()]
    for row, (lower, upper) in enumerate(zip(layout.row_lower.tolist(), layout.row_upper.tolist(), strict=True)):
        entries = slice(starts[row], starts[row + 1])
        terms = dict(zip(members[entries], factors[entries], strict=True))
        for sense, limit in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if math.isfinite(limit):
                model.add_constr(mip.LinExpr(expr=terms, const=-limit, sense=sense))
    return columns
