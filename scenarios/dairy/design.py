"""The first stage: what is opened, assigned and contracted before the scenario is known."""

from mip import Var, xsum

from mode_engine.modeling.builder import Builder

from .network import FORWARD_ROLES, REVERSE_ROLES, Network


class Design:
    def __init__(self, builder: Builder, network: Network) -> None:
        contract_cost = network.tables["vehicles"]["contract_cost"]
        self.open: dict[str, Var] = {}
        for role in FORWARD_ROLES + REVERSE_ROLES:
            self.open |= builder.choices("open", network.sites(role), site_kind=role)
        self.assign = builder.choices(
            "assign", network.lanes_on(("distributor", "retailer"), ("retailer", "collection"))
        )
        # A vehicle with no contract cost needs no binary: it is selected wherever it has load.
        self.select = builder.choices(
            "select",
            [(*lane, v) for lane in network.lanes for v in network.vehicles[lane] if contract_cost[v]],
        )


def assign_each_retailer(builder: Builder, network: Network, design: Design) -> None:
    for retailer in network.retailers:
        deliveries = xsum(chosen for (_, to), chosen in design.assign.items() if to == retailer)
        builder.require("one_distributor", retailer, deliveries == 1)
        if pickups := [chosen for (start, _), chosen in design.assign.items() if start == retailer]:
            builder.require("one_collection", retailer, xsum(pickups) == int(network.has_returns(retailer)))


def use_open_sites_only(builder: Builder, network: Network, design: Design) -> None:
    for lane, assigned in design.assign.items():
        site = next(end for end in lane if end in design.open)
        builder.require("assign_needs_open", lane, assigned <= design.open[site])
    for key, selected in design.select.items():
        lane = key[:2]
        if lane in design.assign:
            builder.require("select_needs_assign", key, selected <= design.assign[lane])
            continue
        for site in lane:
            if site in design.open:
                builder.require("select_needs_open", (*key, site), selected <= design.open[site])


def open_each_echelon(builder: Builder, network: Network, design: Design) -> None:
    for role in network.needed_roles():
        builder.require("echelon_open", role, xsum(design.open[site] for site in network.sites(role)) >= 1)


DESIGN_RULES = (assign_each_retailer, use_open_sites_only, open_each_echelon)
