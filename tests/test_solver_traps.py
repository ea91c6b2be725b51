"""Each fault that the adapter works round, shown in the library itself.

A failure here after an upgrade means that the library has changed: see whether the workaround can go.
"""

import gc
import subprocess
import sys
import weakref

import mip
import numpy as np
import pytest
from helpers import SOLVERS, run_of, small_model, values_of
from mip.cbc import cbc_set_parameter

from mode_engine.methods.goals import lexicographic
from mode_engine.methods.payoff import lexicographic_optima
from mode_engine.modeling.builder import Builder
from mode_engine.solving import mip_models
from mode_engine.solving.mip_models import new_model
from mode_engine.solving.subproblem import Scope, Subproblem


def quiet_model(solver):
    model = new_model(solver)
    model.verbose = 0
    return model


def times(factors, variables):
    return mip.xsum(float(factor) * variable for factor, variable in zip(factors, variables, strict=True))


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=False)


# Minimise `costs` over integers in 0..2, with `rows @ x <= limits`.
CBC_BREAKS_A_ROW = {
    "costs": -(100000 * np.array([23, 17, 8, -1, 18, -3]) + [-7, -13, 10, 0, 14, 18]),
    "rows": np.array(
        [
            [1, 7, 8, 2, 8, 9],
            [3, 7, 8, 6, 7, 1],
            [-3, 8, 4, -9, -11, 3],
            [4, 7, -12, 0, -12, -3],
            [6, -2, -2, 9, 9, -18],
        ]
    ),
    "limits": [27, 25, -23, -21, 999999.5],
}
CBC_MISSES_THE_OPTIMUM = {
    "costs": np.array([-919, 358, -1488, 377, -386, -522]),
    "rows": np.array(
        [
            [2, 3, 1, 0, 8, 0],
            [-1, 7, -2, 4, 6, 6],
            [-2, 8, -3, 2, 9, 6],
            [-19, -12, 15, 2, -12, 2],
            [-11, -19, 13, 17, -13, 6],
            [-8, -8, -7, -15, 4, -1],
        ]
    ),
    "limits": [17, 32, 33, -39, 12, -20],
}
CBC_STRENGTHENS_A_PLAN_AWAY = {
    "costs": np.array([9782559, 7143747, -4128486, 9298308, -763077, 5151597]),
    "rows": np.array(
        [
            [6, 9, 5, 5, 5, 5],
            [7, 6, 6, 9, -2, 3],
            [9149064, 3115678, 2601538, 3048160, 3524330, 5681271],
            [5010211, 5179032, 8760735, -8225280, -399848, -2847320],
        ]
    ),
    "limits": [5, 11, 5681271, -2847321],
}


def enumerated(costs, rows, limits):
    plans = np.indices([3] * 6).reshape(6, -1).T
    return (plans[(plans @ rows.T <= limits).all(axis=1)] @ costs).min()


@pytest.mark.parametrize("trap", [CBC_BREAKS_A_ROW, CBC_MISSES_THE_OPTIMUM])
def test_default_cbc_calls_a_wrong_plan_optimal(trap):
    model = quiet_model("cbc")
    x = [model.add_var(ub=2, var_type=mip.INTEGER) for _ in range(6)]
    for row, limit in zip(trap["rows"], trap["limits"], strict=True):
        model += times(row, x) <= limit
    model.objective = times(trap["costs"], x)
    assert model.optimize() is mip.OptimizationStatus.OPTIMAL
    assert model.objective_value != enumerated(**trap)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("trap", [CBC_BREAKS_A_ROW, CBC_MISSES_THE_OPTIMUM, CBC_STRENGTHENS_A_PLAN_AWAY])
def test_the_engine_is_right_there(trap, solver):
    builder = Builder()
    x = [builder.variable("x", column, upper=2, integer=True) for column in range(6)]
    for row, limit in zip(trap["rows"], trap["limits"], strict=True):
        builder.require("row", limit, times(row, x) <= limit)
    builder.objective("cost", "min", times(trap["costs"], x))
    problem = builder.problem()
    assert values_of(problem, lexicographic_optima(run_of(problem, solver), [0])) == [(enumerated(**trap),)]


def equations(gate, y, z):
    """With a binary gate and flows up to 4, their one solution is (1, 1, 1)."""
    return [-3 * gate + 6 * y + 8 * z == 11, 3 * gate + 4 * y + 5 * z == 12]


def test_cbc_propagates_bounds_until_it_has_no_plan():
    model = quiet_model("cbc")
    model.preprocess = 0
    gate, y, z = model.add_var(var_type=mip.BINARY), model.add_var(ub=4, obj=1), model.add_var(ub=4)
    for equation in equations(gate, y, z):
        model += equation
    assert model.optimize() is mip.OptimizationStatus.INFEASIBLE


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_engine_finds_that_plan(solver):
    builder = Builder()
    gate, y, z = builder.variable("gate", upper=1, integer=True), *(builder.variable(name, upper=4) for name in "yz")
    for number, equation in enumerate(equations(gate, y, z)):
        builder.require("row", number, equation)
    builder.objective("cost", "min", y)
    assert lexicographic_optima(run_of(builder.problem(), solver), [0])[0].x == pytest.approx([1, 1, 1])


def test_cbc_makes_a_row_of_one_variable_a_bound_beyond_the_other():
    model = quiet_model("cbc")
    model.preprocess = 0
    model += 0.1 * model.add_var(ub=3, obj=1, var_type=mip.INTEGER) >= 0.1 * 3
    assert model.optimize() is mip.OptimizationStatus.INFEASIBLE


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_engine_meets_that_row(solver):
    builder = Builder()
    x = builder.variable("x", upper=3, integer=True)
    builder.require("row", (), 0.1 * x >= 0.1 * 3)
    builder.objective("cost", "min", x)
    assert lexicographic_optima(run_of(builder.problem(), solver), [0])[0].x.tolist() == [3]


def test_cbc_rounds_its_cutoff_to_six_digits():
    model = quiet_model("cbc")
    model += model.add_var(obj=1, var_type=mip.INTEGER) + model.add_var(ub=0.5) >= 1_000_002
    model.cutoff = 1_000_004
    assert model.optimize() is mip.OptimizationStatus.INFEASIBLE


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_engine_finds_a_design_that_ties_with_the_start_beyond_those_digits(solver):
    builder = Builder()
    dirty, clean = builder.choices("open", ["dirty", "clean"]).values()
    flow = builder.variable("flow")
    builder.require("one", (), dirty + clean == 1)
    builder.require("demand", (), flow >= 1_000_001)
    builder.objective("cost", "min", dirty + clean + flow)
    builder.objective("impact", "min", dirty)
    problem = builder.problem()
    subproblem = Subproblem(lexicographic(problem, 0), Scope.whole(problem), np.array([1.0, 0, 1_000_001]))
    [outcome] = run_of(problem, solver).solve_all([subproblem])
    assert outcome.solution.x.tolist() == [0, 1, 1_000_001]


def near_ties(picks, short):
    """The row, and the cost. The first two picks are the best, at 2.00006."""
    return times([5, 5, 4, 4], picks) + short >= 9, times([1.00006, 1, 1.00008, 1.00008], picks) + short


def test_cbc_passes_over_a_small_gain():
    model = quiet_model("cbc")
    model.preprocess = model.cuts = model.max_mip_gap = model.max_mip_gap_abs = 0
    cbc_set_parameter(model.solver, "heur", "off")
    row, model.objective = near_ties([model.add_var(var_type=mip.BINARY) for _ in range(4)], model.add_var())
    model += row
    assert model.optimize() is mip.OptimizationStatus.OPTIMAL
    assert model.objective_value == pytest.approx(2.00008, abs=1e-9)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_engine_takes_that_gain(solver):
    builder = Builder()
    row, cost = near_ties(builder.choices("pick", range(4)).values(), builder.variable("short"))
    builder.require("need", (), row)
    builder.objective("cost", "min", cost)
    assert lexicographic_optima(run_of(builder.problem(), solver), [0])[0].x.tolist() == [1, 1, 0, 0, 0]


def test_cbc_is_freed_after_a_solve_with_no_help_from_the_collector(monkeypatch):
    def watched(solver):
        model = new_model(solver)
        solvers.append(weakref.ref(model.solver))
        return model

    solvers, problem = [], small_model(lambda x, y: ([("max", x + y)], [2 * x + 3 * y <= 7]))
    monkeypatch.setattr(mip_models, "new_model", watched)
    gc.disable()
    try:
        assert values_of(problem, lexicographic_optima(run_of(problem, "cbc"), [0])) == [(3,)]
        assert {solver() for solver in solvers} == {None}
    finally:
        gc.enable()


def pinned_flow(a, b, c, flow):
    """The rows, and the cost. The flow is 10 * (c - a) - 20 * b, and the best plan is (0, 0, 0, 0)."""
    rows = [90 * a + 4 * flow <= 10, 10 * c - 10 * a - 20 * b == flow, 7 * a + 4 * c <= 6, flow <= 100 * a]
    return rows, 70 * c - 60 * a - 8 * flow


def test_highs_presolves_the_optimum_away():
    model = quiet_model("highs")
    a, b, c = (model.add_var(lb=lower, ub=1, var_type=mip.INTEGER) for lower in (0, 0, -1))
    rows, model.objective = pinned_flow(a, b, c, model.add_var(lb=-50, ub=40))
    for row in rows:
        model += row
    assert model.optimize() is mip.OptimizationStatus.OPTIMAL
    assert model.objective_value == pytest.approx(10)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_engine_keeps_that_optimum(solver):
    builder = Builder()
    a, b, c = (builder.variable("x", at, lower=lower, upper=1, integer=True) for at, lower in enumerate((0, 0, -1)))
    rows, cost = pinned_flow(a, b, c, builder.variable("flow", lower=-50, upper=40))
    for number, row in enumerate(rows):
        builder.require("row", number, row)
    builder.objective("cost", "min", cost)
    assert lexicographic_optima(run_of(builder.problem(), solver), [0])[0].x.tolist() == [0, 0, 0, 0]


def test_highs_keeps_old_values_after_an_infeasible_solve():
    model = quiet_model("highs")
    x = model.add_var(lb=2, ub=3, obj=1)
    model.optimize()
    model += x >= 4
    assert model.optimize() is mip.OptimizationStatus.INFEASIBLE
    assert x.x == 2


def test_highs_gives_an_lp_the_bound_zero():
    model = quiet_model("highs")
    model.add_var(lb=2, obj=1)
    model.optimize()
    assert (model.objective_value, model.objective_bound) == (2, 0)


def test_highs_calls_an_infeasible_model_unbounded():
    model = quiet_model("highs")
    model.add_var(obj=-1, var_type=mip.INTEGER)
    x = [model.add_var(ub=5, var_type=mip.INTEGER) for _ in range(4)]
    model += times([3, 5, 7, 11], x) <= 20
    model += times([4, 6, 8, 12], x) >= 40
    assert model.optimize() is mip.OptimizationStatus.UNBOUNDED


def test_cbc_prints_when_told_to_be_quiet():
    code = "import mip; m = mip.Model(solver_name='cbc'); m.verbose = 0; m += m.add_var(obj=1) >= 1; m.optimize()"
    assert python(code).stdout


@pytest.mark.parametrize(("make", "resolved"), [("mip.Model(solver_name='cbc')", False), ("new_model('cbc')", True)])
def test_cffi_looks_the_destructor_up_only_on_first_use(make, resolved):
    code = f"import mip.cbc; from mode_engine.solving.mip_models import *; m = {make}; print(vars(mip.cbc.cbclib))"
    assert ("Cbc_deleteModel" in python(code).stdout) == resolved


@pytest.mark.slow
def test_cbc_aborts_on_the_dairy_model_with_lift_and_project_cuts():
    crashed = python(
        "import mip.cbc; passed_on = mip.cbc.cbc_set_parameter\n"
        "mip.cbc.cbc_set_parameter = lambda solver, name, value: name == 'lift' or passed_on(solver, name, value)\n"
        "from mode_engine.files.cases import load_case; from mode_engine.methods.augmecon import augmecon\n"
        f"import sys; sys.path[:] = {sys.path!r}; from helpers import run_of\n"
        "augmecon(run_of(load_case('dairy').problem(), 'cbc'), 8)"
    )
    assert "CglLandP" in crashed.stderr
