"""A lot-sizing model in any unit, with its front from trying every design."""

import itertools

import numpy as np
from mip import xsum

from mode_engine.modeling.builder import Builder

WEEKS = 8


class Lots:
    """Set up a run in some weeks, and keep stock for the others. The stock's cost is by the tonne in any unit."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.demand, self.setup, self.holding = generator.integers(1, 6, (3, WEEKS)).astype(float)

    def problem(self, per_tonne, integer=True, whole_flows=False, gate=50):
        builder = Builder()
        runs = [builder.variable("run", week, upper=1, integer=integer) for week in range(WEEKS)]
        made, stock = (
            [builder.variable(name, week, integer=whole_flows) for week in range(WEEKS)] for name in ("made", "stock")
        )
        for week, (before, demand) in enumerate(zip([0, *stock], self.demand.tolist(), strict=False)):
            builder.require("balance", week, before + made[week] - stock[week] == demand * per_tonne)
            builder.require("gate", week, made[week] <= gate * per_tonne * runs[week])
        for name, costs, amounts in (("setups", self.setup, runs), ("stock", self.holding / per_tonne, stock)):
            builder.objective(name, "min", xsum(cost * x for cost, x in zip(costs.tolist(), amounts, strict=True)))
        return builder.problem()

    def front(self):
        """Each week's demand is made in the last run before it."""
        least = {}
        for later in itertools.product([0, 1], repeat=WEEKS - 1):
            runs = np.array([1, *later])
            made_in = np.maximum.accumulate(runs * np.arange(WEEKS))
            stock = sum(self.demand[week] * self.holding[first:week].sum() for week, first in enumerate(made_in))
            least[runs @ self.setup] = min(stock, least.get(runs @ self.setup, np.inf))
        points = sorted(least.items())
        return [point for at, point in enumerate(points) if all(point[1] < other[1] for other in points[:at])]
