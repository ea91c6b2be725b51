"""The dairy's demands and capacities in a planner's words, for a case that has no plan."""

from mode_engine.core.labels import Label
from mode_engine.core.rules import Rule
from mode_engine.modeling.case import Case


def rule(case: Case, family: str, label: Label) -> Rule | None:
    # Only the deterministic variant can be infeasible, so the scenario is left out.
    match family, label:
        case "demand", (retailer, product, period, _):
            return Rule("the demand", f"{product} at {retailer} in {period}", f"in {period}", "t", "lowering")
        case "site_capacity", (site, period, _):
            role = case["role"][site]
            sites = f"{role} sites" if role in ("collection", "recycling", "disposal") else f"{role}s"
            return Rule(f"the capacity of the {sites}", f"{site} in {period}", f"in {period}", "t")
        case "vehicle_capacity", (*_, vehicle, period, _):
            return Rule("the capacity of the vehicles", f"{vehicle} on each lane", f"in {period}", "t")
    return None
