"""Small random models with gated continuous flows, against an LP for every design."""

import itertools

import numpy as np
import pytest
from helpers import SOLVERS, run_of
from mip import xsum
from scipy.optimize import linprog

from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.modeling.builder import Builder

SITES, CUSTOMERS = 3, 3


class Location:
    """Open sites, and ship to customers. The gates' big M ranges from tight to absurd."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        count = generator.integers(2, 4)
        self.demand = generator.integers(5, 40, size=CUSTOMERS).astype(float)
        self.scales = generator.choice([1, 1, 1e-3, 1e4], size=count)
        # Few different values, so that ties are common.
        self.opening = generator.integers(0, 5, size=(count, SITES)) * 50.0
        self.shipping = generator.integers(0, 6, size=(count, SITES * CUSTOMERS)) * 1.3
        self.big = generator.choice([self.demand.sum(), 1e6, 1e9])

    def problem(self):
        builder = Builder()
        opened = builder.choices("open", range(SITES))
        flow = builder.amounts("flow", itertools.product(range(SITES), range(CUSTOMERS)))
        for customer, demand in enumerate(self.demand.tolist()):
            builder.require("demand", customer, xsum(flow[site, customer] for site in opened) == demand)
        for site, gate in opened.items():
            builder.require("gate", site, xsum(flow[site, to] for to in range(CUSTOMERS)) <= float(self.big) * gate)
        for k, costs in enumerate(np.hstack([self.opening, self.shipping]) * self.scales[:, None]):
            terms = zip(costs.tolist(), [*opened.values(), *flow.values()], strict=True)
            builder.objective(f"f{k}", "min", xsum(cost * variable for cost, variable in terms))
        return builder.problem()

    def least(self, weights, limits):
        """The least weighted sum of unscaled objectives within the limits."""
        sums = []
        for design in list(itertools.product([0, 1], repeat=SITES))[1:]:
            fixed = self.opening @ design
            flows = linprog(
                weights @ self.shipping,
                self.shipping,
                limits - fixed,
                np.tile(np.eye(CUSTOMERS), SITES),
                self.demand,
                [(0, None if is_open else 0) for is_open in np.repeat(design, CUSTOMERS)],
            )
            sums += [weights @ fixed + flows.fun] if flows.success else []
        return min(sums)


def check(seed, solver):
    model = Location(seed)
    problem = model.problem()
    count = len(problem.objectives)
    run = run_of(problem, solver)
    ideal = [model.least(weights, np.full(count, 1e9)) for weights in np.eye(count)]
    assert payoff_table(run).ideal / model.scales == pytest.approx(ideal, abs=1e-6)
    search = play_utility(run, Settings(shown=3, seed=seed), np.ones(count), rounds=2).search
    for plan in [*augmecon(run, points=4).solutions, *search.seen]:
        design, flows = plan.x[:SITES], plan.x[SITES:].reshape(SITES, CUSTOMERS)
        assert flows.sum(axis=0) == pytest.approx(model.demand)
        assert flows[design == 0].sum() < 1e-6
        point = model.opening @ design + model.shipping @ flows.ravel()
        assert plan.point / model.scales == pytest.approx(point)
        assert plan.proven
        assert model.least(np.ones(count), point + 1e-7) == pytest.approx(point.sum(), abs=1e-3)
    assert run.stopped is None


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(12))
def test_every_plan_is_feasible_and_efficient(seed, solver):
    check(seed, solver)
