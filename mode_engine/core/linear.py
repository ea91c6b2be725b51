"""A linear function of the variables, with the unit in which a solver can work with it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from . import tolerances
from .arrays import Flags, Floats, power_of_two
from .sharing import make_shareable

# Keeps the smallest scaled coefficient well above what the solvers drop.
_WIDEST_SCALING = 1e3
# Coefficients this far below the largest are left-overs of cancellation.
_NEGLIGIBLE = 1e-12
_DECIMAL_PARTS = (1000, 100, 10, 1)


@dataclass(frozen=True, eq=False)
class Linear:
    """Where `on_lattice`, every plan's value is a whole multiple of `unit`.

    With a `fine_step`, it is a multiple of that many units: too little for a search to gain, but a limit holds to it.
    A limit may fall short of a step by its `blur`, a share of the step, and still admit it.
    """

    coefficients: Floats
    unit: float
    on_lattice: bool
    fine_step: float = 0.0
    blur: float = tolerances.FEASIBILITY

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

    def refined(self, counts: Flags, reach: Floats, constant: float) -> "Linear":
        """For limits that are typed with the constant. A sum of decimal prices on `counts` alone gets a fine step."""
        if self.on_lattice:
            return replace(self, blur=_blur(abs(constant) / self.unit))
        if self.coefficients[~counts].any():
            return self
        parts = float(decimal_parts(self.coefficients).max())
        steps = parts * (self.size(np.where(counts, reach, 0.0)) + abs(constant))
        if steps <= tolerances.MOST_STEPS_IN_DIGITS:
            per_unit = float(power_of_two(np.array(self.unit * parts)))
            return replace(self, unit=per_unit / parts, fine_step=1 / per_unit, blur=_blur(steps))
        return self

    @property
    def step(self) -> float:
        """In units, and 0 for none."""
        return 1.0 if self.on_lattice else self.fine_step

    @cached_property
    def scaled(self) -> Floats:
        scaled = self.coefficients / self.unit
        return (scaled / self.step).round() * self.step if self.step else scaled

    @cached_property
    def _sizes(self) -> Floats:
        return np.abs(self.coefficients)

    def floor(self, limit: float) -> float:
        """The limit in units; where there are steps, the last whole one within it."""
        units = limit / self.unit
        if self.fine_step:
            return float(np.floor(units / self.fine_step + self.blur)) * self.fine_step
        if not self.on_lattice:
            return units
        return float(np.floor(units + self.blur + tolerances.LATTICE * abs(units)))

    def highest(self, lower: Floats, upper: Floats) -> float:
        """Its largest value within the bounds of the variables."""
        used = self.coefficients != 0
        return float(self.coefficients[used] @ np.where(self.coefficients > 0, upper, lower)[used])

    def size(self, x: Floats) -> float:
        """How large the terms are at x, which sets how much of the value is rounding noise."""
        return float(self._sizes @ np.abs(x))

    def within(self, x: Floats, limit: float) -> bool:
        excess = float(self.scaled @ x) - self.floor(limit)
        if self.step or excess <= 0:
            return excess <= 0
        # Twice the roundoff, since the solvers are given the limit with that much slack.
        return excess <= tolerances.FEASIBILITY + 2 * tolerances.ROUNDOFF * self.size(x) / self.unit


def _blur(steps: float) -> float:
    """The rounding error of a value of so many steps."""
    return tolerances.FEASIBILITY + tolerances.LAST_BITS * min(steps, tolerances.MOST_STEPS_IN_DIGITS)


def decimal_parts(numbers: Floats) -> Floats:
    """For each, the least power of ten that makes it whole, or infinity if it has more than a price's decimals."""
    least = np.full(len(numbers), np.inf)
    for parts in _DECIMAL_PARTS:
        least[np.isclose(np.round(numbers * parts), numbers * parts, rtol=tolerances.LAST_BITS, atol=0)] = parts
    return least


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
