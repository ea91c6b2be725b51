"""HiGHS through Python-MIP's C binding. mip's own model takes a Python call for each entry, and keeps no basis."""

import weakref
from collections.abc import Callable, Mapping
from typing import Any, Protocol

import numpy as np
from mip.highs import ffi, highslib
from numpy.typing import NDArray

from ..core import tolerances
from ..core.arrays import Floats, Ints
from .duals import prices_of
from .layout import Layout
from .program import Answer, Program, SolverError
from .subproblem import Basis, Status

Choices = Mapping[str, bool | int | float | str]
Load = Callable[[Layout, Choices], "Lp"]
LoadWhole = Callable[[Layout, Choices], "Highs"]

# These heuristics and restarts cost more than they save on models that can be proven.
_LEAN: Choices = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
# On integers alone, a good plan at the root lets it fix most variables and begin again. Knapsacks gain tenfold.
_FOR_INTEGERS: Choices = {
    **_LEAN,
    "mip_heuristic_run_root_reduced_cost": True,
    "mip_allow_restart": True,
    "mip_allow_cut_separation_at_nodes": False,
}
_CAREFUL: Choices = {"presolve": "off", "mip_feasibility_tolerance": 1e-9}
FROM_A_BASIS: Choices = {
    # Primal or dual, as suits the basis.
    "simplex_strategy": 0,
    # Devex, since the default pricing is slow to start from a given basis.
    "simplex_dual_edge_weight_strategy": 1,
}
# With the usual 1e-7, an LP stops short of real gains where flows run into tens of thousands.
# Its duals then also prove nothing where a column has no bound.
_FOR_LPS: Choices = {"dual_feasibility_tolerance": tolerances.ROUNDOFF}
PRECISE_FROM_A_BASIS: Choices = {**FROM_A_BASIS, **_FOR_LPS}
PRIMAL: Choices = {"simplex_strategy": 4}
# A rounding error in the plan would make HiGHS choose the dual, which is then slower than from no basis.
_FROM_A_PLAN: Choices = {**PRECISE_FROM_A_BASIS, **PRIMAL}
# Or the errors of many updates would put an optimum just out of reach of the next goal, which holds it exactly.
_RESUMING: Choices = {**PRECISE_FROM_A_BASIS, "no_unnecessary_rebuild_refactor": False}
# On mixed models, presolve now and then drops the optimum. With fewer entries it gains no time for that risk.
_FEWEST_TO_PRESOLVE = 500
_AT_A_LIMIT = 1e-7
ANY_PIVOTS = 2**31 - 1
BASIC, AT_LOWER, AT_UPPER = (getattr(highslib, f"kHighsBasisStatus{name}") for name in ("Basic", "Lower", "Upper"))
# With less, its own rounding errors make it miss plans.
_SHARE_OF_A_STEP = 0.3
_STATUSES = {
    highslib.kHighsModelStatusOptimal: Status.OPTIMAL,
    highslib.kHighsModelStatusInfeasible: Status.INFEASIBLE,
    highslib.kHighsModelStatusObjectiveBound: Status.INFEASIBLE,
    highslib.kHighsModelStatusUnbounded: Status.UNBOUNDED,
    highslib.kHighsModelStatusUnboundedOrInfeasible: Status.UNBOUNDED,
}


class Lp(Protocol):
    """What a `Highs` has in common with the stand-in for a wide LP (see sifting.py)."""

    def choose(self, choices: Choices) -> None: ...
    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...
    def set_basis(self, basis: Basis) -> None: ...
    def forget_basis(self) -> None: ...
    def run(self, seconds: float) -> Status: ...
    def met_cutoff(self) -> bool: ...
    def solution(self) -> tuple[Floats, Floats]: ...
    def duals(self) -> Floats: ...
    def ray(self) -> Floats: ...
    def basis(self) -> Basis: ...
    def pivots(self) -> int: ...


class Highs:
    """One model. A change of its bounds or costs keeps the basis."""

    def __init__(self, layout: Layout, choices: Choices) -> None:
        self._handle = highslib.Highs_create()
        weakref.finalize(self, highslib.Highs_destroy, self._handle).atexit = False
        self.choose({"output_flag": False, "threads": 1, **choices})
        matrix, self._is_lp = layout.matrix, not layout.integer.any()
        self._height, self._width = matrix.shape
        self._ended_at: Basis | None = None
        bounds = (layout.costs, layout.lower, layout.upper, layout.row_lower, layout.row_upper)
        self._call(
            "passMip",
            *(self._width, self._height, matrix.nnz),
            *(highslib.kHighsMatrixFormatRowwise, highslib.kHighsObjSenseMinimize, 0.0),
            *map(_doubles, bounds),
            *(_ints(matrix.indptr), _ints(matrix.indices), _doubles(matrix.data)),
            ffi.NULL if self._is_lp else _ints(layout.integer),
        )

    def choose(self, choices: Choices) -> None:
        kinds = {bool: "Bool", int: "Int", float: "Double", str: "String"}
        for name, value in choices.items():
            spelt = value.encode() if isinstance(value, str) else value
            self._call(f"set{kinds[type(value)]}OptionValue", name.encode(), spelt)

    def run(self, seconds: float) -> Status:
        # The time of earlier runs would count against the limit.
        highslib.Highs_zeroAllClocks(self._handle)
        self.choose({"time_limit": float(max(seconds, 0.0))})
        self._ended_at = None
        self._call("run")
        if status := _STATUSES.get(highslib.Highs_getModelStatus(self._handle)):
            return status
        found = self._info("Int", "primal_solution_status") == highslib.kHighsSolutionStatusFeasible
        return Status.FEASIBLE if found and not self._is_lp else Status.UNKNOWN

    def met_cutoff(self) -> bool:
        return bool(highslib.Highs_getModelStatus(self._handle) == highslib.kHighsModelStatusObjectiveBound)

    def solution(self) -> tuple[Floats, Floats]:
        """The values and the reduced costs. After an infeasible run, they are still those of the run before."""
        values, reduced = np.empty(self._width), np.empty(self._width)
        self._call("getSolution", _doubles(values), _doubles(reduced), ffi.NULL, ffi.NULL)
        return values, reduced

    def duals(self) -> Floats:
        duals = np.zeros(self._height)
        self._call("getSolution", ffi.NULL, ffi.NULL, ffi.NULL, _doubles(duals))
        return duals

    def ray(self) -> Floats:
        """Multipliers that show an LP to be infeasible, or zeros."""
        ray = np.zeros(self._height)
        self._call("getDualRay", ffi.new("int*"), _doubles(ray))
        return ray

    def basis_inverse(self) -> Floats:
        inverse = np.zeros((self._height, self._height))
        for row, entries in enumerate(inverse):
            self._call("getBasisInverseRow", row, _doubles(entries), ffi.NULL, ffi.NULL)
        return inverse

    def pivots(self) -> int:
        """Of the last run."""
        return int(self._info("Int", "simplex_iteration_count"))

    def bound(self) -> float:
        """Not for an LP, where HiGHS reports 0."""
        return float(self._info("Double", "mip_dual_bound"))

    def start_from(self, x: Floats) -> None:
        highslib.Highs_setSolution(self._handle, _doubles(x), ffi.NULL, ffi.NULL, ffi.NULL)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._call("changeColsBoundsBySet", len(columns), _ints(columns), _doubles(lower), _doubles(upper))

    def set_limits(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        self._call("changeRowsBoundsBySet", len(rows), _ints(rows), _doubles(lower), _doubles(upper))

    def set_costs(self, costs: Floats) -> None:
        self._call("changeColsCostByRange", 0, self._width - 1, _doubles(costs))

    def basis(self) -> Basis:
        statuses = np.empty(self._width + self._height, dtype=np.intc)
        self._call("getBasis", _ints(statuses), _ints(statuses[self._width :]))
        self._ended_at = statuses.astype(np.int8)
        return self._ended_at

    def set_basis(self, basis: Basis) -> None:
        """HiGHS mends a basis of the wrong rank."""
        # It would factor even the basis that it has.
        if self._ended_at is not None and np.array_equal(basis, self._ended_at):
            return
        self._ended_at = None
        statuses = fitted(basis, self._width + self._height)
        self._call("setBasis", _ints(statuses), _ints(statuses[self._width :]))

    def forget_basis(self) -> None:
        self._ended_at = None
        self._call("clearSolver")

    def _info(self, kind: str, name: str) -> Any:
        value = ffi.new(f"{kind.lower()}*")
        self._call(f"get{kind}InfoValue", name.encode(), value)
        return value[0]

    def _call(self, function: str, *arguments: object) -> None:
        if getattr(highslib, f"Highs_{function}")(self._handle, *arguments) == highslib.kHighsStatusError:
            raise SolverError(f"an error in {function}")


def solve(layout: Layout, program: Program, careful: bool, load: Load) -> Answer:
    """In a new model, so that the answer depends on the program alone. An LP with a basis goes through `load`."""
    is_lp = not layout.integer.any()
    if is_lp and program.basis is not None and not careful:
        model = load(layout, _RESUMING if program.resumes else PRECISE_FROM_A_BASIS)
        return _from_basis(model, layout, program, program.basis)
    if is_lp and program.origin is not None:
        return _from_basis(Highs(layout, _FROM_A_PLAN), layout, program, _basis_at(layout, program.origin))
    usual = _LEAN if is_lp or layout.is_mixed else _FOR_INTEGERS
    choices = {**(_CAREFUL if careful else usual), **(_FOR_LPS if is_lp else {})}
    choices |= {"mip_rel_gap": float(program.relative_gap), "mip_abs_gap": float(program.absolute_gap)}
    if not careful and (tolerance := layout.tight_tolerance(_SHARE_OF_A_STEP)):
        choices["mip_feasibility_tolerance"] = tolerance
    choices["objective_bound"] = float(program.cutoff)
    is_small_and_mixed = layout.is_mixed and layout.matrix.nnz < _FEWEST_TO_PRESOLVE
    # Presolve would take the ladders out again.
    if layout.rung_columns.size or is_small_and_mixed:
        choices["presolve"] = "off"
    model = Highs(layout, choices)
    if program.start is not None and not is_lp:
        model.start_from(layout.climbed(program.start))
    status = model.run(program.seconds)
    if status not in (Status.OPTIMAL, Status.FEASIBLE):
        return Answer(status)
    return _lp_optimum(model, layout, program) if is_lp else Answer(status, model.solution()[0], model.bound())


def optimal_lp(layout: Layout, basis: Basis | None, seconds: float, pivots: int = ANY_PIVOTS) -> Highs | None:
    """A new model at the optimum of the layout's LP, if it gets there within those limits."""
    model = Highs(layout.as_lp(), {**PRECISE_FROM_A_BASIS, "simplex_iteration_limit": pivots})
    if basis is not None:
        model.set_basis(basis)
    return model if model.run(seconds) is Status.OPTIMAL else None


def fitted(basis: Basis, size: int) -> Basis:
    """For an LP of so many columns and rows together. Rows that the basis does not reach start slack."""
    statuses = np.full(size, BASIC, dtype=np.int8)
    statuses[: len(basis)] = basis[:size]
    return statuses


def with_slack_rows(basis: Basis, rows: slice) -> Basis:
    """For an LP with more rows, which take those places."""
    slack = np.full(rows.stop - rows.start, BASIC, dtype=basis.dtype)
    return np.concatenate([basis[: rows.start], slack, basis[rows.start :]])


def _from_basis(model: Lp, layout: Layout, program: Program, basis: Basis) -> Answer:
    model.set_basis(basis)
    is_optimal = model.run(program.seconds) is Status.OPTIMAL
    # Anything else may be the fault of the basis.
    return _lp_optimum(model, layout, program) if is_optimal else Answer(Status.UNKNOWN)


def _basis_at(layout: Layout, x: Floats) -> Basis:
    """The columns and rows that are at neither of their limits are basic."""
    values = np.concatenate([x, layout.matrix @ x])
    near = _AT_A_LIMIT * (1 + abs(values))
    at_lower = values - np.concatenate([layout.lower, layout.row_lower]) <= near
    at_upper = np.concatenate([layout.upper, layout.row_upper]) - values <= near
    return np.asarray(np.select([at_lower, at_upper], [AT_LOWER, AT_UPPER], BASIC), dtype=np.int8)


def _lp_optimum(model: Lp, layout: Layout, program: Program) -> Answer:
    prices = prices_of(layout, model.duals(), len(program.rows)) if program.wants_prices else None
    return Answer(Status.OPTIMAL, model.solution()[0], basis=model.basis(), prices=prices)


def _doubles(values: Floats) -> object:
    return ffi.from_buffer("double[]", np.ascontiguousarray(values, dtype=float))


def _ints(values: NDArray[Any]) -> object:
    return ffi.from_buffer("int[]", np.ascontiguousarray(values, dtype=np.intc))
