"""Ranks the integers of a program by their reduced costs in its LP. As in the tree, those come from the duals."""

import math
from dataclasses import dataclass

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats, Ints
from .duals import Prover, leeway
from .highs import PRECISE_FROM_A_BASIS, Choices, Load
from .layout import Layout
from .program import Program
from .subproblem import Status

_CHOICES: Choices = {**PRECISE_FROM_A_BASIS, "presolve": "off"}


@dataclass(frozen=True, eq=False)
class Ranking:
    """The integers, the cheapest first. No plan costs less than `bound`, plus the price of any not at its home."""

    bound: float
    columns: Ints
    homes: Floats
    prices: Floats

    @property
    def unpriced(self) -> int:
        return int(np.count_nonzero(self.prices <= tolerances.FEASIBILITY))

    def length_for(self, cost: float) -> int:
        """The plans that cost less move only the first so many."""
        return int(np.searchsorted(self.prices, cost - self.bound))

    def least_beyond(self, length: int) -> float:
        """The least cost of a plan that moves any but the first so many."""
        return self.bound + float(self.prices[length]) if length < len(self.prices) else math.inf


def ranked(layout: Layout, program: Program, load: Load) -> Ranking | None:
    """None where the LP proves no bound."""
    lp = load(layout.as_lp(), _CHOICES)
    if program.basis is not None:
        lp.set_basis(program.basis)
    if lp.run(program.seconds) is not Status.OPTIMAL:
        return None
    lower = np.where(layout.integer, np.ceil(layout.lower), layout.lower)
    upper = np.where(layout.integer, np.floor(layout.upper), layout.upper)
    duals, columns = lp.duals(), np.flatnonzero(layout.integer & (lower < upper))
    [bound], [reduced] = Prover(layout).bounds(duals[None], np.zeros(1, dtype=bool), lower, upper)
    bound -= leeway(duals)
    homes = np.where(reduced < 0, upper, lower)[columns]
    prices = np.where(np.isfinite(homes), np.abs(reduced[columns]), 0.0)
    order = np.argsort(prices, kind="stable")
    return Ranking(float(bound), columns[order], homes[order], prices[order]) if math.isfinite(bound) else None
