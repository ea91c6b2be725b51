"""The facility model's volumes and capacities in a planner's words, for a case that has no plan."""

from mode_engine.core.labels import Label
from mode_engine.core.rules import Rule
from mode_engine.modeling.case import Case


def rule(case: Case, family: str, label: Label) -> Rule | None:
    if family in ("demand", "returns"):
        market, product, situation = label
        when = "" if situation == "nominal" else f"under {situation}"
        return Rule(f"the {family}", f"{product} in {market} {when}".rstrip(), when, "units", "lowering")
    if family in ("plant_capacity", "center_capacity"):
        sites = "plants" if family == "plant_capacity" else "collection centres"
        return Rule(f"the capacity of the {sites}", " at ".join(reversed(label[:-1])), unit="units")
    return None
