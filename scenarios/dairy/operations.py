"""The second stage: the variables of one period of one scenario."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from mip import LinExpr, Var, xsum

from mode_engine.modeling.builder import Builder

from .design import Design
from .network import FORWARD_LEGS, FORWARD_ROLES, Lane, Network

WASTE = "waste"
_Key = tuple[Any, ...]


class Operations:
    """Keys leave out the period and the scenario, which the builder adds to every label.

    A variable that does not exist counts as 0: `last_stock` is empty in the first period, and the
    stocks are empty in the last.
    """

    def __init__(
        self,
        builder: Builder,
        network: Network,
        design: Design,
        when: tuple[str, str],
        before: "Operations | None",
    ) -> None:
        self.network, self.design, self.when = network, design, when
        self.period, self.scenario = when
        builder = builder.within(self.period)
        self.require = builder.require
        products = network.products
        self.aged_products = aged = [(p, age) for p in products for age in network.ages(p, self.period)]

        self.shipment = builder.amounts("shipment", _pairs(network.lanes_on(*FORWARD_LEGS), aged))
        self.flow = builder.amounts("flow", [(*lane, item) for lane in network.lanes for item in self._items(lane)])
        self.load = builder.amounts("load", [(*lane, v) for lane in network.lanes for v in network.vehicles[lane]])
        self.make = builder.amounts("make", _pairs(network.sites("plant"), products))
        self.process = builder.amounts("process", _pairs(network.sites("recycling"), products))
        self.sales = builder.amounts("sales", _pairs(network.retailers, aged))
        self.shortage = builder.amounts("shortage", _pairs(network.retailers if network.robust else [], products))

        def keepers(*roles: str) -> list[str]:
            return network.sites(*roles) if self.period != network.periods[-1] else []

        lasting = [(p, age) for p, age in aged if age + 1 < network.life[p]]
        self.stock = builder.amounts("stock", _pairs(keepers(*FORWARD_ROLES, "retailer"), lasting))
        self.return_stock = builder.amounts("return_stock", _pairs(keepers("collection", "recycling"), products))
        self.material_stock = builder.amounts("material_stock", _pairs(keepers("recycling"), network.recovered))
        self.last_stock: dict[_Key, Var] = before.stock if before else {}
        self.last_return_stock: dict[_Key, Var] = before.return_stock if before else {}
        self.last_material_stock: dict[_Key, Var] = before.material_stock if before else {}

        self._on_lane: defaultdict[Lane, list[Var]] = defaultdict(list)
        self._into: defaultdict[_Key, list[Var]] = defaultdict(list)
        self._out_of: defaultdict[_Key, list[Var]] = defaultdict(list)
        for (origin, destination, *cargo), tonnes in (self.shipment | self.flow).items():
            self._on_lane[origin, destination].append(tonnes)
            for kind in ((), cargo):
                self._into[destination, *kind].append(tonnes)
                self._out_of[origin, *kind].append(tonnes)

    def on_lane(self, lane: Lane) -> LinExpr:
        return xsum(self._on_lane[lane])

    def into(self, site: str, *cargo: str | int) -> LinExpr:
        """The inflow of an item without age, of a product of one age, or with no cargo named, of everything."""
        return xsum(self._into[site, *cargo])

    def out_of(self, site: str, *cargo: str | int) -> LinExpr:
        return xsum(self._out_of[site, *cargo])

    def sold(self, retailer: str, product: str) -> LinExpr:
        return xsum(self.sales[retailer, product, age] for age in self.network.ages(product, self.period))

    def throughput(self, site: str) -> LinExpr:
        match self.network.role[site]:
            case "supplier":
                return self.out_of(site)
            case "plant":
                return xsum(self.make[site, p] + self.into(site, p) for p in self.network.products)
            case _:
                return self.into(site)

    def _items(self, lane: Lane) -> list[str]:
        """What a lane carries without an age."""
        network = self.network
        match network.leg(lane):
            case "supplier", "plant":
                return [r for r in network.materials if (lane[0], r, self.period) in network.purchase_price]
            case "recycling", "supplier":
                return network.recovered
            case "recycling", "disposal":
                return [WASTE]
            case leg:
                return [] if leg in FORWARD_LEGS else network.products


def _pairs(firsts: Iterable[str | _Key], seconds: Iterable[str | _Key]) -> list[_Key]:
    """Every combination, as flat keys."""

    def parts(key: str | _Key) -> _Key:
        return key if isinstance(key, tuple) else (key,)

    return [(*parts(first), *parts(second)) for first in firsts for second in seconds]
