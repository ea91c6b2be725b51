"""Returns as flows that the plan fixes: the deterministic model.

With a box of some width it is the paper's robust model, in which the plan picks its own returns.
"""

from mip import LinExpr

from mode_engine.modeling.indexed import Indexed

from .forward import Plan, Reverse


def planned_flows(plan: Plan) -> Reverse:
    box, case, new = plan.box, plan.case, plan.new.amounts
    collected, repaired = new("collected", "product"), new("repaired", "product")
    disassembled = new("disassembled", "product")
    extracted, disposed = new("extracted", "part"), new("disposed", "part")
    _sort_returns(plan, collected, repaired, disassembled)
    _sort_parts(plan, disassembled, extracted, disposed)
    _limit_capacities(plan, repaired, extracted)
    _set_up_what_is_used(plan, repaired, disassembled)
    _meet_secondary_demand(plan, repaired)

    sold = {product: span.low for product, span in box.primary_demand.items()}
    return Reverse(
        profit={
            "primary sales": LinExpr(const=sum(case["primary_price"][p] * units for p, units in sold.items())),
            "primary holding": sum(case["primary_holding_cost"][p] * units for p, units in sold.items())
            - plan.build_primary.times("primary_holding_cost").total(),
            "secondary holding": -repaired.times("secondary_holding_cost").total(),
            "collection": -collected.times("collection_cost").total()
            - collected.times("collection_holding_cost").total(),
            "repair": -repaired.times("repair_cost").total(),
            "disassembly": -extracted.times("disassembly_cost").total(),
            "recycling": -plan.recycled.times("recycling_cost").total(),
            "disposal": -disposed.times("disposal_cost").total(),
        },
        emissions={
            "collection": collected.times("collection_emission").total(),
            "repair": repaired.times("repair_emission").total(),
            "disassembly": extracted.times("disassembly_emission").total(),
            "recycling": plan.recycled.times("recycling_emission").total(),
            "disposal": disposed.times("disposal_emission").total(),
        },
        extracted=extracted.total(),
    )


def _sort_returns(plan: Plan, collected: Indexed, repaired: Indexed, disassembled: Indexed) -> None:
    builder, box, repairs, taken_apart = plan.builder, plan.box, repaired.each(), disassembled.each()
    for product, returns in collected.each().items():
        builder.require_band("returns", product, returns, *box.returned[product])
        builder.require_band("repairs", product, repairs[product], *box.commercial_share[product], of=returns)
        builder.require("return_balance", product, repairs[product] + taken_apart[product] == returns)


def _sort_parts(plan: Plan, disassembled: Indexed, extracted: Indexed, disposed: Indexed) -> None:
    builder, box, contained = plan.builder, plan.box, plan.parts_of(disassembled)
    reused, recovered, scrapped = plan.reused.each(), plan.recovered.each(), disposed.each()
    on_lines = plan.recycled.by("part")
    for part, units in extracted.each().items():
        builder.require("extraction", part, units == contained[part])
        builder.require_band("reuse", part, reused[part], *box.end_of_use_share[part], of=units)
        builder.require_band("recycling", part, recovered[part], *box.end_of_life_share[part], of=units)
        builder.require("line_loads", part, on_lines[part] == recovered[part])
        builder.require("part_balance", part, reused[part] + recovered[part] + scrapped[part] == units)


def _limit_capacities(plan: Plan, repaired: Indexed, extracted: Indexed) -> None:
    for work, units in (("repair", repaired), ("disassembly", extracted)):
        for key, used in units.times(f"{work}_use").each().items():
            plan.builder.require(f"{work}_capacity", key, used <= plan.case[f"{work}_capacity"][key])


def _set_up_what_is_used(plan: Plan, repaired: Indexed, disassembled: Indexed) -> None:
    for family, units, most, set_up in (
        ("repair_open", repaired, plan.box.repaired, plan.repair_open.each()),
        ("disassembly_open", disassembled, plan.box.disassembled, plan.disassembly_open.each()),
    ):
        for product, handled in units.each().items():
            plan.builder.require(family, product, handled <= most[product].high * set_up[product])


def _meet_secondary_demand(plan: Plan, repaired: Indexed) -> None:
    repairs, demand = repaired.each(), plan.box.secondary_demand
    for product, built in plan.build_secondary.each().items():
        plan.builder.require("secondary_demand", product, built + repairs[product] >= demand[product].high)
