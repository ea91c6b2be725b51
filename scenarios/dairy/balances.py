"""Nothing is lost or created: each balance is an equality, in every period and scenario."""

from mip import xsum

from .network import FORWARD_ROLES
from .operations import WASTE, Operations


def buy_what_recipes_use(now: Operations) -> None:
    network = now.network
    for plant in network.sites("plant"):
        for material in network.materials:
            used = xsum(network.usage[p, material] * now.make[plant, p] for p in network.products)
            now.require("material_balance", (plant, material), now.into(plant, material) == used)


def balance_products_by_age(now: Operations) -> None:
    network = now.network
    for site in network.sites(*FORWARD_ROLES, "retailer"):
        for product, age in now.aged_products:
            key = (site, product, age)
            arrivals = now.into(*key)
            if network.role[site] == "plant" and age == 0:
                rework = now.into(site, product)
                arrivals = now.make[site, product] + rework
            departures = now.sales[key] if network.role[site] == "retailer" else now.out_of(*key)
            carried = now.last_stock.get((site, product, age - 1), 0)
            now.require("product_balance", key, arrivals + carried == departures + now.stock.get(key, 0))


def meet_demand(now: Operations) -> None:
    for retailer in now.network.retailers:
        for product in now.network.products:
            key = (retailer, product)
            now.require(
                "demand",
                key,
                now.sold(*key) + now.shortage.get(key, 0) == now.network.demand[*key, *now.when],
            )


def collect_all_returns(now: Operations) -> None:
    for retailer in now.network.retailers:
        for product in now.network.products:
            key = (retailer, product)
            now.require("returns", key, now.out_of(*key) == now.network.return_rate[*key, *now.when] * now.sold(*key))


def balance_returns(now: Operations) -> None:
    for site in now.network.sites("collection", "recycling"):
        for product in now.network.products:
            key = (site, product)
            arrivals = now.into(*key) + now.last_return_stock.get(key, 0)
            departures = now.process[key] if key in now.process else now.out_of(*key)
            now.require("return_balance", key, arrivals == departures + now.return_stock.get(key, 0))


def split_processed_returns(now: Operations) -> None:
    network = now.network
    for site in network.sites("recycling"):
        processed = {product: now.process[site, product] for product in network.products}
        for product, tonnes in processed.items():
            now.require("rework", (site, product), now.out_of(site, product) == network.rework_rate[product] * tonnes)
        for material in network.recovered:
            key = (site, material)
            recovered = xsum(network.recovery_yield[p, material] * tonnes for p, tonnes in processed.items())
            at_hand = recovered + now.last_material_stock.get(key, 0)
            now.require("recovery", key, at_hand == now.out_of(*key) + now.material_stock.get(key, 0))
        waste = xsum(network.waste_rate[p] * tonnes for p, tonnes in processed.items())
        now.require("waste", (site,), now.out_of(site, WASTE) == waste)


BALANCES = (
    buy_what_recipes_use,
    balance_products_by_age,
    meet_demand,
    collect_all_returns,
    balance_returns,
    split_processed_returns,
)
