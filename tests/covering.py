"""Random LPs, with a check of their plans by SciPy."""

import numpy as np
from mip import xsum
from scipy.optimize import linprog

from mode_engine.modeling.builder import Builder


class Covering:
    """An LP with few different coefficients, so that ties and degenerate corners are common."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.rows = generator.integers(0, 3, (6, 12)).astype(float)
        self.needs = self.rows @ generator.integers(0, 3, 12)
        self.costs = generator.integers(-1, 4, (generator.integers(2, 4), 12)).astype(float)
        self.scales = generator.choice([1, 1, 1e-3, 1e4], size=len(self.costs))

    def problem(self):
        builder = Builder()
        x = [builder.variable("x", at, upper=4) for at in range(12)]

        def total(factors):
            return xsum(factor * variable for factor, variable in zip(factors.tolist(), x, strict=True))

        for at, need in enumerate(self.needs.tolist()):
            builder.require("need", at, total(self.rows[at]) >= need)
        for k, costs in enumerate(self.costs * self.scales[:, None]):
            builder.objective(f"f{k}", "min", total(costs))
        return builder.problem()

    def check(self, plans):
        for plan in plans:
            point = self.costs @ plan.x
            rows, limits = np.vstack([-self.rows, self.costs]), np.append(-self.needs, point + 1e-9)
            assert plan.certain
            assert (self.rows @ plan.x >= self.needs - 1e-6).all()
            assert linprog(self.costs.sum(axis=0), rows, limits, bounds=(0, 4)).fun > point.sum() - 1e-5
