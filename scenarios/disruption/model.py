"""Puts the disruption model together, with the accounts of its three parties."""

from collections.abc import Mapping

from mip import LinExpr, xsum

from mode_engine.core.labels import Label
from mode_engine.core.problem import Problem
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case

from . import corrected, published
from .network import Network, Service


def build(case: Case) -> Problem:
    builder, is_published = Builder(), case.settings["formulation"] == "published"
    network = Network(builder, case)
    service = (published if is_published else corrected).formulate(network)
    for key, restored in network.remanufacture.by("dc", "product").items():
        builder.require(
            "warranty_balance", key, restored == network.handled(service.share, network.streams.remanufacture, *key)
        )

    accounts = _Accounts(network, service, is_published)
    builder.objective("manufacturer_profit", "max", accounts.manufacturer())
    builder.objective("dc_profit", "max", accounts.dcs())
    builder.objective("customer_profit", "max", accounts.customers())
    if case.settings["emissions"]:
        builder.objective("emissions", "min", accounts.emissions())

    streams, demand = network.streams, sum(network.streams.demand.values())
    builder.share("demand served", accounts.over(service.share, streams.demand), demand)
    builder.share("demand served by backups", accounts.over(service.as_backup, streams.demand), demand)
    returns = sum(streams.returns.values())
    builder.share("returns recovered", returns - sum(streams.recycle.values()), returns)
    return builder.problem()


class _Accounts:
    def __init__(self, network: Network, service: Service, is_published: bool) -> None:
        self._network, self._service, self._is_published = network, service, is_published
        case, streams = network.case, network.streams
        # The paper also charges retail for the units that a customer gets back restored.
        charged = streams.demand if is_published else streams.new
        self._retail = self._served({pair: case["retail_price"][pair] * charged[pair] for pair in network.pairs})
        self._buyback = self._served(streams.buyback)
        self._repair_bills = self.over(service.share, streams.repair, "repair_price")
        self._wholesale = network.ship.times("wholesale_price").total()
        self._warranty_fees = network.remanufacture.times("warranty_fee").total()

    def over(self, shares: Mapping[Label, LinExpr], units: Mapping[Label, float], column: str = "") -> LinExpr:
        """The sum of share times units, each at its rate in a column of dc_product or dc_customer_product."""
        rates = self._network.case[column] if column else {}

        def rate(dc: str, customer: str, product: str) -> float:
            return float(rates.get((dc, customer, product), rates.get((dc, product), 1.0)))

        return xsum(rate(*key) * units[key[1:]] * share for key, share in shares.items())

    def manufacturer(self) -> dict[str, LinExpr]:
        network = self._network
        parts = {
            "wholesale": self._wholesale,
            "production": -network.ship.times("production_cost").total(),
            "transport": -network.ship.times("inbound_cost").total(),
            "remanufacturing": -network.remanufacture.times("remanufacturing_cost").total(),
            "opening": -network.open.times("plant_fixed_cost").total(),
        }
        if self._is_published:
            return parts
        round_trips = 2 * network.remanufacture.times("inbound_cost").total()
        return parts | {"warranty fees": -self._warranty_fees, "warranty transport": -round_trips}

    def dcs(self) -> dict[str, LinExpr]:
        network, service, streams = self._network, self._service, self._network.streams
        transport = xsum(
            self.over(weights, units, f"{role}_{trip}_cost")
            for role, weights in (("primary", service.as_primary), ("backup", service.as_backup))
            for trip, units in (("delivery", streams.demand), ("return", streams.returns))
        )
        return {
            "retail": self._retail,
            "wholesale": -self._wholesale,
            "buy-backs": -self._buyback,
            "repairs": self._repair_bills - self.over(service.share, streams.repair, "repair_cost"),
            "scrap": self.over(service.share, streams.recycle, "recycling_price")
            - self.over(service.share, streams.recycle, "recycling_cost"),
            "warranty fees": self._warranty_fees,
            "transport": -transport,
            "opening": -network.unreliable.times("unreliable_fixed_cost").total()
            - network.reliable.times("reliable_fixed_cost").total(),
        }

    def customers(self) -> dict[str, LinExpr]:
        return {
            "retail": -self._retail,
            "buy-backs": self._buyback,
            "repairs": -self._repair_bills,
            "own rework": self._served(self._network.streams.rework),
        }

    def emissions(self) -> dict[str, LinExpr]:
        ship, remanufacture, streams = self._network.ship, self._network.remanufacture, self._network.streams
        return {
            "production": ship.times("production_emission").total(),
            "remanufacturing": remanufacture.times("remanufacturing_emission").total(),
            "plant transport": ship.times("inbound_emission").total()
            + 2 * remanufacture.times("inbound_emission").total(),
            "customer transport": xsum(
                self.over(self._service.share, units, "delivery_emission")
                for units in (streams.demand, streams.returns)
            ),
        }

    def _served(self, money: Mapping[Label, float]) -> LinExpr:
        """Money that does not depend on the DC. Where shares sum to 1 it is a constant, kept off the binaries."""
        return self.over(self._service.share, money) if self._is_published else LinExpr(const=sum(money.values()))
