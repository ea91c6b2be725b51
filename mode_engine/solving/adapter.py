"""The one place that talks to Python-MIP's solvers, with every workaround that they need.

Nothing that it returns has been checked. tests/test_solver_traps.py shows each fault in the library itself.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import mip
import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.problem import Problem
from . import gates, highs
from .subproblem import Status

_DESTRUCTORS = {
    "highs": ("highslib", ["Highs_destroy"]),
    "cbc": ("cbclib", ["Cbc_deleteModel"]),
    "gurobi": ("grblib", ["GRBfreemodel", "GRBfreeenv"]),
}
_STATUSES = {
    mip.OptimizationStatus.OPTIMAL: Status.OPTIMAL,
    mip.OptimizationStatus.FEASIBLE: Status.FEASIBLE,
    mip.OptimizationStatus.INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.INT_INFEASIBLE: Status.INFEASIBLE,
    mip.OptimizationStatus.UNBOUNDED: Status.UNBOUNDED,
    mip.OptimizationStatus.INF_OR_UNBD: Status.UNBOUNDED,
}


@dataclass(frozen=True)
class Setting:
    """A `careful` HiGHS has the tightest tolerances and no presolve: slower, but wrong in other ways."""

    solver: str
    careful: bool = False


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `costs` over the Problem and `rows`, each of them coefficients and an upper limit.

    Vectors have one entry more than the Problem has columns, for the Tchebycheff distance.
    """

    costs: Floats
    rows: Sequence[tuple[Floats, float]]
    fixed: Mapping[int, float]
    seconds: float
    start: Floats | None = None
    absolute_gap: float = 0.0
    relative_gap: float = 0.0


@dataclass(frozen=True, eq=False)
class Answer:
    """What a solver claims. UNBOUNDED may also mean infeasible: HiGHS does not always tell them apart."""

    status: Status
    x: Floats | None = None
    bound: float = -math.inf
    failure: str | None = None


def new_model(solver: str) -> mip.Model:
    model = mip.Model(solver_name=solver)
    # cffi looks a function up under a lock on first use. If the garbage collector destroys a model while
    # cffi holds that lock, the process hangs for good. So the destructors are looked up now.
    library, destructors = _DESTRUCTORS[solver]
    for destructor in destructors:
        getattr(getattr(sys.modules[f"mip.{solver}"], library), destructor)
    return model


def _tune_cbc(model: mip.Model) -> None:
    from mip.cbc import cbc_set_parameter

    # With 0 threads it runs its serial search, which is quicker than a parallel one on one thread.
    model.preprocess = model.cuts = model.threads = 0
    # mip's 1e-6 hides real gains where flows run into millions.
    model.opt_tol = 1e-9
    # Lift-and-project cuts stay on when the others are off, and abort the process on the dairy model.
    cbc_set_parameter(model.solver, "lift", "off")


def check_available(solver: str) -> None:
    if solver != "gurobi":
        return
    try:
        new_model(solver)
    except Exception:  # A missing library, licence or symbol each raise their own kind.
        raise InputError(
            "Python-MIP cannot start Gurobi. Install it with a licence and set GUROBI_HOME, or use highs or cbc."
        ) from None


class Adapter:
    """A Problem loaded into one solver, and kept between solves. An answer depends on its Program alone."""

    def __init__(self, problem: Problem, setting: Setting, relaxed: bool) -> None:
        self._problem, self._setting = gates.narrowed(problem), setting
        self._integer = np.append(problem.integer & (not relaxed), False)
        self._rungs = gates.rungs_needed(self._problem) * (not relaxed)
        self._model: mip.Model | None = None

    def solve(self, program: Program) -> Answer:
        try:
            return self._solve(program)
        except (mip.MipBaseException, KeyError) as error:  # mip has no entry for some statuses of HiGHS.
            self._model = None
            return Answer(Status.UNKNOWN, failure=f"{self._setting.solver} failed ({error})")

    def _solve(self, program: Program) -> Answer:
        if self._model is None:
            self._model = self._load()
        model = self._model
        self._fix(program.fixed)
        model.objective = self._expression(program.costs)
        # Rows come and go, because a limit once set to infinity cannot be set back.
        rows = [model.add_constr(self._expression(row) <= limit) for row, limit in program.rows]
        model.max_mip_gap, model.max_mip_gap_abs = program.relative_gap, program.absolute_gap
        self._reset(model, program)
        answer = self._read(model, program, model.optimize())
        if self._setting.solver == "cbc":
            # With preprocessing, CBC now and then calls a worse plan optimal, which no check can see.
            # Without, it does so on a model that it has solved before. So it gets a new one each time.
            self._model = None
        elif rows:
            model.remove(rows)
        return answer

    def _load(self) -> mip.Model:
        problem = self._problem
        model = new_model(self._setting.solver)
        model.verbose, model.threads = 0, 1
        if self._setting.solver == "highs":
            # Presolve would take the ladders out again.
            highs.tune(model.solver, self._setting.careful, presolve=not self._rungs.any())
        elif self._setting.solver == "cbc":
            _tune_cbc(model)
        self._bounds = [
            *zip(problem.lower.tolist(), problem.upper.tolist(), strict=True),
            (-mip.INF, mip.INF),
        ]
        self._columns = [
            model.add_var(lb=lower, ub=upper, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
            for (lower, upper), integer in zip(self._bounds, self._integer, strict=True)
        ]
        self._fixed: Mapping[int, float] = {}
        self._ladders: dict[tuple[int, int], mip.Var] = {}
        matrix, factors = problem.matrix, problem.matrix.data / gates.RUNG**self._rungs
        for row, unit in enumerate(problem.row_units.tolist()):
            entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
            steps = zip(matrix.indices[entries].tolist(), self._rungs[entries].tolist(), strict=True)
            columns = [self._climb(model, column, rung) if rung else self._columns[column] for column, rung in steps]
            terms = dict(zip(columns, (factors[entries] / unit).tolist(), strict=True))
            lower, upper = problem.row_lower[row] / unit, problem.row_upper[row] / unit
            for sense, limit in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
                if math.isfinite(limit):
                    model.add_constr(mip.LinExpr(expr=terms, const=-limit, sense=sense))
        return model

    def _climb(self, model: mip.Model, column: int, rung: int) -> mip.Var:
        """An integer that is the column times RUNG to the power of the rung."""
        if rung and (column, rung) not in self._ladders:
            lower, upper = (bound * gates.RUNG**rung for bound in self._bounds[column])
            below = self._climb(model, column, rung - 1)
            above = self._ladders[column, rung] = model.add_var(lb=lower, ub=upper, var_type=mip.INTEGER)
            model.add_constr(above == gates.RUNG * below)
        return self._ladders[column, rung] if rung else self._columns[column]

    def _fix(self, fixed: Mapping[int, float]) -> None:
        for column in self._fixed.keys() | fixed.keys():
            if self._fixed.get(column) != fixed.get(column):
                variable = self._columns[column]
                lower, upper = (fixed[column], fixed[column]) if column in fixed else self._bounds[column]
                if self._setting.solver == "highs":
                    highs.set_bounds(variable, lower, upper)
                else:
                    variable.lb, variable.ub = lower, upper
        self._fixed = fixed

    def _expression(self, coefficients: Floats) -> mip.LinExpr:
        used = np.flatnonzero(coefficients)
        return mip.LinExpr([self._columns[column] for column in used.tolist()], coefficients[used].tolist())

    def _reset(self, model: mip.Model, program: Program) -> None:
        # mip leaves an earlier time limit in place when given an infinite one.
        model.max_seconds = min(program.seconds, 1e9)
        if self._setting.solver == "highs":
            highs.forget_past_solves(model.solver, np.append(self._integer, np.ones(len(self._ladders), dtype=bool)))
            if (start := program.start) is not None and self._integer.any():
                climbed = [(each, start[column] * gates.RUNG**rung) for (column, rung), each in self._ladders.items()]
                model.solver.set_start([*zip(self._columns, start.tolist(), strict=True), *climbed])
        elif self._setting.solver == "gurobi":
            model.reset()

    def _read(self, model: mip.Model, program: Program, reported: mip.OptimizationStatus) -> Answer:
        status = _STATUSES.get(reported, Status.UNKNOWN)
        # Otherwise the variables still hold the solution before.
        if status not in (Status.OPTIMAL, Status.FEASIBLE):
            return Answer(status)
        x = np.array([column.x for column in self._columns], dtype=float)
        # For an LP, HiGHS reports a bound of 0.
        bound = model.objective_bound if self._integer.any() else -math.inf
        if status is Status.OPTIMAL:
            value = float(program.costs @ x)
            allowed = max(program.absolute_gap, program.relative_gap * abs(value))
            bound = max(bound, value - allowed) if self._integer.any() else value
        return Answer(status, x[:-1], bound)
