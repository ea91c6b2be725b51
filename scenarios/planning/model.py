"""Puts the planning model together. It is a linear program: it opens nothing, so it has no design variables."""

from mode_engine.core.problem import Problem
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case

from . import accounts
from .markets import MARKET_RULES
from .operations import OPERATING_RULES
from .plan import Plan
from .schema import EMISSION_UNIT


def build(case: Case) -> Problem:
    builder = Builder()
    plan = Plan(builder, case)
    for rule in (*MARKET_RULES, *OPERATING_RULES):
        rule(plan)
    builder.objective("profit", "max", accounts.profit(plan))
    builder.objective("emissions", "min", accounts.emissions(plan), EMISSION_UNIT)

    # Nothing makes a backlog clear, so a green plan may simply not deliver.
    builder.share("recovered demand delivered", plan.ship_secondary.total(), sum(case["recovered_demand"].values()))
    builder.share(
        "returns recovered", plan.cores.total(), plan.collect_primary.total() + plan.collect_secondary.total()
    )
    builder.share(
        "new units shipped directly", plan.ship_direct.total(), plan.ship_direct.total() + plan.ship_primary.total()
    )
    builder.figure("new units made", plan.produce.total())
    return builder.problem()
