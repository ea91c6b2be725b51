"""Small models on which multi-objective tools go wrong, with answers by hand."""

import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import SOLVERS, InlinePool, pick_one, run_of, small_model, values_of

from mode_engine.core.errors import InfeasibleError, InputError, UnboundedError
from mode_engine.files.restrictions import parse_scope
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import lexicographic_optima, payoff_table
from mode_engine.methods.rltp import Search, Settings
from mode_engine.methods.weighted import weighted
from mode_engine.modeling.builder import Builder

pytestmark = pytest.mark.parametrize("solver", SOLVERS)


def leaking_binary():
    builder = Builder()
    x, b = builder.variable("x", upper=50), builder.variable("b", upper=1, integer=True)
    builder.require("gate", (), x <= 1e9 * b)
    builder.objective("x", "max", x)
    builder.objective("cost", "min", 1000 * b)
    return builder.problem()


FRONTS = {
    "fractional steps": (
        small_model(lambda x, y: ([("max", x), ("max", 0.5 * y)], [x + y <= 4])),
        [(x, (4 - x) / 2) for x in range(5)],
    ),
    "no worst value": (
        small_model(lambda x, y: ([("min", x), ("min", y)], [x + y >= 3])),
        [(x, 3 - x) for x in range(4)],
    ),
    "no conflict": (small_model(lambda x, y: ([("max", x), ("max", 2 * x)], [x <= 5])), [(5, 10)]),
    "constant objective": (small_model(lambda x, y: ([("max", x), ("min", 7)], [x <= 5])), [(5, 7)]),
    "constants and mixed senses": (
        small_model(lambda x, y: ([("max", x + 100), ("min", y - 7)], [x <= y, y <= 3])),
        [(100 + x, x - 7) for x in range(4)],
    ),
    "constant hides in the gap": (
        small_model(lambda x, y: ([("max", x + 1e9), ("max", y)], [x + y <= 10])),
        [(1e9 + x, 10 - x) for x in range(11)],
    ),
    "unlike scales": (
        small_model(lambda x, y: ([("max", 1e-6 * x), ("max", 1e9 * y)], [x + y <= 10])),
        [(1e-6 * x, 1e9 * (10 - x)) for x in range(11)],
    ),
    "tiny row": (
        small_model(lambda x, y: ([("max", x), ("max", y)], [1e-10 * x + 1e-10 * y <= 2e-10])),
        [(0, 2), (1, 1), (2, 0)],
    ),
    "weak dominance": (pick_one([(2, 4, 4), (2, 6, 1), (3, 4, 4)]), [(2, 4, 4), (2, 6, 1)]),
    "unsupported point": (pick_one([(0, 10), (6, 6), (10, 0)]), [(0, 10), (6, 6), (10, 0)]),
    "leaking binary": (leaking_binary(), [(0, 0), (50, 1000)]),
}


def assert_same_points(problem, solutions, expected):
    assert np.array(sorted(values_of(problem, solutions))) == pytest.approx(np.array(expected), rel=1e-12)
    assert all(solution.proven for solution in solutions)


@pytest.mark.parametrize("kind", FRONTS)
def test_front(kind, solver):
    problem, expected = FRONTS[kind]
    assert_same_points(problem, augmecon(run_of(problem, solver), points=21).solutions, expected)


@pytest.mark.parametrize("kind", FRONTS)
def test_exact_front(kind, solver):
    problem, expected = FRONTS[kind]
    front = exact(run_of(problem, solver))
    assert_same_points(problem, front.solutions, expected)
    # A continuous objective leaves a strip that no solve can rule out.
    assert front.coverage_gap == 0 if problem.integer.all() else front.coverage_gap <= 0.01


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize("kind", FRONTS)
def test_a_round_with_room_for_all_shows_all(kind, normalize, solver):
    problem, expected = FRONTS[kind]
    run = run_of(problem, solver)
    search = Search(payoff_table(run), Settings(shown=12, normalize=normalize)).next_round(run)
    assert_same_points(problem, search.rounds[0].shown, expected)
    assert search.payoff.has_no_conflict == (len(expected) == 1)


def test_rltp_and_exact_reach_a_point_beyond_the_payoff_table(solver):
    problem = pick_one([(0, 5, 5), (5, 0, 5), (5, 5, 0), (1, 1, 9)])
    run = run_of(problem, solver)
    search = Search(payoff_table(run), Settings()).next_round(run, np.array([[0.49, 0.49, 0.02]]))
    assert values_of(problem, search.seen) == [(1, 1, 9)]
    assert augmecon(run, points=50).coverage_gap is None
    assert_same_points(problem, exact(run).solutions, [(0, 5, 5), (1, 1, 9), (5, 0, 5), (5, 5, 0)])


def test_weighted_sums_miss_an_unsupported_point_and_claim_no_coverage(solver):
    problem = FRONTS["unsupported point"][0]
    front = weighted(run_of(problem, solver), points=50)
    assert (values_of(problem, front.solutions), front.coverage_gap) == ([(0, 10), (10, 0)], None)


def tied():
    return small_model(
        lambda x, y: ([("max", x), ("max", 3 * x + 4 * y)], [x <= 20, y <= 40, 5 * x + 4 * y <= 200]), integer=False
    )


def test_a_tied_optimum_goes_to_the_next_objective(solver):
    problem = tied()
    assert_same_points(problem, payoff_table(run_of(problem, solver)).rows, [(8, 184), (20, 160)])


def test_coverage_gap_of_a_straight_front(solver):
    problem = tied()
    front = augmecon(run_of(problem, solver), points=5)
    assert_same_points(problem, front.solutions, [(8, 184), (11, 178), (14, 172), (17, 166), (20, 160)])
    assert front.coverage_gap == pytest.approx(1 / 4)


def test_a_front_is_complete_only_when_the_grid_meets_every_step(solver):
    problem = FRONTS["constant hides in the gap"][0]
    assert augmecon(run_of(problem, solver), points=11).coverage_gap == 0
    assert augmecon(run_of(problem, solver), points=10).coverage_gap == pytest.approx(0.1)


def test_bypass_and_early_exit_save_solves(solver):
    problem = pick_one([(0, 900, 900), (5, 0, 900), (9, 900, 0), (3, 400, 400)])
    run = run_of(problem, solver)
    assert len(augmecon(run, points=100).solutions) == 4
    assert run.solves <= 9 + 10


def test_a_grid_too_large_to_hold_is_refused(solver):
    problem = pick_one(1000 - 999 * np.eye(6))
    with pytest.raises(InputError, match="fewer points"):
        augmecon(run_of(problem, solver), points=1000)


@pytest.mark.parametrize("integer", [True, False])
@pytest.mark.parametrize(("senses", "name"), [(("max", "min"), "f1"), (("min", "max"), "f2"), (("max", "max"), "f1")])
def test_an_unbounded_objective_is_named(senses, name, integer, solver):
    problem = small_model(lambda x, y: (zip(senses, (x, y), strict=True), []), integer)
    with pytest.raises(UnboundedError, match=f"^{name} "):
        payoff_table(run_of(problem, solver))


@pytest.mark.parametrize("integer", [True, False])
def test_infeasible_is_not_taken_for_unbounded(integer, solver):
    problem = small_model(lambda x, y: ([("max", y), ("min", x)], [x >= 4, x <= 3]), integer)
    with pytest.raises(InfeasibleError, match="no feasible plan"):
        payoff_table(run_of(problem, solver))


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        (lambda x, y: [x >= 4, y >= 4, x + y <= 7, x - y <= 9], "123"),
        (lambda x, y: [x - y <= 9, x + y <= 7, y <= 50, y >= 4, x + 2 * y >= 1, x >= 4], "246"),
        (lambda x, y: [x <= 9, 2 * x + 2 * y == 3, y <= 9], "2"),
    ],
)
def test_infeasible_names_only_the_rows_in_conflict(rows, named, solver):
    problem = small_model(lambda x, y: ([("max", y), ("min", x)], rows(x, y)))
    with pytest.raises(InfeasibleError) as raised:
        exact(run_of(problem, solver))
    conflict, mend = str(raised.value).splitlines()
    assert re.findall(r"row\[(\d)\]", conflict) == list(named)
    assert re.fullmatch(rf"The least change .*: \w+ the limit of row\[[{named}]\] by 1\.", mend)


@pytest.mark.parametrize(
    ("requires", "fixes", "message"),
    [
        (["f1>=104"], [], r"f1 >= 104: the nearest that can be reached is 103\."),
        (["f1>=102", "f2<=-6"], [], r"f2 <= -6: the nearest that can be reached with f1 >= 102 is -5\."),
        (["f1<=99"], [], r"f1 <= 99: the nearest that can be reached is 100\."),
        (["f1>=102"], ["y=1"], r"f1 >= 102: the nearest that can be reached is 101\."),
        (["f1>=100"], ["x=2", "y=1"], "No plan has x=2 and y=1"),
    ],
)
def test_an_impossible_request_says_how_near_one_can_get(requires, fixes, message, solver):
    problem = FRONTS["constants and mixed senses"][0]
    with pytest.raises(InfeasibleError, match=message):
        lexicographic_optima(run_of(problem, solver, parse_scope(problem, requires, fixes)), [0])


def test_methods_leave_nothing_behind_in_a_kept_model(solver):
    problem, expected = FRONTS["constants and mixed senses"]
    pool = InlinePool()
    narrow = run_of(problem, solver, parse_scope(problem, ["f1>=101", "f1<=102"], []), pool)
    assert_same_points(problem, augmecon(narrow, 9).solutions, expected[1:3])
    fixed = run_of(problem, solver, replace(narrow.scope, fixed={0: 1.0}), pool)
    assert_same_points(problem, augmecon(fixed, 9).solutions, expected[1:2])
    assert_same_points(problem, augmecon(run_of(problem, solver, pool=pool), 9).solutions, expected)
