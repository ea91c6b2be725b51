"""What a design and a period's operations earn, cost and emit."""

from mip import LinExpr, Var, xsum

from .design import Design
from .network import Network
from .operations import Operations

_RATE_DISTANCE_KM = 100


def design_cost(network: Network, design: Design) -> LinExpr:
    sites, contract_cost = network.tables["sites"], network.tables["vehicles"]["contract_cost"]
    fixed_cost, levy = sites["fixed_cost"], sites["opening_env_cost"]
    opening = xsum((fixed_cost[site] + levy[site]) * is_open for site, is_open in design.open.items())
    return opening + xsum(contract_cost[vehicle] * chosen for (*_, vehicle), chosen in design.select.items())


def design_impact(network: Network, design: Design) -> LinExpr:
    impact = network.tables["sites"]["opening_impact"]
    return xsum(impact[site] * is_open for site, is_open in design.open.items())


def operating_profit(now: Operations) -> LinExpr:
    costs = [_purchases(now), _buyback(now), _handling(now), _holding(now, "holding_cost"), _freight(now)]
    return _revenue(now) - xsum(costs)


def operating_impact(now: Operations) -> LinExpr:
    tables, distance = now.network.tables, now.network.distance
    rate, factor = tables["lanes"]["impact_rate"], tables["vehicles"]["impact_factor"]
    haulage = xsum(
        rate[origin, to] * distance[origin, to] / _RATE_DISTANCE_KM * factor[vehicle] * tonnes
        for (origin, to, vehicle), tonnes in now.load.items()
    )
    return haulage + _holding(now, "holding_impact")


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
