"""What vehicles, sites and lanes can carry, and nothing where the design has closed them."""

from collections.abc import Sequence

from mip import xsum

from mode_engine.modeling.builder import Builder

from .network import Lane, Network
from .operations import Operations


def load_vehicles(now: Operations) -> None:
    capacity = now.network.tables["vehicles"]["capacity"]
    for lane, vehicles in now.network.vehicles.items():
        now.require("lane_load", lane, now.on_lane(lane) == xsum(now.load[*lane, v] for v in vehicles))
        for vehicle in vehicles:
            key = (*lane, vehicle)
            most = capacity[vehicle]
            if key in now.design.select:
                most = min(most, _lane_bound(now, lane)) * now.design.select[key]
            now.require("vehicle_capacity", key, now.load[key] <= most)


def limit_site_capacity(now: Operations) -> None:
    network = now.network
    # All that is made is sold by the end, so no site sees more than this. A capacity typed as 999999999
    # would otherwise let goods through a site that is open by less than the solver's tolerance.
    all_demand = network.total_demand(network.retailers, now.scenario)
    for site, role in network.role.items():
        capacity = network.capacity[site, *now.when]
        if role == "supplier":
            now.require("site_capacity", (site,), now.throughput(site) <= capacity)
        elif role == "retailer":
            if stock := [tonnes for key, tonnes in now.stock.items() if key[0] == site]:
                now.require("site_capacity", (site,), xsum(stock) <= capacity)
        else:
            stocks = {} if role == "plant" else now.last_stock | now.last_return_stock
            carried = xsum(tonnes for key, tonnes in stocks.items() if key[0] == site)
            room = min(capacity, all_demand) * now.design.open[site]
            now.require("site_capacity", (site,), now.throughput(site) + carried <= room)


def return_on_assigned_lanes(now: Operations) -> None:
    for lane in now.network.lanes_on(("retailer", "collection")):
        now.require("return_lane", lane, now.on_lane(lane) <= _lane_bound(now, lane) * now.design.assign[lane])


def deliver_on_assigned_lanes(builder: Builder, horizon: Sequence[Operations]) -> None:
    network, design, scenario = horizon[0].network, horizon[0].design, horizon[0].scenario
    for lane in network.lanes_on(("distributor", "retailer")):
        delivered = xsum(now.on_lane(lane) for now in horizon)
        demand = network.total_demand([lane[1]], scenario)
        builder.require("delivery_lane", lane, delivered <= demand * design.assign[lane])


def _lane_bound(now: Operations, lane: Lane) -> float:
    """The most that any plan can move on a lane in this period."""
    network, (origin, destination) = now.network, lane
    sent, received = network.capacity[origin, *now.when], network.capacity[destination, *now.when]
    position = network.periods.index(now.period)
    match network.leg(lane):
        case "supplier", "plant":
            bound = sent
        case "plant", "warehouse":
            bound = received
        case "distributor", "retailer":
            bound = min(sent, _demand_within_shelf_life(network, destination, position, now.scenario))
        case "retailer", "collection":
            bound = network.returns(origin, *now.when)
        case "recycling", "plant":
            bound = sent * max(network.rework_rate.values())
        case "recycling", "disposal":
            bound = min(received, sent * max(network.waste_rate.values()))
        case "recycling", "supplier":
            so_far = network.periods[: position + 1]
            returns = sum(network.returns(n, t, now.scenario) for n in network.retailers for t in so_far)
            bound = returns * max(network.total_yield.values())
        case _:
            bound = min(sent, received)
    return float(min(bound, network.all_materials(now.scenario)))


def _demand_within_shelf_life(network: Network, retailer: str, position: int, scenario: str) -> float:
    return float(
        sum(
            network.demand[retailer, product, period, scenario]
            for product in network.products
            for period in network.periods[position : position + network.life[product]]
        )
    )


CAPACITIES = (load_vehicles, limit_site_capacity, return_on_assigned_lanes)
