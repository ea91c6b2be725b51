"""What every variant shares: building, buying, the quality floor, and the recycling lines."""

from dataclasses import dataclass

from mip import LinExpr, xsum

from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.indexed import Families, Indexed
from mode_engine.modeling.labelled import Term

from .box import Box


@dataclass(frozen=True)
class Reverse:
    """The parts of each objective that depend on the returns, and the parts extracted that the plan counts on."""

    profit: dict[str, LinExpr]
    emissions: dict[str, LinExpr]
    extracted: Term


class Plan:
    """`reused` and `recovered` are the reused and the recycled parts that go into secondary products."""

    def __init__(self, builder: Builder, case: Case) -> None:
        self.builder, self.case, self.box = builder, case, Box(case)
        self.new = new = Families(builder, case)
        self.line_open = new.choices("line_open", "part", "site", site_kind="recycling line")
        self.disassembly_open = new.choices("disassembly_open", "product", site_kind="disassembly")
        self.repair_open = new.choices("repair_open", "product", site_kind="repair")
        self.build_primary = new.amounts("build_primary", "product")
        self.build_secondary = new.amounts("build_secondary", "product")
        self.buy_primary = new.amounts("buy_primary", "part", "supplier")
        self.buy_secondary = new.amounts("buy_secondary", "part", "supplier")
        self.reused = new.amounts("reused", "part")
        self.recycled = new.amounts("recycled", "part", "site")
        self.recovered = new.amounts("recycled_used", "part")

    def parts_of(self, products: Indexed) -> dict[str, LinExpr]:
        units = products.each()
        return {part: xsum(count * units[p] for p, count in self.box.used_in[part].items()) for part in self.box.parts}


def build_primary_from_new_parts(plan: Plan) -> None:
    bought = plan.buy_primary.by("part")
    for part, needed in plan.parts_of(plan.build_primary).items():
        plan.builder.require("primary_parts", part, bought[part] == needed)
    for product, built in plan.build_primary.each().items():
        plan.builder.require("primary_demand", product, built >= plan.box.primary_demand[product].high)


def blend_secondary_parts(plan: Plan) -> None:
    case, bought, reused, recycled = plan.case, plan.buy_secondary.by("part"), plan.reused.each(), plan.recovered.each()
    for part, needed in plan.parts_of(plan.build_secondary).items():
        plan.builder.require("secondary_parts", part, bought[part] + reused[part] + recycled[part] == needed)
        quality = (
            bought[part] + case["reused_quality"][part] * reused[part] + case["recycled_quality"][part] * recycled[part]
        )
        plan.builder.require("quality_floor", part, quality >= case["required_quality"][part] * needed)


def limit_plant_and_suppliers(plan: Plan) -> None:
    used = plan.build_primary.times("plant_use").total() + plan.build_secondary.times("plant_use").total()
    plan.builder.require("plant_capacity", (), used <= plan.case.settings["plant_capacity"])
    primary, secondary = (buy.times("resource_use").by("supplier") for buy in (plan.buy_primary, plan.buy_secondary))
    for supplier, capacity in plan.case["supplier_capacity"].items():
        plan.builder.require("supplier_capacity", supplier, primary[supplier] + secondary[supplier] <= capacity)


def recycle_on_open_lines(plan: Plan) -> None:
    use, capacity = plan.case["recycling_use"], plan.case["recycling_capacity"]
    for line, load, is_open in zip(plan.recycled.keys, plan.recycled.variables, plan.line_open.variables, strict=True):
        peak = plan.box.recyclable[line[0]].high
        most = min(peak, capacity[line] / use[line]) if use[line] else peak
        # Written out, since the operators take seconds over the 90,000 lines of the largest size.
        plan.builder.require("line_capacity", line, LinExpr(expr={load: 1.0, is_open: -most}, sense="<"))
    plan.builder.require("most_lines", (), plan.line_open.total() <= plan.case.settings["max_recycling_lines"])


FORWARD_RULES = (build_primary_from_new_parts, blend_secondary_parts, limit_plant_and_suppliers, recycle_on_open_lines)
