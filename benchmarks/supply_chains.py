"""Generated supply chain models, written as a user would: a gate limits only the sum of its flows."""

import itertools
from collections.abc import Iterable
from functools import partial

import mip
import numpy as np

BIG_M = 1e7
Built = tuple[mip.Model, dict[str, mip.LinExpr]]


class Draft:
    """A model with a cost and emissions. Its flows are of one `kind`; whole ones have prices in hundredths."""

    def __init__(self, kind: str = mip.CONTINUOUS) -> None:
        self.model, self.generator, self._terms = mip.Model(), np.random.default_rng(0), ([], [])
        self._kind = kind

    def variable(self, cost: float, emissions: float, kind: str | None = None) -> mip.Var:
        variable = self.model.add_var(var_type=kind or self._kind)
        if self._kind != mip.CONTINUOUS:
            cost, emissions = round(cost, 2), round(emissions, 2)
        for terms, factor in zip(self._terms, (cost, emissions), strict=True):
            terms.append(float(factor) * variable)
        return variable

    def variables(self, prices: np.ndarray) -> np.ndarray:
        return np.vectorize(self.variable, otypes=[object])(*prices)

    def site(self, rent: float) -> mip.Var:
        return self.variable(rent * self.generator.uniform(0.7, 1.3), rent * self.generator.uniform(0, 0.3), "B")

    def gate(self, flows: Iterable[mip.Var], capacity: float, rent: float) -> None:
        self.model += mip.xsum(flows) <= float(capacity) * self.site(rent)

    def lanes(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return self.variables(self.prices(origins, destinations))

    def prices(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """A cheap origin is a dirty one."""
        distances = np.linalg.norm(origins[:, None] - destinations, axis=2)
        prices = self.generator.uniform(1, 4, (len(origins), 1))
        return np.array([8 * distances + prices, 5 * distances + 5 - prices])

    def built(self) -> Built:
        cost, emissions = (mip.minimize(mip.xsum(terms)) for terms in self._terms)
        return self.model, {"cost": cost, "emissions": emissions}


def location(sites: int = 25, customers: int = 100, kind: str = mip.CONTINUOUS) -> Built:
    """Any site could serve all. With binary flows, each customer has one site."""
    draft = Draft(kind)
    served = draft.lanes(draft.generator.random((sites, 2)), draft.generator.random((customers, 2)))
    demands = np.ones(customers) if kind == mip.BINARY else draft.generator.integers(5, 36, customers)
    for flows, demand in zip(served.T, demands.tolist(), strict=True):
        draft.model += mip.xsum(flows) == demand
    for flows in served:
        draft.gate(flows, demands.sum(), 20 if kind == mip.BINARY else 400)
    return draft.built()


def closed_loop(counts: tuple[int, ...] = (8, 20, 80, 15), capacity: float | None = None) -> Built:
    """Plants, depots, customers and collection centres. Each site can take about half of what passes its stage."""
    draft = Draft()
    places = [draft.generator.random((count, 2)) for count in counts]
    made, sold, returned, reused = itertools.starmap(draft.lanes, itertools.pairwise([*places, places[0]]))
    demands = draft.generator.integers(50, 300, counts[2])
    for bought, sent_back, demand in zip(sold.T, returned, demands.tolist(), strict=True):
        draft.model += mip.xsum(bought) == demand
        draft.model += mip.xsum(sent_back) == 0.4 * demand
    for inflows, outflows, kept, share, rent in ((made.T, sold, 1, 0.5, 3000), (returned.T, reused, 0.7, 0.2, 1200)):
        for arriving, leaving in zip(inflows, outflows, strict=True):
            draft.model += kept * mip.xsum(arriving) == mip.xsum(leaving)
            draft.gate(arriving, capacity or share * demands.sum(), rent)
    for leaving, arriving in zip(made, reused.T, strict=True):
        draft.model += mip.xsum(arriving) <= mip.xsum(leaving)
        draft.gate(leaving, capacity or 0.6 * demands.sum(), 9000)
    return draft.built()


def lots(products: int = 4, periods: int = 12, shared_setup: bool = True, kind: str = mip.CONTINUOUS) -> Built:
    """Each product is made or remanufactured in lots, on one line."""
    draft = Draft(kind)
    demands, loads = draft.generator.integers(40, 160, (products, periods)), [[] for _ in range(periods)]
    for own in demands.tolist():
        stock = returns = 0
        for load, demand in zip(loads, own, strict=True):
            made, remade = draft.variable(3, 4), draft.variable(draft.generator.uniform(2, 4), 1)
            earlier_stock, stock = stock, draft.variable(1, draft.generator.uniform(1, 2))
            earlier_returns, returns = returns, draft.variable(0.4, 0.1)
            draft.model += earlier_stock + made + remade == demand + stock
            draft.model += earlier_returns + int(draft.generator.integers(10, 80)) >= remade + returns
            for flows in [[made, remade]] if shared_setup else [[made], [remade]]:
                draft.gate(flows, sum(own), 500 if shared_setup else 300)
            load += [made, remade]
    for load in loads:
        draft.model += mip.xsum(load) <= 2.2 * demands.sum() / periods
    return draft.built()


def seasons(sites: int = 10, customers: int = 25, periods: int = 4) -> Built:
    """Whole flows, at the same prices in every period. Each site can meet a third of the peak demand."""
    draft = Draft(mip.INTEGER)
    prices = draft.prices(draft.generator.random((sites, 2)), draft.generator.random((customers, 2)))
    served = np.array([draft.variables(prices) for _ in range(periods)])
    demands = draft.generator.integers(20, 120, (periods, customers))
    for (period, customer), demand in np.ndenumerate(demands):
        draft.model += mip.xsum(served[period, :, customer]) == int(demand)
    for site in range(sites):
        opened = draft.site(2000)
        for flows in served[:, site]:
            draft.model += mip.xsum(flows) <= int(demands.sum(axis=1).max() // 3) * opened
    return draft.built()


def technologies(sites: int = 15, customers: int = 50) -> Built:
    """A site has one of three technologies, and the cleaner costs more. Each demand is a least amount."""
    draft = Draft()
    served = draft.lanes(draft.generator.random((sites, 2)), draft.generator.random((customers, 2)))
    for flows in served.T:
        draft.model += mip.xsum(flows) >= int(draft.generator.integers(20, 120))
    for flows in served:
        made = [draft.variable(0.5 * level, 4 - 1.5 * level) for level in range(3)]
        chosen = [draft.site(1000 + 400 * level) for level in range(3)]
        for amount, choice in zip(made, chosen, strict=True):
            draft.model += amount <= int(draft.generator.integers(600, 1400)) * choice
        draft.model += mip.xsum(chosen) <= 1
        draft.model += mip.xsum(made) == mip.xsum(flows)
    return draft.built()


def lorries(sites: int = 5, customers: int = 15) -> Built:
    """Each lane is paid by the lorry, which holds 40."""
    draft = Draft()
    prices = draft.prices(draft.generator.random((sites, 2)), draft.generator.random((customers, 2)))
    carried, demands = draft.variables(prices / 4), draft.generator.integers(20, 200, customers)
    for (site, customer), flow in np.ndenumerate(carried):
        draft.model += flow <= 40 * draft.variable(*20 * prices[:, site, customer], mip.INTEGER)
    for flows, demand in zip(carried.T, demands.tolist(), strict=True):
        draft.model += mip.xsum(flows) == demand
    for flows in carried:
        draft.model += mip.xsum(flows) <= 1.6 * demands.sum() / sites
    return draft.built()


def suppliers(count: int = 10, parts: int = 10) -> Built:
    """An order has a fee and a least size, and needs a contract with its supplier."""
    draft = Draft()
    contracts = [draft.site(1500) for _ in range(count)]
    for demand in draft.generator.integers(100, 900, parts).tolist():
        prices = draft.generator.uniform(5, 10, count)
        orders = draft.variables(np.array([prices, 14 - prices + draft.generator.uniform(-2, 2, count)]))
        for order, contract in zip(orders, contracts, strict=True):
            placed = draft.site(50)
            draft.model += order <= demand * draft.generator.uniform(0.4, 1.1) * placed
            draft.model += order >= 0.2 * demand * placed
            draft.model += placed <= contract
        draft.model += mip.xsum(orders) >= demand
    return draft.built()


large_location = partial(location, 50, 200)
closed_loop_with_big_m = partial(closed_loop, capacity=BIG_M)
lots_with_two_setups = partial(lots, products=2, shared_setup=False)
whole_location = partial(location, 15, 50, mip.INTEGER)
binary_location = partial(location, 25, 80, mip.BINARY)
whole_lots = partial(lots, products=2, kind=mip.INTEGER)
