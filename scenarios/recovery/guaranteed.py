"""Returns as outcomes that the plan must withstand: the corrected robust model."""

from itertools import product as combinations

from mip import LinExpr, xsum

from mode_engine.modeling.robust import worst_case

from .forward import Plan, Reverse


def guaranteed_flows(plan: Plan) -> Reverse:
    """Relies on the fewest returns, has room for the most, and pays for the worst corner of the box."""
    _rely_on_the_fewest_returns(plan)
    builder, box, case = plan.builder, plan.box, plan.case
    part_cost, part_emission = _per_part_extracted(plan, "cost"), _per_part_extracted(plan, "emission")
    margins, emissions = [], []
    for product in box.products:
        cost_apart, emission_apart = (
            xsum(units * per_part[part] for part, units in box.parts_in[product].items())
            for per_part in (part_cost, part_emission)
        )
        collection = case["collection_cost"][product] + case["collection_holding_cost"][product]
        repair = case["repair_cost"][product] + case["secondary_holding_cost"][product]
        per_sale = case["primary_price"][product] + case["primary_holding_cost"][product]
        shares, rate = box.commercial_share[product], box.return_rate[product].high
        corners = [
            demand * (per_sale - rate * (collection + share * repair + (1 - share) * cost_apart))
            for demand, share in combinations(box.primary_demand[product], shares)
        ]
        margins.append(worst_case(builder, "worst_margin", "max", corners, product))
        per_return = [
            case["collection_emission"][product]
            + share * case["repair_emission"][product]
            + (1 - share) * emission_apart
            for share in shares
        ]
        emissions.append(
            worst_case(builder, "worst_emission", "min", [box.returned[product].high * e for e in per_return], product)
        )

    def spared(column: str) -> LinExpr:
        return plan.reused.times(column).total() + plan.recovered.times(column).total()

    return Reverse(
        profit={
            "primary sales less holding and returns, at worst": xsum(margins)
            - plan.build_primary.times("primary_holding_cost").total(),
            "disposal spared": spared("disposal_cost"),
        },
        emissions={"returns, at worst": xsum(emissions), "disposal spared": -spared("disposal_emission")},
        extracted=sum(span.low for span in box.extracted.values()),
    )


def _rely_on_the_fewest_returns(plan: Plan) -> None:
    require, box = plan.builder.require, plan.box
    can_repair, can_take_apart = plan.repair_open.each(), plan.disassembly_open.each()
    for product, built in plan.build_secondary.each().items():
        require("secondary_demand", product, built >= box.secondary_demand[product].high - box.repaired[product].low)
        require("repair_open", product, can_repair[product] >= int(box.repaired[product].high > 0))
        require("disassembly_open", product, can_take_apart[product] >= int(box.disassembled[product].high > 0))
    reused, recovered = plan.reused.each(), plan.recovered.each()
    for part, peak_load in plan.recycled.by("part").items():
        require("reuse", part, reused[part] <= box.reusable[part].low)
        require("recycling", part, recovered[part] <= box.recyclable[part].low)
        require("line_loads", part, peak_load == box.recyclable[part].high)


def _per_part_extracted(plan: Plan, measure: str) -> dict[str, LinExpr]:
    """The cost or emission of extracting a part, recycling its share, and disposing of it."""
    case, per_part = plan.case, {}
    for part, on_lines in plan.recycled.times(f"recycling_{measure}").by("part").items():
        # A variable of its own, or every product's rows would repeat every line of every one of its parts.
        at_peak = plan.builder.variable(f"peak_recycling_{measure}", part)
        plan.builder.require(f"peak_recycling_{measure}", part, on_lines == at_peak)
        peak = plan.box.extracted[part].high
        fixed = case[f"disassembly_{measure}"][part] + case[f"disposal_{measure}"][part]
        per_part[part] = LinExpr([at_peak], [1 / peak if peak else 0.0], fixed)
    return per_part
