"""What a solver is given, and what it claims in return."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..core.arrays import Flags, Floats, Ints
from .subproblem import Basis, Status

# The least time for a search that only finishes another's work, such as the flows of a design found at the deadline.
FINISHING_SECONDS = 0.5


class SolverError(Exception):
    """A solver has refused a model, or failed on it."""


@dataclass(frozen=True)
class Setting:
    """A `careful` HiGHS has the tightest tolerances and no presolve: slower, but wrong in other ways."""

    solver: str
    careful: bool = False


class Omitted(NamedTuple):
    columns: Ints
    values: Floats


class Window(NamedTuple):
    columns: Ints
    reach: int


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `costs` over the Problem and `rows`, each of them coefficients and an upper limit.

    Vectors have one entry more than the Problem has columns, for the Tchebycheff distance.
    Plans that are not below the `cutoff` need not be found. One that `wants_plan` has a deadline, and no start.
    A `brief` search of our own gives up after an amount of work that it sets itself.
    HiGHS begins an LP from the `basis`, and the tree its root if it has none nearer.
    With no basis, HiGHS makes one at the plan `origin`.
    One that `resumes` may go on in the model of a like program, which then decides its last digits.
    HiGHS and the tree can also tell their Prices, to one that `wants_prices`.
    The `omitted` columns are fixed too, and are not even loaded. Such a program has no relative gap.
    In a `window`, its columns stay within reach of the `origin`, and all other integers stay at it.
    The `noise` at a plan is how far from the bound it may be, and still count as proven.
    """

    costs: Floats
    rows: Sequence[tuple[Floats, float]]
    fixed: Mapping[int, float]
    seconds: float
    start: Floats | None = None
    absolute_gap: float = 0.0
    relative_gap: float = 0.0
    cutoff: float = math.inf
    wants_plan: bool = False
    brief: bool = False
    basis: Basis | None = None
    origin: Floats | None = None
    resumes: bool = False
    wants_prices: bool = False
    omitted: Omitted | None = None
    window: Window | None = None
    noise: Callable[[Floats], float] = field(default=lambda x: 0.0)


def unlike(x: Floats, binaries: Flags) -> tuple[Floats, float]:
    """A row of a Program, which every plan meets but those with the same binaries as x."""
    differing = np.where(binaries, 2 * x - 1, 0.0)
    return np.append(differing, 0.0), float(differing @ x) - 1


@dataclass(frozen=True, eq=False)
class Prices:
    """A plan near the optimum costs at least `bound`, plus its slack in each row of the Program with a positive price
    times that price.
    """

    bound: float
    of_rows: Floats


@dataclass(frozen=True, eq=False)
class Answer:
    """UNBOUNDED may also mean infeasible: HiGHS does not always tell them apart.

    The integers in `held` have those values in every plan that is near the optimum.
    An LP from HiGHS has a `basis`, and so has the tree: that of its best leaf.
    The Adapter adds the `value` of x, or the `solver` that has found none.
    """

    status: Status
    x: Floats | None = None
    bound: float = -math.inf
    failure: str | None = None
    held: Mapping[int, float] = field(default_factory=dict)
    basis: Basis | None = None
    value: float = math.inf
    prices: Prices | None = None
    solver: str | None = None

    @property
    def is_settled(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)


Ask = Callable[[Program], Answer]
