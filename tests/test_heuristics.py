"""`solve --heuristic`. benchmarks/large_models.py has the large sizes."""

from functools import partial

import numpy as np
import pytest
from cases import best, near, problem_of
from helpers import IntegerModel, run_of, small_model
from scipy.optimize import LinearConstraint, milp

import mode_engine
from mode_engine.core.errors import InfeasibleError, InputError, UnboundedError
from mode_engine.files.restrictions import parse_scope
from mode_engine.methods.heuristics import dive, models_own, relax_and_fix
from mode_engine.methods.payoff import lexicographic_optima
from mode_engine.modeling.builder import Builder
from mode_scenarios.recovery.lagrangian import lagrangian

LAGRANGIAN = partial(models_own, lagrangian)


def found_by(heuristic, problem, requires=(), fixes=(), first=0):
    """The plan, its value and its bound, and the warnings."""
    warnings, objective = [], problem.objectives[first]
    plan = heuristic(run_of(problem, scope=parse_scope(problem, requires, fixes)), first, warnings.append)
    value, bound = objective.to_value(plan.point[first]), objective.to_value(plan.bound)
    assert not problem.violation(plan.x)
    if not plan.proven:
        assert plan.gap == pytest.approx(abs(bound - value) / (abs(value) or abs(bound) or 1), abs=1e-9)
    return plan, value, bound, warnings


@pytest.mark.parametrize("seed", range(25))
def test_the_optimum_lies_between_a_dive_and_its_bound(seed):
    model = IntegerModel.drawn(seed)
    plan, *_ = found_by(dive, model.problem())
    optimum = min(score[0] for score in model.efficient()) * model.factors[0]
    assert model.is_feasible(plan.x)
    assert plan.bound <= optimum + 1e-9 * abs(optimum) <= plan.point[0] + 2e-9 * abs(optimum)


@pytest.mark.parametrize(("first", "point"), [(0, 0), (1, -1)])
def test_the_local_search_mends_a_poor_dive_on_dairy(first, point, reference):
    problem = problem_of("dairy")
    plan, value, bound, warnings = found_by(dive, problem, first=first)
    optimum = reference["deterministic"]["front"][point][problem.objectives[first].name]
    assert value == pytest.approx(optimum, rel=0.01)
    assert min(value, bound) - 1 <= optimum <= max(value, bound) + 1
    assert (plan.proven, warnings) == (False, [])


def test_ties_go_to_the_other_objectives():
    problem = problem_of("facility")
    assert problem.values(found_by(dive, problem, first=1)[0].point) == near(best(problem, "green_score"))


def test_no_flow_leaks_through_a_closed_gate():
    builder = Builder()
    x, (gate,) = builder.variable("x", upper=50), builder.choices("open", ["gate"]).values()
    builder.require("gate", (), x <= 1e9 * gate)
    builder.objective("gain", "max", x - 10 * gate)
    builder.objective("cost", "min", 1000 * gate)
    for heuristic in (dive, relax_and_fix):
        assert found_by(heuristic, builder.problem())[1] == pytest.approx(40)


def test_relax_and_fix_takes_the_steps_that_scipy_takes_on_dairy(reference):
    problem = problem_of("dairy")
    rows = LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper)
    is_site = np.isin(np.arange(len(problem.lower)), [site.column for site in problem.sites])
    solve = partial(milp, problem.costs[0].coefficients, constraints=rows, options={"mip_rel_gap": 0})
    relaxed = solve(integrality=problem.integer & ~is_site, bounds=(problem.lower, problem.upper))
    held = [np.where(is_site, relaxed.x > 1e-6, bound) for bound in (problem.lower, problem.upper)]
    fixed = solve(integrality=problem.integer, bounds=held)

    plan, value, bound, _ = found_by(relax_and_fix, problem)
    assert (plan.point[0], plan.bound, plan.proven) == (near(fixed.fun), near(relaxed.fun), False)
    assert value - 1 <= reference["deterministic"]["front"][0]["profit"] <= bound


def test_relax_and_fix_falls_back_when_its_rounding_is_infeasible(reference):
    row = reference["deterministic"]["front"][6]
    plan, value, _, warnings = found_by(relax_and_fix, problem_of("dairy"), [f"impact<={row['epsilon']}"])
    assert (value, plan.proven) == (near(row["profit"]), True)
    assert warnings == ["the rounding of relax-and-fix is infeasible, so this plan is the solver's."]


@pytest.mark.parametrize("formulation", [None, "corrected", "published"])
def test_the_lagrangian_brackets_the_reference_optimum(formulation):
    problem = problem_of("recovery", **({"variant": "robust", "formulation": formulation} if formulation else {}))
    optimum = {None: 429_016.99, "corrected": 314_110.84, "published": 390_165.06}[formulation]
    _, value, bound, _ = found_by(LAGRANGIAN, problem)
    assert optimum * (1 - 2e-4) <= value <= optimum + 0.01
    assert optimum <= bound <= optimum * 1.003


@pytest.mark.parametrize(
    ("first", "requires", "fixes"),
    [(1, [], []), (0, ["emissions<=150000"], []), (0, [], ["line_open[part_1,site_2]=0"])],
)
def test_the_lagrangian_bound_holds_under_restrictions(first, requires, fixes):
    problem = problem_of("recovery")
    scope = parse_scope(problem, requires, fixes)
    (optimum,) = lexicographic_optima(run_of(problem, scope=scope), [first])
    plan, *_ = found_by(LAGRANGIAN, problem, requires, fixes, first)
    assert plan.bound <= optimum.point[first] <= plan.point[first] + 1e-3
    assert plan.gap < 0.02
    assert (plan.point <= scope.limits + 1e-3).all()
    assert all(plan.x[column] == value for column, value in scope.fixed.items())


def test_the_lagrangian_shortlists_on_a_generated_case(tmp_path):
    mode_engine.init("recovery", tmp_path, size=5)
    problem = problem_of(tmp_path)
    _, value, bound, _ = found_by(LAGRANGIAN, problem)
    assert value <= best(problem, "profit")["profit"] + 0.01 <= bound <= value * 1.003


def test_models_without_an_optimum_get_the_usual_messages():
    with pytest.raises(UnboundedError, match="f1 is unbounded"):
        found_by(dive, small_model(lambda x, y: ([("max", x), ("min", y)], [])))
    for heuristic in (dive, relax_and_fix, LAGRANGIAN):
        with pytest.raises(InfeasibleError, match="nearest that can be reached is 110217"):
            found_by(heuristic, problem_of("recovery"), ["emissions<=1000"])
    with pytest.raises(InputError, match="needs design variables"):
        found_by(relax_and_fix, problem_of("planning"))


def test_the_command_reports_the_plan_the_bound_and_the_gap(cli, cli_json):
    (plan,) = cli_json("solve", "recovery", "--optimize", "profit", "--heuristic", "lagrangian")["solutions"]
    assert plan["gap"] == pytest.approx(plan["bound"] / plan["values"]["profit"] - 1)
    assert not plan["proven"]
    assert (
        "Bound: no plan has cost below " in cli("solve", "facility", "--optimize", "cost", "--heuristic", "dive").stdout
    )
    refused = cli("solve", "dairy", "--optimize", "profit", "--heuristic", "lagrangian")
    assert (refused.returncode, "Choose from: dive, relax-and-fix" in refused.stderr) == (2, True)
