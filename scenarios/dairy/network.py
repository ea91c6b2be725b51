"""The sets of the dairy model, and the figures that follow from its tables."""

import math
from collections import defaultdict
from collections.abc import Mapping

from mode_engine.modeling.case import Case
from mode_engine.modeling.checks import ROUNDING

Lane = tuple[str, str]
Leg = tuple[str, str]

# Products keep their age along these legs.
FORWARD_LEGS = (("plant", "warehouse"), ("warehouse", "distributor"), ("distributor", "retailer"))
LEGS = (
    ("supplier", "plant"),
    *FORWARD_LEGS,
    ("retailer", "collection"),
    ("collection", "recycling"),
    ("recycling", "plant"),
    ("recycling", "supplier"),
    ("recycling", "disposal"),
)
FORWARD_ROLES = ("plant", "warehouse", "distributor")
REVERSE_ROLES = ("collection", "recycling", "disposal")


class Network:
    def __init__(self, case: Case) -> None:
        self.tables = tables = case.tables
        self.robust = case.settings["variant"] == "robust"
        self.probability = _scenarios_in_play(case)
        self.periods = tables["demand"].labels("period")

        self.role: Mapping[str, str] = tables["sites"]["role"]
        self.retailers = self.sites("retailer")
        self.capacity = tables["site_periods"]["capacity"]
        self.demand = tables["demand"]["demand"]
        self.return_rate = tables["demand"]["return_rate"]

        self.products = tables["products"].labels("product")
        self.materials = tables["recipes"].labels("material")
        self.usage = defaultdict(float, tables["recipes"]["usage"])
        self.recovery_yield = defaultdict(float, tables["recipes"]["recovery_yield"])
        self.recovered = [r for r in self.materials if any(self.recovery_yield[p, r] for p in self.products)]
        self.rework_rate = tables["products"]["rework_rate"]
        self.total_usage = {p: sum(self.usage[p, r] for r in self.materials) for p in self.products}
        self.total_yield = {p: sum(self.recovery_yield[p, r] for r in self.materials) for p in self.products}
        self.waste_rate = {p: round(1 - self.rework_rate[p] - self.total_yield[p], 12) for p in self.products}
        self.life = {
            product: max(1, math.floor(days / case.settings["period_days"] + ROUNDING))
            for product, days in tables["products"]["shelf_life_days"].items()
        }
        self.purchase_price = tables["supply"]["price"]

        self.distance: Mapping[Lane, float] = tables["lanes"]["distance_km"]
        self.lanes = list(self.distance)
        duty, reach = tables["vehicles"]["duty"], tables["vehicles"]["max_km"]
        self.vehicles = {
            lane: [v for v in duty if duty[v] == needed and self.distance[lane] <= reach[v]]
            for lane, needed in tables["lanes"]["duty"].items()
        }

    def sites(self, *roles: str) -> list[str]:
        return [site for site, role in self.role.items() if role in roles]

    def leg(self, lane: Lane) -> Leg:
        return self.role[lane[0]], self.role[lane[1]]

    def lanes_on(self, *legs: Leg) -> list[Lane]:
        return [lane for lane in self.lanes if self.leg(lane) in legs]

    def ages(self, product: str, period: str) -> range:
        """Periods since making: within the shelf life, and nothing is older than the plan."""
        return range(min(self.life[product], self.periods.index(period) + 1))

    def returns(self, retailer: str, period: str, scenario: str) -> float:
        """The most that can come back: the returns on all demand."""
        keys = [(retailer, product, period, scenario) for product in self.products]
        return float(sum(self.return_rate[key] * self.demand[key] for key in keys))

    def has_returns(self, retailer: str) -> bool:
        return any(self.returns(retailer, t, s) for t in self.periods for s in self.probability)

    def needed_roles(self) -> tuple[str, ...]:
        return FORWARD_ROLES + REVERSE_ROLES if any(map(self.has_returns, self.retailers)) else FORWARD_ROLES

    def total_demand(self, retailers: list[str], scenario: str) -> float:
        return float(
            sum(self.demand[n, p, t, scenario] for n in retailers for p in self.products for t in self.periods)
        )

    def all_materials(self, scenario: str) -> float:
        """No quantity of any plan is larger: the materials for all demand, at the heaviest recipe."""
        return self.total_demand(self.retailers, scenario) * float(max(self.total_usage.values()))


def _scenarios_in_play(case: Case) -> Mapping[str, float]:
    probability: Mapping[str, float] = case.tables["scenarios"]["probability"]
    if case.settings["variant"] == "robust":
        return probability
    return {case.settings["scenario"] or max(probability, key=probability.__getitem__): 1.0}
