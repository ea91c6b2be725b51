"""What must hold between the planning model's tables, and what its user must know."""

from collections.abc import Iterator

from mode_engine.core.errors import InfeasibleError
from mode_engine.modeling.case import Case

from .plan import timely_lanes
from .schema import UNCERTAIN_PRICES, UNCERTAIN_QUANTITIES


def check(case: Case) -> None:
    lanes = timely_lanes(case, "primary", "depot", "primary") + timely_lanes(case, "direct", "plant", "primary")
    reached = {(zone, product) for _, zone, _, product, _ in lanes}
    for (zone, product, _), demand in case["new_demand"].items():
        if demand and (zone, product) not in reached:
            message = (
                f"no plan exists, since no lane reaches {zone} in time. Allow more days, or lower its service level."
            )
            raise InfeasibleError(str(case.fault((zone, product), "primary_expected_days", message)))


def warnings(case: Case) -> Iterator[str]:
    if case.settings["variant"] != "robust":
        return
    if case.settings["formulation"] == "published":
        yield (
            "the published robust formulation lets the optimiser pick its own demand and returns, "
            "and recover cores that do not exist."
        )
    if not any(case.settings[f"uncertainty_{column}"] for column in UNCERTAIN_PRICES + UNCERTAIN_QUANTITIES):
        yield "every uncertainty_ setting is 0, so the robust plan is protected against nothing."
