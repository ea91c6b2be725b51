"""The box search on published instances, stopped early, and thinned."""

import re

import numpy as np
import pytest
from helpers import InlinePool, pick_one, run_of, small_model, values_of
from published import instance_path, load_instance, rounded, slow

import mode_engine
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import payoff_table
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options

SOLVES_PER_POINT = {2: 1.1, 3: 2.2, 4: 6}
SMALL = ["ap2_n5", "spa2_nw41", "2kp50", "ap3_n5", "ilp3_n10", "kp3_n20", "ap4_n5"]
LARGE = ["2kp100", "2kp250", "kp2_neg_100", "3kp40", "ap3_n10", "uflp3_6", "uflp4_4", "ppp3_11"]
LONG_LINE = small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 10_000]))


@pytest.mark.parametrize("name", [*SMALL, *slow(*LARGE)])
def test_the_published_set_in_few_solves(name):
    problem, published = load_instance(name)
    run, table = run_of(problem), run_of(problem)
    front = exact(run)
    payoff_table(table)
    assert (rounded(problem, front.solutions), len(front.solutions)) == (published, len(published))
    assert front.coverage_gap == 0
    assert all(plan.certain for plan in front.solutions)
    assert run.solves - table.solves <= SOLVES_PER_POINT[len(problem.objectives)] * len(published)


@pytest.mark.parametrize("name", ["spa2_nw41", "ap3_n5", "ap4_n5", *slow(*LARGE)])
def test_the_published_set_from_cbc_on_many_workers(name):
    problem, published = load_instance(name)
    front = exact(run_of(problem, "cbc", pool=InlinePool(size=5)))
    assert (rounded(problem, front.solutions), front.coverage_gap) == (published, 0)


@pytest.mark.parametrize(
    ("name", "deviation"), [("bomip_c20_1", 1.8e-5), pytest.param("bouflp_16x50_1", 1.2e-3, marks=pytest.mark.slow)]
)
def test_every_published_vertex_is_covered(name, deviation):
    path = instance_path(f"mixed/{name}.mop")
    vertices = np.loadtxt(path.with_suffix(".segments.csv"), delimiter=",", skiprows=1)[:, :2]
    problem = mode_engine.load(path).problem()
    front = exact(run_of(problem))
    found = np.array(values_of(problem, front.solutions))
    shortfall = ((found - vertices[:, None]) / np.ptp(found, axis=0)).max(axis=2).min(axis=1).max()
    assert shortfall - deviation <= front.coverage_gap < 0.01


def dialect_front(name):
    problem = mode_engine.load(instance_path(f"dialects/{name}")).problem()
    front = exact(run_of(problem))
    return rounded(problem, front.solutions), front.coverage_gap


def listed_points(name, count):
    lines = (line.split() for line in instance_path(f"dialects/{name}").read_text().splitlines())
    return {tuple(map(float, words)) for words in lines if re.fullmatch(r"(-?\d+ )" * count, " ".join([*words, ""]))}


def test_a_zimpl_file():
    published = listed_points("aira_moip_2_30_1_knapsack.out", 2)
    assert len(published) == 70
    assert dialect_front("aira_moip_2_30_1_knapsack.mop") == (published, 0)


def test_a_gurobi_file():
    # The published set is of the same model, minimised.
    published = {(-a, -b, -c) for a, b, c in listed_points("momilp_KP_p-3_n-10_ins-1.expected.txt", 3)}
    assert len(published) == 7
    assert dialect_front("momilp_KP_p-3_n-10_ins-1.lp") == (published, 0)


def test_a_gurobi_file_of_a_pure_lp():
    found, gap = dialect_front("momilp_bolp.lp")
    assert (min(found), max(found)) == ((81, 96), (120, 17))
    assert 0 < gap < 0.01


@pytest.mark.parametrize("name", ["vopt_2ap03.mop", "gurobi_multiobj.lp"])
def test_a_file_without_a_published_front_agrees_with_enumeration(name):
    problem = mode_engine.load(instance_path(f"dialects/{name}")).problem()
    assert (problem.integer.all(), set(problem.lower), set(problem.upper)) == (True, {0}, {1})
    count = len(problem.lower)
    plans = (np.arange(2**count, dtype=np.int32)[:, None] >> np.arange(count, dtype=np.int32) & 1).astype(np.int8)
    activity = plans @ problem.matrix.T
    feasible = plans[((problem.row_lower <= activity) & (activity <= problem.row_upper)).all(axis=1)]
    points = np.unique(feasible @ np.array([cost.coefficients for cost in problem.costs]).T, axis=0)
    efficient = {tuple(problem.values(each).values()) for each in points if (points <= each).all(axis=1).sum() == 1}
    assert dialect_front(name) == (efficient, 0)


def test_objectives_hidden_in_rows_are_not_guessed():
    with pytest.raises(mode_engine.InputError, match="at least two objectives"):
        mode_engine.load(instance_path("dialects/aira_3KP10.lp"))


def test_labelled_objectives_under_a_plain_heading():
    problem = mode_engine.load(instance_path("dialects/lpparser_3obj_2cons.lp")).problem()
    assert ([each.name for each in problem.objectives], problem.matrix.shape[0]) == (["obj1", "obj2", "obj3"], 2)
    with pytest.raises(mode_engine.UnboundedError, match=r"^obj1 "):
        exact(run_of(problem))


def line_shortfall(front):
    """A plan in the middle of the widest hole loses half of it."""
    return np.diff(sorted(x for x, _ in values_of(LONG_LINE, front.solutions))).max() // 2 / 10_000


def test_a_tolerance_thins_a_large_integer_front():
    front = exact(run_of(LONG_LINE), tolerance=0.05)
    assert line_shortfall(front) <= front.coverage_gap < 0.05
    assert len(front.solutions) < 30


def test_an_interrupted_front_is_well_spread():
    run = Run(LONG_LINE, InlinePool(), Options(), on_progress=lambda answered, _: answered > 20 and run.interrupt())
    front = exact(run)
    assert run.stopped == "interrupted"
    assert line_shortfall(front) <= front.coverage_gap < 0.15


def test_decimal_steps_are_found():
    points = [(0.001 * x, 0.07 * (40 - x)) for x in range(0, 41, 3)]
    problem = pick_one([*points, (0.004, 2.8)])
    front = exact(run_of(problem))
    assert (np.array(values_of(problem, front.solutions)), front.coverage_gap) == (pytest.approx(np.array(points)), 0)
