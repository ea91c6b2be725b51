"""A planning plan keeps what it makes, ships and stocks, and meets other prices, demand and returns.

Arrays have the draws on their first axis, and product and period on their last two.
docs/models/planning.md states the rule of operation.
"""

from functools import cache, partial

import numpy as np

from mode_engine.core.arrays import Flags, Floats
from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import PlanView
from mode_engine.modeling.uncertainty import VIOLATION, Simulated, around

from .plan import WHAT_WHEN
from .schema import UNCERTAIN_PRICES, UNCERTAIN_QUANTITIES

# The families whose cost the plan settles, whatever is drawn.
_COSTS = {
    "supply_new": "supply_cost",
    "supply_recovered": "supply_cost",
    "ship_direct": "direct_cost",
    "ship_primary": "primary_cost",
    "ship_secondary": "secondary_cost",
    "cores": "core_cost",
    "produce": "production_cost",
    "stock_new": "new_holding_cost",
    "stock_recovered": "recovered_holding_cost",
}


def uncertainty(case: Case, spread: float) -> Simulated:
    def outcomes(plan: PlanView, generator: np.random.Generator, count: int) -> tuple[Floats, Flags]:
        drawn = {}
        for column in UNCERTAIN_PRICES + UNCERTAIN_QUANTITIES:
            width, most = spread * case.settings[f"uncertainty_{column}"], 1 if "share" in column else np.inf
            drawn[column] = around(case.array(column), width, generator, count, most)
        return operate(case, plan, drawn)

    share = "its half-width" if spread == 1 else f"{spread:g} times its half-width"
    return Simulated(f"each price, demand, return and share of cores within {share}", "profit", outcomes)


def operate(case: Case, plan: PlanView, drawn: dict[str, Floats]) -> tuple[Floats, Flags]:
    """The profit of each draw, and whether it lost new sales, overflowed a centre or lacked cores."""
    horizon = _Operation(case, plan, drawn)
    horizon.pay_for_the_plan()
    horizon.sell_new()
    horizon.sell_recovered()
    horizon.collect()
    horizon.sort_returns()
    return horizon.profit, horizon.violated


class _Operation:
    def __init__(self, case: Case, plan: PlanView, drawn: dict[str, Floats]) -> None:
        self._case, self._plan, self._drawn = case, plan, drawn
        self._data = cache(partial(Case.array, case))
        self._emergency = case.settings["emergency_cost_factor"]
        self._discount = (1 + case.settings["interest_rate"]) ** -np.arange(1.0, len(case.labels("period")) + 1)
        self.profit = np.zeros(len(drawn["new_demand"]))
        self.violated = np.zeros(len(self.profit), dtype=bool)

    def pay_for_the_plan(self) -> None:
        data, costs = self._data, [self._planned(family) * self._data(column) for family, column in _COSTS.items()]
        costs.append(self._planned("cores") * data("recovery_cost"))
        for family, market in (
            ("ship_primary", "primary"),
            ("ship_direct", "primary"),
            ("ship_secondary", "secondary"),
        ):
            costs.append(self._planned(family).sum(axis=(0, 2)) * data(f"{market}_advertising_cost"))
        for cost in costs:
            self._earn(-cost[None])

    def sell_new(self) -> None:
        lanes, demand = ("primary", "direct"), self._drawn["new_demand"]
        lost = demand - self._sell(lanes, demand)
        prices = np.concatenate([self._data(f"{lane}_price") for lane in lanes]).mean(axis=(0, 2))
        self._break(lost, self._case.settings["lost_sale_penalty_rate"] * prices)

    def sell_recovered(self) -> None:
        shipped, wanted = self._planned("ship_secondary").sum(axis=(0, 2)), self._drawn["recovered_demand"].copy()
        for period in range(1, wanted.shape[-1]):
            wanted[..., period] += np.maximum(wanted[..., period - 1] - shipped[..., period - 1], 0.0)
        self._earn(-(wanted - self._sell(("secondary",), wanted)) * self._drawn["backlog_cost"])

    def collect(self) -> None:
        """All returns, in each zone's planned split over the centres."""
        data, tested = self._data, np.zeros(1)
        for market in ("primary", "secondary"):
            planned = self._case.dense(
                self._plan.amounts(f"collect_{market}"), f"{market}_zone", "collection_centre", *WHAT_WHEN
            )
            planned += planned.sum(axis=1, keepdims=True) == 0
            returns = self._drawn[f"{market}_returns"]
            collected = returns[:, :, None] * planned / planned.sum(axis=1, keepdims=True)
            self._earn(-returns * self._drawn[f"{market}_buyback_price"])
            self._earn(-collected * (data(f"{market}_return_cost") + data("testing_cost")))
            tested = tested + collected.sum(axis=1)
        overflow = (tested * data("handling_use")[:, None]).sum(axis=2) - data("collection_capacity")[:, None]
        self._break(np.maximum(overflow, 0.0), (self._emergency - 1) * data("testing_cost").mean(axis=1))

    def sort_returns(self) -> None:
        drawn, planned = self._drawn, self._planned("cores").sum(axis=(0, 1))
        returns = {market: drawn[f"{market}_returns"].sum(axis=1) for market in ("primary", "secondary")}
        cores = sum(units * drawn[f"{market}_recoverable_share"][..., None] for market, units in returns.items())
        used = np.minimum(planned, cores)
        self._break(planned - used, self._emergency * self._data("material_price"))
        material = sum(returns.values()) - used
        if self._case.settings["cap_material_sales"]:
            material = np.minimum(material, drawn["material_demand"])
        self._earn(material * drawn["material_price"])

    def _sell(self, lanes: tuple[str, ...], demand: Floats) -> Floats:
        """What each zone takes of its shipments, the dearest first."""
        shipped = np.concatenate([self._planned(f"ship_{lane}") for lane in lanes])[None]
        prices = np.concatenate([self._drawn[f"{lane}_price"] for lane in lanes], axis=1)
        # Origin and mode become one last axis.
        shipped, prices = (
            np.moveaxis(each, (1, 3), (-2, -1)).reshape(len(each), *demand.shape[1:], -1) for each in (shipped, prices)
        )
        order = np.argsort(-prices, axis=-1)
        reached = np.minimum(np.take_along_axis(shipped, order, -1).cumsum(axis=-1), demand[..., None])
        self._earn((np.diff(reached, prepend=0.0) * np.take_along_axis(prices, order, -1)).sum(axis=-1))
        return np.asarray(reached[..., -1])

    def _planned(self, family: str) -> Floats:
        indices = self._case.table_of(_COSTS[family]).schema.index_names
        return self._case.dense(self._plan.amounts(family), *indices)

    def _earn(self, money: Floats) -> None:
        self.profit += (money @ self._discount).reshape(len(money), -1).sum(axis=1)

    def _break(self, units: Floats, unit_costs: Floats) -> None:
        self._earn(-units * unit_costs)
        self.violated |= (units > VIOLATION).reshape(len(units), -1).any(axis=1)
