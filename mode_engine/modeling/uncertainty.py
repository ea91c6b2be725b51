"""How a model's uncertain data are drawn, and what then becomes of a plan. `drawn` says so in words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Flags, Floats
from ..core.problem import Problem
from .plan_view import PlanView

# Of a model that has no setting for it: the relative half-width of demand and returns.
USUAL_WIDTH = 0.1
# A shortage or an overflow counts above so many units.
VIOLATION = 1e-4


@dataclass(frozen=True)
class Simulated:
    """By a rule of operation. For so many draws, `outcomes` gives one objective's values, and which are violated.

    What it draws may not depend on the plan.
    """

    drawn: str
    objective: str
    outcomes: Callable[[PlanView, np.random.Generator, int], tuple[Floats, Flags]]


@dataclass(frozen=True)
class Resolved:
    """The design is held, and the flows are solved again in the first of a draw's `problems` that has any.

    A design that has none in the first is violated.
    """

    drawn: str
    problems: Callable[[np.random.Generator], Sequence[Callable[[], Problem]]]


Uncertainty = Simulated | Resolved


def around(values: Floats, width: float, generator: np.random.Generator, count: int, most: float = np.inf) -> Floats:
    """So many even draws from a box, which is cut off at 0 and at `most`."""
    low, high = np.maximum(values * (1 - width), 0.0), np.minimum(values * (1 + width), most)
    return np.asarray(low + (high - low) * generator.random((count, *values.shape)))


def within(width: float) -> str:
    return f"within {width * 100:.3g}%"
