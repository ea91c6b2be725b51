"""A recovery plan keeps what it builds, buys and opens, and meets other demand and returns.

Arrays have the draws on their first axis. docs/models/recovery.md states the rule of operation.
"""

from functools import cache, partial

import numpy as np

from mode_engine.core.arrays import Flags, Floats
from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import PlanView
from mode_engine.modeling.uncertainty import VIOLATION, Simulated, around, within

_DEMANDS = ("primary_demand", "secondary_demand")
_SHARES = ("return_rate", "commercial_share", "end_of_use_share", "end_of_life_share")


def uncertainty(case: Case, spread: float) -> Simulated:
    demand, returns = (spread * case.settings[f"{kind}_uncertainty"] for kind in ("demand", "return"))

    def outcomes(plan: PlanView, generator: np.random.Generator, count: int) -> tuple[Floats, Flags]:
        drawn = {column: around(case.array(column), demand, generator, count) for column in _DEMANDS}
        drawn |= {column: around(case.array(column), returns, generator, count, most=1) for column in _SHARES}
        return operate(case, plan, drawn)

    words = f"both demands {within(demand)}, and the return rate and its three shares {within(returns)}"
    return Simulated(words, "profit", outcomes)


def operate(case: Case, plan: PlanView, drawn: dict[str, Floats]) -> tuple[Floats, Flags]:
    """The profit of each draw, and whether it needed an overflow, an emergency purchase or a lost sale."""
    year = _Operation(case, plan, drawn)
    year.pay_for_the_plan()
    repaired, extracted = year.take_back()
    reusable = drawn["end_of_use_share"] * extracted
    recyclable = np.minimum(drawn["end_of_life_share"] * extracted, extracted - reusable)
    year.recycle(recyclable)
    used = year.fill_with(reusable, recyclable)
    year.profit -= (extracted - used) @ year.data("disposal_cost")
    year.sell("primary", year.planned("build_primary", "product"))
    year.sell("secondary", year.planned("build_secondary", "product") + repaired)
    return year.profit, year.violated


class _Operation:
    def __init__(self, case: Case, plan: PlanView, drawn: dict[str, Floats]) -> None:
        self._case, self._plan, self._drawn = case, plan, drawn
        self.data = cache(partial(Case.array, case))
        self._emergency = case.settings["emergency_cost_factor"]
        self.profit = np.zeros(len(drawn["return_rate"]))
        self.violated = np.zeros(len(self.profit), dtype=bool)

    def planned(self, family: str, *indices: str) -> Floats:
        return self._case.dense(self._plan.amounts(family), *indices)

    def pay_for_the_plan(self) -> None:
        for family, column in (
            ("build_primary", "production_cost"),
            ("build_secondary", "production_cost"),
            ("buy_primary", "price"),
            ("buy_secondary", "price"),
            ("line_open", "recycling_setup_cost"),
            ("repair_open", "repair_setup_cost"),
            ("disassembly_open", "disassembly_setup_cost"),
        ):
            indices = self._case.table_of(column).schema.index_names
            self.profit -= (self.planned(family, *indices) * self.data(column)).sum()

    def take_back(self) -> tuple[Floats, Floats]:
        """The products repaired, and the parts extracted."""
        data, returned = self.data, self._drawn["return_rate"] * self._drawn["primary_demand"]
        self.profit -= returned @ (data("collection_cost") + data("collection_holding_cost"))
        repaired = self._drawn["commercial_share"] * returned
        extracted = (returned - repaired) @ data("units_per_product").T
        for work, units, is_open in (
            ("repair", repaired, self.planned("repair_open", "product")),
            ("disassembly", extracted, np.ones(1)),
        ):
            within_room = np.minimum(units, self._room(work, is_open))
            self.profit -= within_room @ data(f"{work}_cost")
            self._break(units - within_room, self._emergency * data(f"{work}_cost"))
        return repaired, extracted

    def recycle(self, parts: Floats) -> None:
        """On the open lines, the cheapest first."""
        costs, room = self.data("recycling_cost"), self._room("recycling", self.planned("line_open", "part", "site"))
        left = parts.copy()
        for part, site in sorted(np.argwhere(room > 0).tolist(), key=lambda line: costs[tuple(line)]):
            taken = np.minimum(left[:, part], room[part, site])
            self.profit -= taken * costs[part, site]
            left[:, part] -= taken
        self._break(left, self._emergency * costs.max(axis=1))

    def fill_with(self, reusable: Floats, recyclable: Floats) -> Floats:
        """The recovered parts that go into secondary products: the better grade first, down to the quality floor."""
        data = self.data
        needed = data("units_per_product") @ self.planned("build_secondary", "product")
        gap = np.maximum(needed - self.planned("buy_secondary", "part", "supplier").sum(axis=1), 0.0)
        losses = 1 - np.array([data("reused_quality"), data("recycled_quality")])
        reused_first = losses[0] <= losses[1]
        grades = np.where(reused_first, reusable, recyclable), np.where(reused_first, recyclable, reusable)
        used, leeway = np.zeros_like(reusable), (1 - data("required_quality")) * needed + np.zeros_like(reusable)
        for at_hand, loss in zip(grades, np.sort(losses, axis=0), strict=True):
            allowed = np.divide(leeway, loss, out=np.full_like(leeway, np.inf), where=loss > 0)
            taken = np.minimum(np.minimum(at_hand, gap - used), allowed)
            used, leeway = used + taken, leeway - taken * loss
        self._break(gap - used, self._emergency * data("price").max(axis=1))
        return used

    def sell(self, market: str, supply: Floats) -> None:
        demand, price = self._drawn[f"{market}_demand"], self.data(f"{market}_price")
        sold = np.minimum(supply, demand)
        self.profit += sold @ price - (supply - sold) @ self.data(f"{market}_holding_cost")
        self._break(demand - sold, self._case.settings["lost_sale_penalty_rate"] * price)

    def _room(self, work: str, is_open: Floats) -> Floats:
        use = self.data(f"{work}_use")
        units = np.divide(self.data(f"{work}_capacity"), use, out=np.full_like(use, np.inf), where=use > 0)
        return np.where(is_open > 0, units, 0.0)

    def _break(self, units: Floats, unit_costs: Floats) -> None:
        self.profit -= units @ unit_costs
        self.violated |= (units > VIOLATION).any(axis=1)
