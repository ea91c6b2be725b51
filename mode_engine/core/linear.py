"""A linear function of the variables, with the unit in which a solver can work with it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from . import tolerances
from .arrays import Flags, Floats
from .sharing import make_shareable

# Keeps the smallest scaled coefficient well above what the solvers drop.
_WIDEST_SCALING = 1e3
# Coefficients this far below the largest are left-overs of cancellation.
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class Linear:
    """Where `on_lattice`, every plan's value is a whole multiple of `unit`."""

    coefficients: Floats
    unit: float
    on_lattice: bool

    def __post_init__(self) -> None:
        make_shareable(self)

    @classmethod
    def of(cls, coefficients: Floats, integer: Flags) -> "Linear":
        sizes = np.sort(np.abs(coefficients[coefficients != 0]))
        if not sizes.size:
            return cls(coefficients, 1.0, on_lattice=True)
        if not coefficients[~integer].any() and (step := _common_step(sizes)):
            return cls(coefficients, step, on_lattice=True)
        smallest = sizes[sizes > sizes[-1] * _NEGLIGIBLE][0]
        middle = min(np.sqrt(smallest * sizes[-1]), smallest * _WIDEST_SCALING)
        # Dividing by a power of two loses no digit.
        return cls(coefficients, float(2 ** np.round(np.log2(middle))), on_lattice=False)

    @cached_property
    def scaled(self) -> Floats:
        scaled = self.coefficients / self.unit
        return scaled.round() if self.on_lattice else scaled

    @cached_property
    def _sizes(self) -> Floats:
        return np.abs(self.coefficients)

    def floor(self, limit: float) -> float:
        """The limit in units; on a lattice, the last whole step within it."""
        units = limit / self.unit
        if not self.on_lattice:
            return units
        return float(np.floor(units + tolerances.FEASIBILITY + tolerances.LATTICE * abs(units)))

    def highest(self, lower: Floats, upper: Floats) -> float:
        """Its largest value within the bounds of the variables."""
        used = self.coefficients != 0
        return float(self.coefficients[used] @ np.where(self.coefficients > 0, upper, lower)[used])

    def size(self, x: Floats) -> float:
        """How large the terms are at x, which sets how much of the value is rounding noise."""
        return float(self._sizes @ np.abs(x))

    def within(self, x: Floats, limit: float) -> bool:
        excess = float(self.scaled @ x) - self.floor(limit)
        if self.on_lattice or excess <= 0:
            return excess <= 0
        # Twice the roundoff, since the solvers are given the limit with that much slack.
        return excess <= tolerances.FEASIBILITY + 2 * tolerances.ROUNDOFF * self.size(x) / self.unit


def _common_step(sizes: Floats) -> float | None:
    """The greatest common divisor of ascending positive numbers, if it is not too fine to use."""
    if sizes[-1] <= tolerances.MOST_STEPS and ((whole := sizes.astype(np.int64)) == sizes).all():
        return float(np.gcd.reduce(whole))
    ratios = sizes / sizes[0]
    parts = 1
    while parts * ratios[-1] <= tolerances.MOST_STEPS:
        multiples = ratios * parts
        off = multiples[np.abs(multiples - np.round(multiples)) > tolerances.LATTICE * multiples]
        if not off.size:
            return float(sizes[0] / parts)
        denominator = Fraction(off[0]).limit_denominator(int(tolerances.MOST_STEPS / multiples[-1])).denominator
        if denominator == 1:
            return None
        parts *= denominator
    return None
