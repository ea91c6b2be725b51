"""The planning model's variables, and how far its quantities may stray."""

from collections.abc import Mapping
from typing import Any

from mode_engine.core.labels import Label
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.checks import ROUNDING
from mode_engine.modeling.indexed import Families

WHAT_WHEN = ("product", "period")


def timely_lanes(case: Case, lane: str, origin: str, market: str) -> list[Label]:
    """The keys (origin, zone, mode, product, period) of the shipments that meet their zone's service level."""
    days, level, expected = case[f"{lane}_days"], case[f"{market}_service_level"], case[f"{market}_expected_days"]
    return [
        (start, zone, mode, product, period)
        for start, zone, mode, product, period in case.keys(origin, f"{market}_zone", "mode", *WHAT_WHEN)
        if days[start, zone, mode] <= (2 - level[zone]) * expected[zone, product] + ROUNDING
    ]


class Plan:
    """`firm_primary` and `firm_direct` are the parts of the new shipments that are sure to be sold."""

    def __init__(self, builder: Builder, case: Case) -> None:
        self.builder, self.case = builder, case
        settings = case.settings
        self.robust = settings["variant"] == "robust"
        self.level: float = settings["budget_level"] if self.robust else 0.0
        # At level 0 both formulations are the deterministic model.
        self.published = self.level > 0 and settings["formulation"] == "published"
        self.guaranteed = self.level > 0 and not self.published
        self.periods = case.labels("period")
        self.discount = {
            period: (1 + settings["interest_rate"]) ** -t for t, period in enumerate(self.periods, start=1)
        }

        new = Families(builder, case).amounts
        by_lane = ("mode", *WHAT_WHEN)
        self.ship_primary = new(
            "ship_primary", "depot", "primary_zone", *by_lane, keys=timely_lanes(case, "primary", "depot", "primary")
        )
        self.ship_direct = new(
            "ship_direct", "plant", "primary_zone", *by_lane, keys=timely_lanes(case, "direct", "plant", "primary")
        )
        self.ship_secondary = new(
            "ship_secondary",
            "depot",
            "secondary_zone",
            *by_lane,
            keys=timely_lanes(case, "secondary", "depot", "secondary"),
        )
        self.firm_primary, self.firm_direct = (
            new(family, *shipped.index, keys=shipped.keys) if self.guaranteed else shipped
            for family, shipped in (("firm_primary", self.ship_primary), ("firm_direct", self.ship_direct))
        )
        self.supply_new = new("supply_new", "plant", "depot", *by_lane)
        self.supply_recovered = new("supply_recovered", "plant", "depot", *by_lane)
        self.produce = new("produce", "plant", *WHAT_WHEN)
        self.collect_primary = new("collect_primary", "primary_zone", "collection_centre", *WHAT_WHEN)
        self.collect_secondary = new("collect_secondary", "secondary_zone", "collection_centre", *WHAT_WHEN)
        self.cores = new("cores", "collection_centre", "plant", *WHAT_WHEN)
        self.material_sold = new("material_sold", *WHAT_WHEN)
        self.stock_new = new("stock_new", "depot", *WHAT_WHEN)
        self.stock_recovered = new("stock_recovered", "depot", *WHAT_WHEN)
        self.backlog = new("backlog", "secondary_zone", *WHAT_WHEN)

    def width(self, column: str) -> float:
        """How far a quantity may stray, relative to its value."""
        return float(self.level * self.case.settings[f"uncertainty_{column}"])

    def low(self, column: str) -> Mapping[Any, float]:
        return {key: value * (1 - self.width(column)) for key, value in self.case[column].items()}

    def high(self, column: str) -> Mapping[Any, float]:
        return {key: value * (1 + self.width(column)) for key, value in self.case[column].items()}

    def earlier(self, key: Label) -> Label:
        """The same key a period before. Before the first period it matches no variable, and so counts as 0."""
        position = self.periods.index(key[-1])
        return (*key[:-1], self.periods[position - 1]) if position else ()
