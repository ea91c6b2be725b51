"""The volumes that a variant plans for."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from mode_engine.core.labels import Label
from mode_engine.modeling.case import Case


@dataclass(frozen=True)
class Volumes:
    """By market and product."""

    demand: Mapping[Label, float]
    returns: Mapping[Label, float]


def is_published(case: Case) -> bool:
    return bool(case.settings["formulation"] == "published")


def situations(case: Case) -> dict[str, Volumes]:
    settings, level = case.settings, case.settings["uncertainty_level"]

    def scenario(name: str) -> Volumes:
        return _volumes(case, case["demand_factor"][name], case["return_factor"][name])

    if settings["variant"] == "stochastic":
        return {name: scenario(name) for name in case.labels("scenario")}
    if settings["variant"] == "deterministic":
        name = settings["scenario"]
        return {name: scenario(name)} if name else {"nominal": _volumes(case, 1, 1)}
    if is_published(case):
        return {"raised": _volumes(case, 1, 1, level * settings["demand_scale"], level * settings["return_scale"])}
    # High returns are not always the worst: few returns also earn few savings.
    sides = {"low": 1 - level, "high": 1 + level}
    return {f"{a} demand {b} returns": _volumes(case, sides[a], sides[b]) for a, b in product(sides, sides)}


def _volumes(
    case: Case, demand_factor: float, return_factor: float, more_demand: float = 0, more_returns: float = 0
) -> Volumes:
    return Volumes(
        {key: demand * demand_factor + more_demand for key, demand in case["demand"].items()},
        {key: returns * return_factor + more_returns for key, returns in case["returns"].items()},
    )
