"""Small random models with gated continuous flows, against an LP for every design."""

import itertools

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, InlinePool, run_of
from mip import xsum
from scipy.optimize import linprog

import mode_engine
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_utility
from mode_engine.methods.rltp import Settings
from mode_engine.modeling.builder import Builder

SITES, CUSTOMERS = 3, 3


class Location:
    """Open sites, and ship to customers. The gates' big M ranges from tight to absurd."""

    def __init__(self, seed, big=None):
        """With a `big` M given, a customer may get more than they need, so that no row limits the flows."""
        generator = np.random.default_rng(seed)
        count = generator.integers(2, 4)
        self.demand = generator.integers(5, 40, size=CUSTOMERS).astype(float)
        self.scales = generator.choice([1, 1, 1e-3, 1e4], size=count)
        # Few different values, so that ties are common.
        self.opening = generator.integers(0, 5, size=(count, SITES)) * 50.0
        self.shipping = generator.integers(0, 6, size=(count, SITES * CUSTOMERS)) * 1.3
        self.big, self.capped = big or generator.choice([self.demand.sum(), 1e6, 1e9, 1e14]), not big

    def problem(self):
        builder = Builder()
        opened = builder.choices("open", range(SITES))
        flow = builder.amounts("flow", itertools.product(range(SITES), range(CUSTOMERS)))
        for customer, demand in enumerate(self.demand.tolist()):
            served = xsum(flow[site, customer] for site in opened)
            builder.require("demand", customer, served == demand if self.capped else served >= demand)
        for site, gate in opened.items():
            builder.require("gate", site, xsum(flow[site, to] for to in range(CUSTOMERS)) <= float(self.big) * gate)
        for k, costs in enumerate(np.hstack([self.opening, self.shipping]) * self.scales[:, None]):
            terms = zip(costs.tolist(), [*opened.values(), *flow.values()], strict=True)
            builder.objective(f"f{k}", "min", xsum(cost * variable for cost, variable in terms))
        return builder.problem()

    def least(self, weights, limits):
        return weights @ self.best(weights, limits)

    def best(self, weights, limits):
        """The unscaled objectives with the least weighted sum within the limits."""
        points = []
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
            points += [fixed + self.shipping @ flows.x] if flows.success else []
        return min(points, key=lambda point: weights @ point)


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
        assert plan.certain
        assert model.least(np.ones(count), point + 1e-7) == pytest.approx(point.sum(), abs=1e-3)
    assert run.stopped is None


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seed", range(12))
def test_every_plan_is_feasible_and_efficient(seed, solver):
    check(seed, solver)


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seed", range(8))
def test_no_plan_is_further_from_an_exact_front_than_its_coverage_gap(seed, solver):
    model = Location(seed)
    run = run_of(model.problem(), solver, pool=InlinePool(size=1 + seed % 2))
    front, ranges = exact(run, tolerance=0.1), payoff_table(run).ranges / model.scales
    found = np.array([plan.point for plan in front.solutions]) / model.scales
    assert front.coverage_gap < 0.1
    generator = np.random.default_rng(seed)
    for plan in found[generator.integers(len(found), size=12)]:
        # Limits between the plans found lead to efficient plans that the front does not list.
        limits = plan + generator.uniform(0, 0.3, size=len(ranges)) * ranges
        other = model.best(generator.dirichlet(np.full(len(ranges), 0.3)) / ranges, limits)
        assert ((found - other) / ranges).max(axis=1).min() <= front.coverage_gap + 1e-6


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("seed", range(10))
def test_a_wide_gate_on_flows_that_nothing_limits_lets_none_through(seed, solver):
    model = Location(seed, big=4e6)
    payoff = payoff_table(run_of(model.problem(), solver))
    ideal = [model.least(weights, np.full(len(model.scales), 1e9)) for weights in np.eye(len(model.scales))]
    assert payoff.ideal / model.scales == pytest.approx(ideal, abs=1e-6)
    assert all(plan.certain for plan in payoff.rows)


def test_nothing_is_called_proven_behind_an_absurd_gate():
    with pytest.warns(UserWarning, match=r"In gate\[0\], open\[0\] has the coefficient 1e\+09"):
        result = mode_engine.front(Location(0, big=1e9).problem(), "exact", tolerance=0.2, workers=1)
    assert (result.frame["proven"].any(), result.frame["gap"].notna().any()) == (False, False)
    assert result.coverage_gap is None


def test_a_wide_gate_on_large_flows_raises_no_doubt():
    model = Location(0, big=1e10)
    model.demand *= 1e7
    assert all(plan.certain for plan in payoff_table(run_of(model.problem())).rows)
