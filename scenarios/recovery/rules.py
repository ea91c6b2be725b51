"""The recovery model's demands and limits in a planner's words, for a case that has no plan."""

from mode_engine.core.labels import Label
from mode_engine.core.rules import Rule
from mode_engine.modeling.case import Case


def rule(case: Case, family: str, label: Label) -> Rule | None:
    item = ", ".join(label)
    match family:
        case "primary_demand" | "secondary_demand":
            return Rule(f"the {family.replace('_', ' ')}", item, unit="units", eased_by="lowering")
        case "plant_capacity":
            return Rule("the capacity of the plant")
        case "supplier_capacity":
            return Rule("the capacity of the suppliers", item)
        case "most_lines":
            return Rule("max_recycling_lines")
        case "line_capacity":
            return Rule("the capacity of the recycling lines", eased_by=None)
        case "quality_floor":
            return Rule("the required quality", when=f"of {item}", eased_by=None)
    return None
