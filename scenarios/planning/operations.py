"""The constraints that no uncertainty touches: stocks, plants, capacities and budgets."""

from mip import xsum

from mode_engine.modeling.indexed import Indexed

from .plan import WHAT_WHEN, Plan


def balance_depots(plan: Plan) -> None:
    index = ("depot", *WHAT_WHEN)
    for family, supply, ship, held in (
        ("new_balance", plan.supply_new, plan.ship_primary, plan.stock_new),
        ("recovered_balance", plan.supply_recovered, plan.ship_secondary, plan.stock_recovered),
    ):
        received, sent, stock = supply.by(*index), ship.by(*index), held.each()
        for key in held.keys:
            plan.builder.require(family, key, stock[plan.earlier(key)] + received[key] - sent[key] == stock[key])
    for key, stock_new in plan.stock_new.each().items():
        plan.builder.require("safety_stock", key, stock_new >= plan.case["safety_stock"][key])


def balance_plants(plan: Plan) -> None:
    index = ("plant", *WHAT_WHEN)
    to_depots, direct = plan.supply_new.by(*index), plan.ship_direct.by(*index)
    recovered, cores = plan.supply_recovered.by(*index), plan.cores.by(*index)
    for key, made in plan.produce.each().items():
        plan.builder.require("production", key, made == to_depots[key] + direct[key])
        plan.builder.require("recovery", key, recovered[key] == cores[key])


def limit_capacities(plan: Plan) -> None:
    def limit(site: str, column: str, *uses: Indexed) -> None:
        sums = [use.by(site, "period") for use in uses]
        for key in plan.case.keys(site, "period"):
            plan.builder.require(column, key, xsum(each[key] for each in sums) <= plan.case[column][key[0]])

    limit("plant", "plant_capacity", plan.produce.times("production_use"), plan.supply_recovered.times("recovery_use"))
    stored = (plan.supply_new, plan.supply_recovered, plan.stock_new, plan.stock_recovered)
    limit("depot", "depot_capacity", *(each.times("storage_use") for each in stored))
    tested = (plan.collect_primary, plan.collect_secondary)
    limit("collection_centre", "collection_capacity", *(each.times("handling_use") for each in tested))


def limit_direct_shipments(plan: Plan) -> None:
    most = plan.case.settings["max_direct_share"] * sum(plan.case["new_demand"].values())
    plan.builder.require("direct_share", (), plan.ship_direct.total() <= most)


def advertising(plan: Plan) -> list[Indexed]:
    new = [shipped.times("primary_advertising_cost") for shipped in (plan.ship_primary, plan.ship_direct)]
    return [*new, plan.ship_secondary.times("secondary_advertising_cost")]


def limit_advertising(plan: Plan) -> None:
    spent = [each.by("period") for each in advertising(plan)]
    for period, budget in plan.case["advertising_budget"].items():
        plan.builder.require("advertising_budget", period, xsum(each[period] for each in spent) <= budget)


OPERATING_RULES = (balance_depots, balance_plants, limit_capacities, limit_direct_shipments, limit_advertising)
