"""A disruption plan as a network."""

from collections.abc import Iterator

from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import Flows, Place, PlanView, moves_of


def flows(case: Case, plan: PlanView) -> Flows:
    moves = moves_of(plan, "ship", "plant", "DC")
    moves += [(dc, plant, units) for plant, dc, units in moves_of(plan, "remanufacture", "plant", "DC")]
    for dc, customer, product, share in _shares(case, plan):
        ends, units = (Place("DC", dc), Place("customer", customer)), share * case["demand"][customer, product]
        moves += [(*ends, units), (ends[1], ends[0], units * case["return_rate"][customer, product])]
    return Flows.of(("plant", "DC", "customer"), moves, "units, expected")


def _shares(case: Case, plan: PlanView) -> Iterator[tuple[str, str, str, float]]:
    for primary, backup, customer, product in plan.amounts("assign"):
        fails = case["failure_probability"][primary]
        yield from [(primary, customer, product, 1 - fails), (backup, customer, product, fails)]
    # The published formulation has these in place of `assign`.
    for family, sign in (("primary", 1), ("backup", 1), ("same", -1)):
        yield from ((dc, customer, product, sign) for dc, customer, product in plan.amounts(family))
