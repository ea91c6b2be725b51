"""A row with one continuous variable reaches the solvers as a bound, with the same plans."""

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, run_of, small_model, values_of

from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.payoff import payoff_table
from mode_engine.solving.layout import Layout


def model(rows, integer=False):
    return small_model(lambda x, y: ([("max", x), ("min", x)], [x + y <= 100, *rows(x)]), integer)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize(
    ("rows", "integer", "ends", "left"),
    [
        (lambda x: [2 * x <= 7, -4 * x <= -2, x <= 9], False, (3.5, 0.5), 0),
        (lambda x: [-0.001 * x == -0.002], False, (2, 2), 0),
        (lambda x: [1000 * x <= 5], False, (0.005, 0), 1),
        (lambda x: [0.1 * x <= 0.3], True, (3, 0), 1),
        (lambda x: [0.1 * x <= 0.3, x >= 3], False, (3, 3), 2),
    ],
    ids=["either sign", "equality", "large factor", "integer", "crossed by rounding"],
)
def test_the_ends_of_its_range_are_found(rows, integer, ends, left, solver):
    problem = model(rows, integer)
    assert Layout.of(problem, relaxed=True).matrix.shape[0] == 1 + left
    assert np.array(values_of(problem, payoff_table(run_of(problem, solver)).rows))[:, 0] == pytest.approx(ends)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
def test_rows_that_contradict_each_other_have_no_plan(solver):
    with pytest.raises(InfeasibleError):
        payoff_table(run_of(model(lambda x: [x <= 2, x >= 3]), solver))
