"""What the methods that trace a front return."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.dominance import nondominated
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
        return cls(sorted(nondominated(found, payoff.resolution), key=lambda plan: tuple(plan.point)), coverage_gap)
