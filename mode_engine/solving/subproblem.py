"""The one question that methods ask, and its answer. All figures are costs: minimised, with no constants."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.problem import Problem
from ..core.solution import Solution

if TYPE_CHECKING:
    from .solver import Solver

# The status of each column and row of an LP, from which a like LP is quick to solve.
Basis = NDArray[np.int8]
# Runs in a worker, in place of the solver's search. Its plans are checked, and never proven.
Heuristic = Callable[["Solver", "Subproblem", "Options"], "Outcome"]


@dataclass(frozen=True, eq=False)
class Tchebycheff:
    """The largest of `slopes * (point - reference)`, among the objectives with a positive slope."""

    slopes: Floats
    reference: Floats


@dataclass(frozen=True, eq=False)
class Goal:
    """Minimise `weights @ point`, plus the Tchebycheff term if there is one."""

    weights: Floats
    tchebycheff: Tchebycheff | None = None

    def distance(self, point: Floats) -> float:
        term = self.tchebycheff
        return float(np.max((term.slopes * (point - term.reference))[term.slopes > 0])) if term else 0.0

    def value(self, point: Floats) -> float:
        return float(self.weights @ point) + self.distance(point)


@dataclass(frozen=True, eq=False)
class Scope:
    """The plans that count: `floors <= point <= limits`, with the `fixed` columns at their values."""

    limits: Floats
    floors: Floats
    fixed: Mapping[int, float] = field(default_factory=dict)

    @classmethod
    def whole(cls, problem: Problem) -> "Scope":
        count = len(problem.objectives)
        return cls(np.full(count, np.inf), np.full(count, -np.inf))

    def narrowed(self, limits: Floats) -> "Scope":
        return Scope(np.minimum(self.limits, limits), self.floors, self.fixed)


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Minimise the goals in turn, each among the optima of those before.

    After a Tchebycheff goal, only plans that are no worse in any objective are left.
    A `start` outside the scope is ignored.
    One `in_series` may begin where an earlier one ended, so its plan need not repeat to the last digit.
    `root` is the basis of its LP relaxation, if a dive has solved that, or that of a like LP.
    An LP may begin at the plan `origin`, which then decides its last digits. So a Run may change only the start.
    """

    goals: tuple[Goal, ...]
    scope: Scope
    start: Floats | None = None
    heuristic: Heuristic | None = None
    in_series: bool = False
    root: Basis | None = None
    origin: Floats | None = None


@dataclass(frozen=True)
class Options:
    """How to solve. `gap` is relative; `deadline` is a `time.time()`, which all processes share.

    A `quick` subproblem is likely to take milliseconds, so a pool may give a worker several at once.
    """

    solver: str = "auto"
    gap: float = 0.0
    deadline: float = math.inf
    quick: bool = False

    @property
    def first_solver(self) -> str:
        return "highs" if self.solver == "auto" else self.solver

    @property
    def second_solver(self) -> str:
        """The one to turn to when the first fails."""
        return "cbc" if self.first_solver == "highs" else "highs"

    def seconds_left(self) -> float:
        return self.deadline - time.time()


Question = tuple[Subproblem, Options]


class Status(Enum):
    OPTIMAL = auto()
    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    # Out of time, stopped, or the solvers failed. Never to be taken for infeasible.
    UNKNOWN = auto()


@dataclass(frozen=True, eq=False)
class Warmth:
    """What a dive leaves for those after it: its last basis, and the reduced costs of the design variables.

    One that began with no wish also leaves the basis of its `root`.
    """

    basis: Basis
    reduced: Floats
    root: Basis | None


@dataclass(frozen=True, eq=False)
class Outcome:
    """OPTIMAL and FEASIBLE come with a solution. `stage` is the position of the goal that was UNBOUNDED.

    `seconds` are those that a search spent in the solvers.
    `measures` are the answer of a heuristic that looks for no plan, such as the draws of a stress test.
    The `basis` is that of an LP's first goal, and the `parts` are what an errand has found.
    """

    status: Status
    solution: Solution | None = None
    solves: int = 0
    stage: int = 0
    failure: str | None = None
    warmth: Warmth | None = None
    measures: Floats | None = None
    seconds: float = 0.0
    basis: Basis | None = None
    parts: Sequence["Outcome"] = ()
