"""What a plan earns, costs and emits, and what it sets aside against bad prices."""

from mip import LinExpr, xsum

from mode_engine.modeling.indexed import Indexed
from mode_engine.modeling.robust import budget_protection, polyhedral_protection

from .operations import advertising
from .plan import Plan


def profit(plan: Plan) -> dict[str, LinExpr]:
    def worth(*terms: Indexed) -> LinExpr:
        return xsum(each.scaled(plan.discount, "period").total() for each in terms)

    priced = _uncertain_money(plan)
    parts = {
        "depot sales": worth(priced["primary_price"]),
        "direct sales": worth(priced["direct_price"]),
        "recovered sales": worth(priced["secondary_price"]),
        "material sales": worth(priced["material_price"]),
        "transport": -worth(*(flow.times(f"{lane}_cost") for lane, flow in _lanes(plan))),
        "production": -worth(plan.produce.times("production_cost")),
        "recovery": -worth(plan.cores.times("recovery_cost")),
        "testing": -worth(plan.collect_primary.times("testing_cost"), plan.collect_secondary.times("testing_cost")),
        "holding new": -worth(plan.stock_new.times("new_holding_cost")),
        "holding recovered": -worth(plan.stock_recovered.times("recovered_holding_cost")),
        "buy-backs": -worth(priced["primary_buyback_price"], priced["secondary_buyback_price"]),
        "advertising": -worth(*advertising(plan)),
        "backlog": -worth(priced["backlog_cost"]),
    }
    return parts | {"price protection": -_price_protection(plan, priced)} if plan.robust else parts


def emissions(plan: Plan) -> dict[str, LinExpr]:
    return {
        "transport": xsum(flow.times(f"{lane}_emission").total() for lane, flow in _lanes(plan)),
        "production": plan.produce.times("production_emission").total(),
        "recovery": plan.cores.times("recovery_emission").total(),
    }


def _lanes(plan: Plan) -> list[tuple[str, Indexed]]:
    return [
        ("supply", plan.supply_new),
        ("supply", plan.supply_recovered),
        ("direct", plan.ship_direct),
        ("primary", plan.ship_primary),
        ("secondary", plan.ship_secondary),
        ("primary_return", plan.collect_primary),
        ("secondary_return", plan.collect_secondary),
        ("core", plan.cores),
    ]


def _uncertain_money(plan: Plan) -> dict[str, Indexed]:
    quantities = {
        "primary_price": plan.firm_primary,
        "direct_price": plan.firm_direct,
        "secondary_price": plan.ship_secondary,
        "material_price": plan.material_sold,
        "primary_buyback_price": plan.collect_primary,
        "secondary_buyback_price": plan.collect_secondary,
        "backlog_cost": plan.backlog,
    }
    return {column: quantity.times(column) for column, quantity in quantities.items()}


def _price_protection(plan: Plan, priced: dict[str, Indexed]) -> LinExpr:
    case, settings = plan.case, plan.case.settings
    level = plan.level if settings["price_budget_level"] is None else settings["price_budget_level"]
    if not level:
        return LinExpr()
    exposures, budgets = {}, {}
    for column, money in priced.items():
        at_risk = {period: settings[f"uncertainty_{column}"] * factor for period, factor in plan.discount.items()}
        exposures[column] = list(money.scaled(at_risk, "period").by(*case.table_of(column).schema.index_names).values())
        # As in the paper, closed lanes count towards the budget.
        budgets[column] = level * len(case[column])
    price_set = settings["price_set"] or ("shared_polyhedral" if settings["formulation"] == "published" else "budget")
    if price_set == "shared_polyhedral":
        every = [exposure for family in exposures.values() for exposure in family]
        return polyhedral_protection(plan.builder, "largest_exposure", every, sum(budgets.values()))
    protection = budget_protection if price_set == "budget" else polyhedral_protection
    return xsum(protection(plan.builder, column, exposures[column], budgets[column]) for column in priced)
