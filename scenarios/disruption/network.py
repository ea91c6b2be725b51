"""The variables that both formulations share, and what a formulation makes of them."""

from collections.abc import Mapping
from dataclasses import dataclass

from mip import LinExpr, xsum

from mode_engine.core.labels import Label
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.indexed import Families

from .streams import Streams


class Network:
    def __init__(self, builder: Builder, case: Case) -> None:
        self.builder, self.case, self.streams = builder, case, Streams(case)
        self.dcs, self.pairs = case.labels("dc"), case.keys("customer", "product")
        new = Families(builder, case)
        self.open = new.choices("open", "plant", site_kind="plant")
        self.unreliable = new.choices("unreliable", "dc", site_kind="unreliable DC")
        self.reliable = new.choices("reliable", "dc", site_kind="reliable DC")
        self.ship = new.amounts("ship", "plant", "dc", "product")
        self.remanufacture = new.amounts("remanufacture", "plant", "dc", "product")
        reliable = self.reliable.each()
        for dc, unreliable in self.unreliable.each().items():
            builder.require("one_type", dc, unreliable + reliable[dc] <= 1)

    def handled(self, share: Mapping[Label, LinExpr], units: Mapping[Label, float], dc: str, product: str) -> LinExpr:
        """How many of the customers' units of a product pass a DC."""
        return xsum(units[pair] * share[dc, *pair] for pair in self.pairs if pair[1] == product)


@dataclass(frozen=True)
class Service:
    """By DC, customer and product: the share of the demand served there, and the weights of the two transport rates."""

    share: Mapping[Label, LinExpr]
    as_primary: Mapping[Label, LinExpr]
    as_backup: Mapping[Label, LinExpr]
