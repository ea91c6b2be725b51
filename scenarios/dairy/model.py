"""Puts the dairy model together."""

from mip import xsum

from mode_engine.core.problem import Problem
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case, Site
from mode_engine.modeling.robust import expected, mean_absolute_deviation

from .accounts import design_cost, design_impact, operating_impact, operating_profit
from .balances import BALANCES
from .capacities import CAPACITIES, deliver_on_assigned_lanes
from .design import DESIGN_RULES, Design
from .network import FORWARD_ROLES, REVERSE_ROLES, Network
from .operations import Operations


def build(case: Case) -> Problem:
    builder, network = Builder(), Network(case)
    design = Design(builder, network)
    for rule in DESIGN_RULES:
        rule(builder, network, design)
    probability = network.probability
    horizons = {scenario: _operate(builder, network, design, scenario) for scenario in probability}
    profits, impacts = {}, {}
    for scenario, horizon in horizons.items():
        most = network.all_materials(scenario)
        profits[scenario] = builder.total("profit_subtotal", scenario, xsum(map(operating_profit, horizon)), most)
        impacts[scenario] = builder.total("impact_subtotal", scenario, xsum(map(operating_impact, horizon)), most)

    profit = expected(profits, probability) - design_cost(network, design)
    impact = expected(impacts, probability) + design_impact(network, design)
    if network.robust:
        shortages = {
            scenario: xsum(tonnes for now in horizon for tonnes in now.shortage.values())
            for scenario, horizon in horizons.items()
        }
        shortage, risk_weight = expected(shortages, probability), case.settings["risk_weight"]
        # The design costs the same in every scenario, so it has no part in the deviations.
        profit -= risk_weight * mean_absolute_deviation(builder, "profit", "max", profits, probability)
        profit -= case.settings["shortage_penalty_profit"] * shortage
        impact += risk_weight * mean_absolute_deviation(builder, "impact", "min", impacts, probability)
        impact += case.settings["shortage_penalty_impact"] * shortage
    builder.objective("profit", "max", profit, unit="kT")
    builder.objective("impact", "min", impact, unit="pt")
    return builder.problem()


def sites(case: Case) -> list[Site]:
    roles = case.tables["sites"]["role"]
    return [
        Site(site, kind, f"open[{site}]")
        for kind in FORWARD_ROLES + REVERSE_ROLES
        for site, role in roles.items()
        if role == kind
    ]


def _operate(builder: Builder, network: Network, design: Design, scenario: str) -> list[Operations]:
    horizon: list[Operations] = []
    for period in network.periods:
        now = Operations(builder, network, design, (period, scenario), horizon[-1] if horizon else None)
        for rule in (*BALANCES, *CAPACITIES):
            rule(now)
        horizon.append(now)
    deliver_on_assigned_lanes(builder, horizon)
    return horizon
