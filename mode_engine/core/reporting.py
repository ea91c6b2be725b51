"""What a model tells about a plan, beyond its objective values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from . import tolerances
from .arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Affine:
    """A sparse linear function of the variables, with a constant."""

    columns: Ints
    factors: Floats
    constant: float

    def at(self, x: Floats) -> float:
        return float(self.factors @ x[self.columns] + self.constant) + 0.0

    def over(self, plans: csr_array) -> list[float]:
        """At each row."""
        return list((plans @ self.dense(plans.shape[1]) + self.constant + 0.0).tolist())

    def dense(self, width: int) -> Floats:
        return np.bincount(self.columns, self.factors, width).astype(float)


@dataclass(frozen=True, eq=False)
class Figure:
    """A key figure: an amount, or with a `whole`, a share of that."""

    name: str
    amount: Affine
    whole: Affine | None = None
    unit: str = ""

    def at(self, x: Floats) -> float | None:
        """None for a share of nothing."""
        return _share(self.amount.at(x), self.whole.at(x)) if self.whole else self.amount.at(x)

    def over(self, plans: csr_array) -> Sequence[float | None]:
        amounts = self.amount.over(plans)
        return list(map(_share, amounts, self.whole.over(plans))) if self.whole else amounts


def _share(amount: float, whole: float) -> float | None:
    return amount / whole if whole > tolerances.ROUNDOFF else None


@dataclass(frozen=True)
class Site:
    """Something that a plan may open, and the column that says so."""

    name: str
    kind: str
    column: int
