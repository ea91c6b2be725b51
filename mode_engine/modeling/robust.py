"""Ways to plan for uncertain data. Each adds what it needs to the model, and returns an expression.

`sense` is that of the objective: "min" for a cost, "max" for a gain. The variables added are exact only once
that objective is optimised; until then they make it look worse than it is.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

import mip

from ..core.problem import Sense
from .labelled import Labelled, Term, labelled

Target = TypeVar("Target", bound=mip.Model | Labelled)
Result = TypeVar("Result")


def for_each_scenario(
    model: Target, scenarios: Iterable[str], operate: Callable[[Target, str], Result]
) -> dict[str, Result]:
    """Writes the second stage once for each scenario, by calling `operate(model, scenario)`."""
    return {each: operate(model.within(each) if isinstance(model, Labelled) else model, each) for each in scenarios}


def expected(values: Mapping[str, Term], probability: Mapping[str, float]) -> mip.LinExpr:
    mean = mip.LinExpr()
    for scenario, value in values.items():
        mean.add_term(value, probability[scenario])
    return mean


def expected_parts(parts: Mapping[str, Mapping[str, Term]], probability: Mapping[str, float]) -> dict[str, mip.LinExpr]:
    """The mean of each named part, given the parts of each scenario."""
    names = next(iter(parts.values()))
    return {name: expected({scenario: own[name] for scenario, own in parts.items()}, probability) for name in names}


def mean_absolute_deviation(
    model: mip.Model | Labelled, name: str, sense: Sense, values: Mapping[str, Term], probability: Mapping[str, float]
) -> mip.LinExpr:
    """Mulvey's measure of risk. Deviations above and below a mean balance, so it is twice the bad side's."""
    mean, sign = expected(values, probability), _sign(sense)
    bad_side = {
        scenario: labelled(model).largest(f"{name}_deviation", scenario, [sign * (value - mean)], floor=0.0)
        for scenario, value in values.items()
    }
    return 2 * expected(bad_side, probability)


def worst_case(
    model: mip.Model | Labelled, name: str, sense: Sense, values: Iterable[Term], key: Hashable = ()
) -> mip.LinExpr:
    """The highest of several costs, or the lowest of several gains. `key` tells apart several with one name."""
    sign = _sign(sense)
    return sign * labelled(model).largest(name, key, [sign * value for value in values])


def budget_protection(model: mip.Model | Labelled, name: str, exposures: Iterable[Term], budget: float) -> mip.LinExpr:
    """The most that is lost when at most `budget` of the exposures, each at least 0, strike in full.

    This is the dual form of Bertsimas and Sim. A fractional budget lets one more strike in part.
    """
    target = labelled(model)
    threshold = target.variable(f"{name}_threshold")
    excesses = [
        target.largest(f"{name}_excess", number, [exposure - threshold], floor=0.0)
        for number, exposure in enumerate(exposures, start=1)
    ]
    return budget * threshold + mip.xsum(excesses)


def polyhedral_protection(
    model: mip.Model | Labelled, name: str, exposures: Iterable[Term], budget: float
) -> mip.LinExpr:
    """As `budget_protection`, but one exposure may strike many times over, so the whole budget hits the largest."""
    return budget * labelled(model).largest(name, (), exposures, floor=0.0)


def is_safe_risk_weight(weight: float, probabilities: Iterable[float]) -> bool:
    """Beyond the limit, mean and deviation together can improve when a good scenario is made worse."""
    return weight <= 0.5 or weight < risk_weight_limit(probabilities)


def risk_weight_limit(probabilities: Iterable[float]) -> float:
    others = 1 - min(probabilities)
    return 1 / (2 * others) if others > 0 else float("inf")


def _sign(sense: Sense) -> int:
    if sense not in ("min", "max"):
        raise ValueError(f'sense must be "min" or "max", not {sense!r}')
    return 1 if sense == "min" else -1
