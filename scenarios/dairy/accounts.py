"""What a design and a period's operations earn, cost and emit."""

from collections.abc import Sequence

from mip import LinExpr, Var, xsum

from mode_engine.modeling.labelled import dot

from .design import Design
from .network import Network
from .operations import Operations

_RATE_DISTANCE_KM = 100


def design_profit(network: Network, design: Design) -> dict[str, LinExpr]:
    sites, contract_cost = network.tables["sites"], network.tables["vehicles"]["contract_cost"]
    return {
        "opening": -dot(sites["fixed_cost"], design.open) - dot(sites["opening_env_cost"], design.open),
        "contracts": -xsum(contract_cost[vehicle] * chosen for (*_, vehicle), chosen in design.select.items()),
    }


def design_impact(network: Network, design: Design) -> dict[str, LinExpr]:
    return {"opening": dot(network.tables["sites"]["opening_impact"], design.open)}


def operating_profit(horizon: Sequence[Operations]) -> dict[str, LinExpr]:
    return {
        "revenue": xsum(map(_revenue, horizon)),
        "purchases": -xsum(map(_purchases, horizon)),
        "buy-backs": -xsum(map(_buyback, horizon)),
        "operating": -xsum(map(_handling, horizon)),
        "holding": -xsum(_holding(now, "holding_cost") for now in horizon),
        "freight": -xsum(map(_freight, horizon)),
    }


def operating_impact(horizon: Sequence[Operations]) -> dict[str, LinExpr]:
    return {
        "haulage": xsum(map(_haulage, horizon)),
        "holding": xsum(_holding(now, "holding_impact") for now in horizon),
    }


def tonnages(horizon: Sequence[Operations]) -> dict[str, LinExpr]:
    network = horizon[0].network
    return {
        "sold": xsum(tonnes for now in horizon for tonnes in now.sales.values()),
        "short": xsum(tonnes for now in horizon for tonnes in now.shortage.values()),
        "returned": xsum(now.out_of(site) for now in horizon for site in network.retailers),
        "wasted": xsum(now.into(site) for now in horizon for site in network.sites("disposal")),
        "hauled": xsum(tonnes for now in horizon for tonnes in now.load.values()),
    } | {
        f"by {vehicle}": xsum(tonnes for now in horizon for key, tonnes in now.load.items() if key[-1] == vehicle)
        for vehicle in network.tables["vehicles"].labels("vehicle")
    }


def _haulage(now: Operations) -> LinExpr:
    tables, distance = now.network.tables, now.network.distance
    rate, factor = tables["lanes"]["impact_rate"], tables["vehicles"]["impact_factor"]
    return xsum(
        rate[origin, to] * distance[origin, to] / _RATE_DISTANCE_KM * factor[vehicle] * tonnes
        for (origin, to, vehicle), tonnes in now.load.items()
    )


def _revenue(now: Operations) -> LinExpr:
    price = now.network.tables["prices"]["sale_price"]
    products = xsum(price[product, now.period] * tonnes for (_, product, _), tonnes in now.sales.items())
    materials = xsum(price[item, now.period] * tonnes for _, item, tonnes in _flows(now, "recycling", "supplier"))
    return products + materials


def _purchases(now: Operations) -> LinExpr:
    price = now.network.purchase_price
    return xsum(price[seller, item, now.period] * tonnes for seller, item, tonnes in _flows(now, "supplier", "plant"))


def _buyback(now: Operations) -> LinExpr:
    price = now.network.tables["prices"]["buyback_price"]
    return xsum(price[item, now.period] * tonnes for _, item, tonnes in _flows(now, "retailer", "collection"))


def _handling(now: Operations) -> LinExpr:
    cost = now.network.tables["site_periods"]["operating_cost"]
    return xsum(cost[site, *now.when] * now.throughput(site) for site in now.network.role)


def _holding(now: Operations, column: str) -> LinExpr:
    rate = now.network.tables["sites"][column]
    stocks = (now.stock, now.return_stock, now.material_stock)
    return xsum(rate[key[0]] * tonnes for stock in stocks for key, tonnes in stock.items())


def _freight(now: Operations) -> LinExpr:
    network, vehicles = now.network, now.network.tables["vehicles"]
    rate, factor, levy = (
        network.tables["freight_rates"]["rate"],
        vehicles["cost_factor"],
        vehicles["env_cost"],
    )
    haul = {
        lane: rate[*network.leg(lane), *now.when] * distance / _RATE_DISTANCE_KM
        for lane, distance in network.distance.items()
    }
    return xsum(
        (haul[origin, to] * factor[vehicle] + levy[vehicle]) * tonnes
        for (origin, to, vehicle), tonnes in now.load.items()
    )


def _flows(now: Operations, *leg: str) -> list[tuple[str, str, Var]]:
    """Origin, item and tonnes of each flow on a leg."""
    return [
        (origin, item, tonnes)
        for (origin, to, item), tonnes in now.flow.items()
        if now.network.leg((origin, to)) == leg
    ]
