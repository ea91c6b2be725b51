"""What the methods that trace a front return."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.arrays import Floats
from ..core.dominance import nondominated, resolution
from ..core.problem import Problem
from ..core.solution import Solution
from .payoff import Payoff


@dataclass(frozen=True)
class Front:
    """Every feasible plan is matched by a listed one that is worse by at most `coverage_gap` of each range."""

    solutions: list[Solution]
    coverage_gap: float | None

    @classmethod
    def of(cls, found: Sequence[Solution], payoff: Payoff, coverage_gap: float | None = None) -> "Front":
        """Without twins and dominated plans, from the best in the first objective."""
        return cls(_in_order(found, payoff.resolution), coverage_gap)

    @classmethod
    def among(cls, problem: Problem, found: Sequence[Solution], coverage_gap: float | None = None) -> "Front":
        """The same, where there is no payoff table."""
        return cls(_in_order(found, resolution(problem, found)), coverage_gap)


def _in_order(found: Sequence[Solution], least: Floats) -> list[Solution]:
    return sorted(nondominated(found, least), key=lambda plan: tuple(plan.point))
