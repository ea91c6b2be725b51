"""The adapter's reach into HiGHS, for what Python-MIP does not pass on."""

import mip
import numpy as np

from ..core.arrays import Flags

# These heuristics and restarts cost more than they save on models that can be proven.
_LEAN_OFF = (
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_heuristic_run_feasibility_jump",
    "mip_allow_restart",
)
_CAREFUL_TOLERANCE = 1e-9


def tune(highs: mip.Solver, careful: bool, presolve: bool) -> None:
    if careful or not presolve:
        highs._set_string_option_value("presolve", "off")
    if careful:
        highs._set_double_option_value("mip_feasibility_tolerance", _CAREFUL_TOLERANCE)
        return
    for option in _LEAN_OFF:
        highs._set_bool_option_value(option, False)
    highs._set_int_option_value("mip_pscost_minreliable", 0)


def set_bounds(variable: mip.Var, lower: float, upper: float) -> None:
    """mip reads one bound back to set the other, which takes time in proportion to the model."""
    from mip.highs import check

    highs = variable.model.solver
    highs._flush()
    check(highs._lib.Highs_changeColBounds(highs._model, variable.idx, lower, upper))


def forget_past_solves(highs: mip.Solver, integer: Flags) -> None:
    """Hands HiGHS its own model again.

    It keeps the last basis and scaling, which would make an answer depend on what a worker solved before,
    and it counts their time against the next time limit.
    """
    from mip.highs import check, ffi

    library, handle = highs._lib, highs._model
    nonzeros, columns, rows = highs.num_nz(), highs.num_cols(), highs.num_rows()
    sizes = [ffi.new("int*") for _ in range(5)]
    arrays = [ffi.new("double[]", size) for size in (columns, columns, columns, rows, rows)]
    arrays += [ffi.new("int[]", columns + 1), ffi.new("int[]", nonzeros), ffi.new("double[]", nonzeros)]
    by_column, minimise = library.kHighsMatrixFormatColwise, library.kHighsObjSenseMinimize
    check(library.Highs_getModel(handle, by_column, 0, *sizes, ffi.new("double*"), *arrays, *[ffi.NULL] * 4))
    kinds = ffi.from_buffer("int[]", integer.astype(np.intc)) if integer.any() else ffi.NULL
    check(library.Highs_passMip(handle, columns, rows, nonzeros, by_column, minimise, 0.0, *arrays, kinds))
    library.Highs_zeroAllClocks(handle)
