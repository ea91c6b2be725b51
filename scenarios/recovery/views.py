"""A recovery plan as a network. A corrected robust one plans no flows of returns, and loads its lines for a peak."""

from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import Flows, Place, PlanView

_PLANT, _COLLECTION = Place("plant", "plant"), Place("collection", "collection")
_PRIMARY, _SECONDARY = Place("market", "primary market"), Place("market", "secondary market")
_APART, _DISPOSAL = Place("disassembly", "disassembly"), Place("end of life", "disposal")
_LEGS = {
    "build_primary": (_PLANT, _PRIMARY),
    "build_secondary": (_PLANT, _SECONDARY),
    "collected": (_PRIMARY, _COLLECTION),
    "repaired": (_COLLECTION, _SECONDARY),
    "disassembled": (_COLLECTION, _APART),
    "reused": (_APART, _PLANT),
    "disposed": (_APART, _DISPOSAL),
}


def flows(case: Case, plan: PlanView) -> Flows:
    moves = [(start, end, sum(plan.amounts(family).values())) for family, (start, end) in _LEGS.items()]
    for family in ("buy_primary", "buy_secondary"):
        moves += [(Place("supplier", key[1]), _PLANT, parts) for key, parts in plan.amounts(family).items()]
    on_lines = plan.amounts("recycled")
    used = sum(plan.amounts("recycled_used").values()) / (sum(on_lines.values()) or 1.0)
    for (_, name), parts in on_lines.items():
        site = Place("end of life", name)
        moves += [(_APART, site, parts), (site, _PLANT, parts * used)]
    echelons = ("supplier", "plant", "market", "collection", "disassembly", "end of life")
    return Flows.of(echelons, moves, "parts or products")
