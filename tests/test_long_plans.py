"""A large model's plans are held without their zeros, and a start that repeats is checked once."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import run_of, small_model
from mip import xsum

from mode_engine.core.problem import Problem
from mode_engine.core.reporting import Affine, Figure
from mode_engine.core.solution import Solution
from mode_engine.files.results import Findings, as_json
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.goals import single
from mode_engine.modeling.builder import Builder
from mode_engine.solving.local_pool import LocalPool
from mode_engine.solving.stage import Stage, fences_of
from mode_engine.solving.subproblem import Scope

LONG = 6000


def sent(message):
    return pickle.loads(pickle.dumps(message))


def plan_with(values, length=LONG):
    x = np.zeros(length)
    x[list(values)] = list(values.values())
    return Solution(x, np.array([1.0, 2.0]), proven=True, gap=0.0, bound=0.5)


@pytest.mark.parametrize("values", [{}, {0: -1e-300, 17: 1 / 3, LONG - 1: 1e18}, dict.fromkeys(range(LONG), 0.1)])
def test_a_plan_arrives_to_the_last_digit_however_often_it_is_sent(values):
    plan = plan_with(values)
    for arrived in (sent(plan), sent(sent(plan)), replace(sent(plan), gap=0.0)):
        assert arrived.x.tobytes() == plan.x.tobytes()
        assert (arrived.point.tolist(), arrived.proven, arrived.gap, arrived.bound) == ([1, 2], True, 0, 0.5)
    assert not hasattr(sent(plan), "y")


def test_reading_a_plan_does_not_make_it_keep_its_zeros():
    plans = [sent(plan_with({at: 2.0})) for at in range(10)]
    assert [plan.x.argmax() for plan in plans] == list(range(10))
    assert len(pickle.dumps([list(vars(plan).values()) for plan in plans])) < plans[0].x.nbytes / 10
    with pytest.raises(ValueError, match="read-only"):
        plans[0].x[0] = 1


@pytest.mark.parametrize("at_once", [1, 2, 9])
def test_the_parts_and_figures_of_packed_and_whole_plans(monkeypatch, at_once):
    def affine(factors, constant=0.0):
        return Affine(np.array(list(factors)), np.array(list(factors.values()), dtype=float), constant)

    problem = small_model(lambda x, y: ([("min", x), ("min", y)], [x + y >= 1]))
    parts = {"fixed": affine({0: 10}, 1.5), "flows": affine({5: 2, LONG - 1: -1})}
    figures = (Figure("sent", affine({5: 1})), Figure("share", affine({5: 1}), whole=affine({LONG - 1: 2})))
    problem = replace(problem, objectives=(replace(problem.objectives[0], parts=parts), problem.objectives[1]))
    plans = [sent(plan_with({0: 1, 5: 3, LONG - 1: 4})), plan_with({5: 7}), sent(plan_with({}))]
    monkeypatch.setattr("mode_engine.files.results._CELLS_AT_ONCE", (at_once - 1) * len(problem.lower))
    listed = as_json(Findings(replace(problem, figures=figures), plans))["solutions"]
    assert [plan["parts"] for plan in listed] == [
        {"f1": {"fixed": fixed, "flows": flows}, "f2": {}} for fixed, flows in [(11.5, 2), (1.5, 14), (1.5, 0)]
    ]
    assert [list(plan["figures"].values()) for plan in listed] == [[3, 0.375], [7, None], [0, None]]


def test_the_front_of_a_wide_model_comes_from_real_workers():
    builder = Builder()
    shares = list(builder.amounts("share", range(LONG)).values())
    builder.require("whole", (), xsum(shares) == 1)
    # Only the first and the last are efficient, and any mix of the two.
    for name, ends in (("first", (0, 8)), ("second", (8, 0))):
        builder.objective(name, "min", ends[0] * shares[0] + 9 * xsum(shares[1:-1]) + ends[1] * shares[-1])
    with LocalPool(2) as pool:
        front = augmecon(run_of(builder.problem(), "auto", pool=pool), points=5).solutions
    expected = np.zeros((5, LONG))
    expected[:, 0], expected[:, -1] = [1, 0.75, 0.5, 0.25, 0], [0, 0.25, 0.5, 0.75, 1]
    assert abs(np.array([plan.x for plan in front]) - expected).max() < 1e-9


def test_a_start_that_repeats_is_held_to_each_model_limit_and_fixed_value(monkeypatch):
    loose, tight = (small_model(lambda x, y, most=most: ([("min", x), ("min", y)], [x + y <= most])) for most in (9, 4))
    checks, violation = [], Problem.violation
    monkeypatch.setattr(Problem, "violation", lambda problem, x: checks.append(x) or violation(problem, x))

    def start(problem, x, most_y=np.inf, fixed=()):
        fences = fences_of(problem, Scope.whole(problem).narrowed(np.array([np.inf, most_y])))
        plan = Stage(problem, single(problem, 0), fences, dict(fixed)).checked_start(np.array(x, dtype=float))
        return plan if plan is None else plan.tolist()

    assert [start(loose, [2, 3], most_y) for most_y in (np.inf, 2, 3)] == [[2, 3], None, [2, 3]]
    assert len(checks) == 1
    assert start(loose, [2, 3], fixed={0: 1}) == [1, 3]
    assert start(loose, [2, 3], fixed={0: 7}) is None
    assert start(tight, [2, 3]) is None
    assert [start(tight, x) for x in ([1, 3], [2, 3])] == [[1, 3], None]
