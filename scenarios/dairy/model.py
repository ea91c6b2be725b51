"""Puts the dairy model together."""

from collections.abc import Mapping
from functools import partial

from mip import LinExpr, xsum

from mode_engine.core.problem import Problem, Sense
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.robust import expected, expected_parts, for_each_scenario, mean_absolute_deviation

from .accounts import design_impact, design_profit, operating_impact, operating_profit, tonnages
from .balances import BALANCES
from .capacities import CAPACITIES, deliver_on_assigned_lanes
from .design import DESIGN_RULES, Design
from .network import Network
from .operations import Operations


def build(case: Case) -> Problem:
    builder, network = Builder(), Network(case)
    design = Design(builder, network)
    for rule in DESIGN_RULES:
        rule(builder, network, design)
    probability = network.probability
    horizons = for_each_scenario(builder, probability, partial(_operate, network, design))
    tonnes = expected_parts({scenario: tonnages(horizon) for scenario, horizon in horizons.items()}, probability)

    def add_objective(
        name: str, sense: Sense, unit: str, once: dict[str, LinExpr], by_scenario: Mapping[str, dict[str, LinExpr]]
    ) -> None:
        totals = {
            scenario: builder.within(scenario).total(
                f"{name}_subtotal", xsum(parts.values()), network.all_materials(scenario)
            )
            for scenario, parts in by_scenario.items()
        }
        if network.robust:
            # The design counts the same in every scenario, so it has no part in the deviations.
            risk = case.settings["risk_weight"] * mean_absolute_deviation(builder, name, sense, totals, probability)
            shortage = case.settings[f"shortage_penalty_{name}"] * tonnes["short"]
            sign = 1 if sense == "min" else -1
            once = once | {"risk": sign * risk, "shortage penalty": sign * shortage}
        total = expected(totals, probability) + xsum(once.values())
        builder.objective(name, sense, expected_parts(by_scenario, probability) | once, unit, total)

    profits = {scenario: operating_profit(horizon) for scenario, horizon in horizons.items()}
    impacts = {scenario: operating_impact(horizon) for scenario, horizon in horizons.items()}
    add_objective("profit", "max", "kT", design_profit(network, design), profits)
    add_objective("impact", "min", "pt", design_impact(network, design), impacts)

    builder.share("demand served", tonnes["sold"], tonnes["sold"] + tonnes["short"])
    builder.share("returns recovered", tonnes["returned"] - tonnes["wasted"], tonnes["returned"])
    for vehicle in case.tables["vehicles"].labels("vehicle"):
        builder.share(f"tonnes by {vehicle}", tonnes[f"by {vehicle}"], tonnes["hauled"])
    return builder.problem()


def _operate(network: Network, design: Design, builder: Builder, scenario: str) -> list[Operations]:
    horizon: list[Operations] = []
    for period in network.periods:
        now = Operations(builder, network, design, (period, scenario), horizon[-1] if horizon else None)
        for rule in (*BALANCES, *CAPACITIES):
            rule(now)
        horizon.append(now)
    deliver_on_assigned_lanes(builder, horizon)
    return horizon
