"""Puts the recovery model together."""

from mip import LinExpr, xsum

from mode_engine.core.problem import Problem
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.indexed import Indexed

from .forward import FORWARD_RULES, Plan
from .guaranteed import guaranteed_flows
from .planned import planned_flows
from .schema import EMISSION_UNIT


def build(case: Case) -> Problem:
    builder = Builder()
    plan = Plan(builder, case)
    for rule in FORWARD_RULES:
        rule(plan)
    reverse = guaranteed_flows(plan) if plan.box.guaranteed else planned_flows(plan)

    built, bought = (plan.build_primary, plan.build_secondary), (plan.buy_primary, plan.buy_secondary)
    sold = {product: span.low for product, span in plan.box.secondary_demand.items()}
    unsold = _priced("secondary_holding_cost", plan.build_secondary) - sum(
        case["secondary_holding_cost"][product] * units for product, units in sold.items()
    )
    profit = {
        "secondary sales": sum(case["secondary_price"][product] * units for product, units in sold.items()),
        "production": -_priced("production_cost", *built),
        "purchases": -_priced("price", *bought),
        "set-ups": -_priced("recycling_setup_cost", plan.line_open)
        - _priced("repair_setup_cost", plan.repair_open)
        - _priced("disassembly_setup_cost", plan.disassembly_open),
        **reverse.profit,
        "secondary holding": reverse.profit.get("secondary holding", 0.0) - unsold,
    }
    emissions = {
        "production": _priced("production_emission", *built),
        "purchases": _priced("purchase_emission", *bought),
        "set-ups": _priced("recycling_setup_emission", plan.line_open),
        **reverse.emissions,
    }
    builder.objective("profit", "max", profit)
    builder.objective("emissions", "min", emissions, EMISSION_UNIT)

    recovered = plan.reused.total() + plan.recovered.total()
    builder.share("returned parts recovered", recovered, reverse.extracted)
    builder.share(
        "recovered content of secondary products", recovered, xsum(plan.parts_of(plan.build_secondary).values())
    )
    builder.figure("recycling lines open", plan.line_open.total())
    return builder.problem()


def _priced(column: str, *families: Indexed) -> LinExpr:
    return xsum(family.times(column).total() for family in families)
