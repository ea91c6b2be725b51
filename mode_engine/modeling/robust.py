"""Robust counterparts of objectives that differ by scenario."""

from collections.abc import Iterable, Mapping

import mip

from ..core.problem import Sense
from .builder import Builder


def expected(values: Mapping[str, mip.LinExpr], probability: Mapping[str, float]) -> mip.LinExpr:
    return mip.xsum(probability[scenario] * value for scenario, value in values.items())


def mean_absolute_deviation(
    builder: Builder,
    name: str,
    sense: Sense,
    values: Mapping[str, mip.LinExpr],
    probability: Mapping[str, float],
) -> mip.LinExpr:
    """Mulvey's measure of risk. Deviations above and below a mean balance, so it is twice the bad side's."""
    mean = expected(values, probability)
    sign = 1 if sense == "min" else -1
    bad_side = {
        scenario: builder.largest(f"{name}_deviation", scenario, [sign * (value - mean)], floor=0.0)
        for scenario, value in values.items()
    }
    return 2 * expected(bad_side, probability)


def is_safe_risk_weight(weight: float, probabilities: Iterable[float]) -> bool:
    """Beyond the limit, mean and deviation together can improve when a good scenario is made worse."""
    return weight <= 0.5 or weight < risk_weight_limit(probabilities)


def risk_weight_limit(probabilities: Iterable[float]) -> float:
    others = 1 - min(probabilities)
    return 1 / (2 * others) if others > 0 else float("inf")
