"""A multi-objective mixed-integer linear program, as plain arrays that can be sent and hashed."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from . import tolerances
from .arrays import Flags, Floats
from .errors import InputError, suggest
from .labels import Family, name_at
from .linear import Linear

Sense = Literal["min", "max"]


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    sense: Sense
    coefficients: Floats
    constant: float = 0.0
    unit: str = ""

    @property
    def sign(self) -> float:
        return 1.0 if self.sense == "min" else -1.0

    def to_cost(self, value: float) -> float:
        """From the user's sense to the engine's: minimised, and without the constant."""
        return self.sign * (value - self.constant)

    def to_value(self, cost: float) -> float:
        # Adding 0.0 turns a negative zero into zero.
        return float(self.sign * cost + self.constant) + 0.0


@dataclass(frozen=True, eq=False)
class Problem:
    """`row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    `design` marks what is opened, assigned or selected. `envelopes` are columns that only stand for the
    largest of their lower limits, such as a deviation; a solver leaves them slack unless it minimises them.
    """

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    objectives: tuple[Objective, ...]
    variables: tuple[Family, ...]
    constraints: tuple[Family, ...]
    design: Flags
    envelopes: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for array in (*self._numbers(), self.design):
            array.flags.writeable = False

    def _numbers(self) -> tuple[Floats | Flags, ...]:
        matrix = (self.matrix.data, self.matrix.indices, self.matrix.indptr)
        bounds = (self.row_lower, self.row_upper, self.lower, self.upper)
        return (*matrix, *bounds, self.integer, *(objective.coefficients for objective in self.objectives))

    @cached_property
    def fingerprint(self) -> str:
        """Equal for problems with the same numbers, whatever their labels."""
        senses = [(objective.sense, objective.constant) for objective in self.objectives]
        digest = hashlib.sha256(repr((self.matrix.shape, senses, self.envelopes)).encode())
        for array in self._numbers():
            digest.update(array.astype("<f8").tobytes())
        return digest.hexdigest()

    @cached_property
    def costs(self) -> tuple[Linear, ...]:
        """The objectives as the engine sees them: all minimised, with no constants."""
        return tuple(Linear.of(each.sign * each.coefficients, self.integer) for each in self.objectives)

    @cached_property
    def row_units(self) -> Floats:
        """1, or less for a row of tiny coefficients, which an absolute tolerance would swallow."""
        largest = abs(self.matrix).max(axis=1).toarray().ravel() if self.matrix.shape[0] else np.zeros(0)
        return np.asarray(2 ** np.floor(np.log2(np.where((largest > 0) & (largest < 1), largest, 1.0))))

    def point(self, x: Floats) -> Floats:
        """The costs of a plan."""
        return np.array([cost.coefficients @ x for cost in self.costs])

    def values(self, point: Floats) -> dict[str, float]:
        return {each.name: each.to_value(cost) for each, cost in zip(self.objectives, point, strict=True)}

    def objective_index(self, name: str) -> int:
        names = [objective.name for objective in self.objectives]
        if name not in names:
            raise InputError(f"there is no objective '{name}'. {suggest(name, names)}")
        return names.index(name)

    def settle(self, x: Floats) -> Floats:
        """A solver's values made exact: whole where integer, inside their bounds, with no slack envelope."""
        x = np.clip(x, self.lower, self.upper)
        x = np.where(self.integer, np.round(x), x) + 0.0
        for column in self.envelopes:
            x[column] = 0.0
            entries = self.matrix[:, [column]].tocoo()
            rows, factors = entries.row, entries.data
            limits = np.where(factors > 0, self.row_lower[rows], self.row_upper[rows])
            x[column] = np.max((limits - self.matrix[rows] @ x) / factors, initial=self.lower[column])
        return x

    def violation(self, x: Floats) -> str | None:
        """The name of a bound, integrality or row that the plan breaks."""
        outside = ~np.isfinite(x) | (x < self.lower) | (x > self.upper) | (self.integer & (x != np.round(x)))
        if outside.any():
            return name_at(self.variables, int(outside.argmax()))
        activity = self.matrix @ x
        allowed = tolerances.FEASIBILITY * self.row_units + tolerances.ROUNDOFF * (abs(self.matrix) @ abs(x))
        broken = np.maximum(self.row_lower - activity, activity - self.row_upper) > allowed
        return name_at(self.constraints, int(broken.argmax())) if broken.any() else None
