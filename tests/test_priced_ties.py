"""Where the prices of the limits show that no tie is better, the solve that breaks ties is spared."""

import numpy as np
import pytest
from cases import problem_of
from helpers import run_of, small_model

from mode_engine.core.dominance import points_of
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.goals import lexicographic
from mode_engine.modeling.builder import Builder
from mode_engine.solving.highs import Highs
from mode_engine.solving.stage import Stage
from mode_engine.solving.subproblem import Subproblem


def answer(problem, limits, start=None, in_series=True):
    run = run_of(problem, "auto")
    scope = run.scope.narrowed(np.array([np.inf, *limits]))
    [outcome] = run.solve_all([Subproblem(lexicographic(problem, 0), scope, start, in_series=in_series)])
    assert outcome.solution.certain
    return outcome.solution.point.tolist(), outcome.solves


def line_or_point(point):
    """A plan lies on the line from (10, 0) to (0, 10), or is the point."""
    builder = Builder()
    [on_line], along = builder.choices("on_line", [0]).values(), builder.variable("along", upper=10)
    builder.require("gate", (), along <= 10 * on_line)
    builder.objective("f1", "min", 10 * on_line - along + point[0] * (1 - on_line))
    builder.objective("f2", "min", along + point[1] * (1 - on_line))
    return builder.problem()


def bent_line():
    """The first cost falls from 10 to 4 as the second rises to 6, and is flat from there."""
    return small_model(lambda x, y: ([("min", x + 4), ("min", 10 - y)], [x >= y - 4, y <= 10]), integer=False)


@pytest.mark.parametrize(("limit", "point", "solves"), [(3, [3, -7], 1), (8, [0, -4], 2)], ids=["sloping", "flat"])
def test_an_lp_breaks_ties_only_where_its_limit_has_no_price(limit, point, solves):
    assert answer(bent_line(), [limit - 10]) == (pytest.approx(point), solves)


def test_a_plan_that_must_repeat_to_the_last_digit_is_spared_nothing():
    assert answer(bent_line(), [-7], in_series=False) == (pytest.approx([3, -7]), 2)


@pytest.mark.parametrize("start", [None, np.array([1.0, 5.0]), np.array([0.0, 0.0])])
def test_a_tie_in_another_design_is_found(start):
    # Costs leave the constants out, so the point itself is (0, 0).
    assert answer(line_or_point((5, 2)), [5 - 2], start)[0] == pytest.approx([0, 0])


def test_a_design_that_is_clearly_worse_takes_no_solve():
    assert answer(line_or_point((12, 2)), [5 - 2]) == (pytest.approx([5 - 12, 5 - 2]), 1)


def test_one_limit_with_a_price_settles_nothing_for_another():
    problem = small_model(lambda x, y: ([("min", -x), ("min", x), ("min", -y)], [y <= 7]), integer=False)
    assert answer(problem, [3, -1])[0] == pytest.approx([-3, 3, -7])


@pytest.mark.parametrize("price", [1e-12, 1e-3, 1.0])
def test_a_false_price_is_not_believed(price, monkeypatch):
    true = Highs.duals
    monkeypatch.setattr(Highs, "duals", lambda lp: np.append(true(lp)[:-1], -price))
    assert answer(bent_line(), [8 - 10]) == (pytest.approx([0, -4]), 2)


@pytest.mark.parametrize("name", ["planning", "facility", "recovery"])
def test_a_front_is_the_same_in_fewer_solves(name, monkeypatch):
    spared, whole = (run_of(problem_of(name), "auto") for _ in range(2))
    found = points_of(augmecon(spared, 30).solutions)
    monkeypatch.setattr(Stage, "is_settled_by", lambda *_: False)
    assert found == pytest.approx(points_of(augmecon(whole, 30).solutions), rel=1e-9)
    assert spared.solves < whole.solves
