"""The planning model's demands and limits in a planner's words, for a case that has no plan."""

from mode_engine.core.labels import Label
from mode_engine.core.rules import Rule
from mode_engine.modeling.case import Case

_SITES = {"plant_capacity": "plants", "depot_capacity": "depots", "collection_capacity": "collection centres"}
_VOLUMES = {"new_demand": "the new demand", "firm_demand": "the sure demand", "safety_stock": "the safety stock"}


def rule(case: Case, family: str, label: Label) -> Rule | None:
    if family in _VOLUMES:
        place, product, period = label
        when = f"in period {period}"
        return Rule(_VOLUMES[family], f"{product} at {place} {when}", when, "units", "lowering")
    if family in _SITES:
        return Rule(f"the capacity of the {_SITES[family]}", label[0], f"in period {label[1]}")
    if family == "direct_share":
        return Rule("the limit on direct shipments", eased_by=None)
    return None
