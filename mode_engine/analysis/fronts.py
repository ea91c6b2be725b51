"""A front as bare values, whether it comes from a study or from JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.dominance import unbeaten
from ..core.errors import InputError
from .blocks import Document, Scatter, Series
from .wording import heading_of


@dataclass(frozen=True)
class Points:
    """`objectives` and `solutions` are as in the JSON of a result."""

    name: str
    objectives: Sequence[Document]
    solutions: Sequence[Document]

    @property
    def names(self) -> list[str]:
        return [each["name"] for each in self.objectives]

    @property
    def signs(self) -> Floats:
        return np.array([1.0 if each["sense"] == "min" else -1.0 for each in self.objectives])

    @cached_property
    def costs(self) -> Floats:
        values = [[plan["values"][name] for name in self.names] for plan in self.solutions]
        return np.asarray(np.reshape(values, (-1, len(self.objectives))) * self.signs, dtype=float)

    def values(self, costs: Floats) -> dict[str, float]:
        return dict(zip(self.names, (costs * self.signs + 0.0).tolist(), strict=True))

    def efficient(self) -> "Points":
        """Without twins, and without the plans that another beats. Of twins, the first proven one stays."""
        if not self.solutions:
            raise InputError(f"{self.name} has no plans yet. Find some with front, explore or solve.")
        order = np.argsort([not plan.get("proven") for plan in self.solutions], kind="stable")
        # Whole numbers differ for real, however large they are.
        noise = tolerances.DISTINCT * np.ptp(self.costs, axis=0) + tolerances.LAST_DIGITS * np.abs(self.costs).max(
            axis=0
        )
        least = np.where((self.costs % 1 == 0).all(axis=0), 1.0, noise)
        kept = sorted(order[unbeaten(self.costs[order], least)], key=lambda at: tuple(self.costs[at]))
        return replace(self, solutions=[self.solutions[at] for at in kept])

    def scores(self) -> Floats:
        """Each objective from its worst here (0) to its best (1). Where all plans agree, it is 1."""
        spans = np.ptp(self.costs, axis=0)
        varies = spans > tolerances.ROUNDOFF * np.abs(self.costs).max(axis=0) * (self.costs % 1 != 0).any(axis=0)
        return np.asarray(1 - (self.costs - self.costs.min(axis=0)) / np.where(varies, spans, np.inf))


def series_of(
    name: str, objectives: Sequence[Document], plans: Sequence[Document], up: int = 0, across: int = 1
) -> Series:
    axes = objectives[across]["name"], objectives[up]["name"]
    return Series(name, [[plan["values"][axis] for axis in axes] for plan in plans])


def trade_off(
    title: str, objectives: Sequence[Document], series: Sequence[Series], up: int = 0, across: int = 1
) -> Scatter:
    return Scatter(title, heading_of(objectives[across]), heading_of(objectives[up]), series)
