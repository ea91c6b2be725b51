"""A planning plan as a network."""

from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import Flows, PlanView, moves_of

_LEGS = {
    "supply_new": ("plant", "depot"),
    "supply_recovered": ("plant", "depot"),
    "ship_direct": ("plant", "zone"),
    "ship_primary": ("depot", "zone"),
    "ship_secondary": ("depot", "zone"),
    "collect_primary": ("zone", "collection centre"),
    "collect_secondary": ("zone", "collection centre"),
    "cores": ("collection centre", "plant"),
}


def flows(case: Case, plan: PlanView) -> Flows:
    moves = [move for family, leg in _LEGS.items() for move in moves_of(plan, family, *leg)]
    return Flows.of(("plant", "depot", "zone", "collection centre"), moves, "units over all periods")
