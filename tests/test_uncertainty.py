"""The public robust counterparts on a plain mip.Model, against arithmetic by hand."""

import re

import mip
import pytest
from cases import EXAMPLES

from mode_engine import modeling
from mode_engine.solving.mip_models import new_model


@pytest.fixture
def model():
    model = new_model("highs")
    model.verbose = 0
    return model


def least(model, expression):
    model.objective = mip.minimize(expression)
    assert model.optimize() is mip.OptimizationStatus.OPTIMAL
    return expression.x


def fixed(model, *values):
    return [model.add_var(lb=value, ub=value) for value in values]


@pytest.mark.parametrize("sense", ["min", "max"])
def test_mean_and_deviation_over_scenarios(model, sense):
    probability, outcomes = {"a": 0.5, "b": 0.25, "c": 0.25}, {"a": 10, "b": 2, "c": 26}
    values = modeling.for_each_scenario(model, probability, lambda model, name: fixed(model, outcomes[name])[0])
    deviation = modeling.mean_absolute_deviation(model, "value", sense, values, probability)
    assert least(model, deviation) == pytest.approx(0.5 * 2 + 0.25 * 10 + 0.25 * 14)
    assert modeling.expected(values, probability).x == pytest.approx(12)


def test_worst_case(model):
    values = [*fixed(model, -3, -8), -5]
    assert least(model, modeling.worst_case(model, "cost", "min", values)) == pytest.approx(-3)
    assert least(model, -modeling.worst_case(model, "gain", "max", values)) == pytest.approx(8)
    with pytest.raises(ValueError, match='"min" or "max"'):
        modeling.worst_case(model, "typo", "MAX", values)


@pytest.mark.parametrize(("budget", "loss"), [(0, 0), (1, 9), (1.5, 11), (3, 14), (10, 14)])
def test_a_budget_takes_the_largest_exposures(model, budget, loss):
    assert least(model, modeling.budget_protection(model, "price", fixed(model, 4, 9, 1), budget)) == pytest.approx(
        loss
    )


def test_the_polyhedral_set_spends_its_budget_on_the_largest(model):
    assert least(model, modeling.polyhedral_protection(model, "price", fixed(model, 4, 9, 1), 3)) == pytest.approx(27)


def test_the_documented_example(capsys):
    page = (EXAMPLES.parent / "docs" / "uncertainty.md").read_text(encoding="utf-8")
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], {})
    assert capsys.readouterr().out.endswith("80.0\n")
