"""An evolution's dives, in the portions that suit its model. These never depend on the pool, and so no plan does."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from ...core.designs import designs_of
from ...core.problem import Problem
from ...solving.dive import Dive
from ...solving.drafts import is_large
from ...solving.errand import Errand, HasTime, Strand
from ...solving.subproblem import Goal, Outcome, Subproblem
from ..local_search import improving

# So that the workers can share them. Nonzeros are those of all the LPs of an errand.
_FEWEST_ERRANDS, _MOST_NONZEROS = 10, 30_000


@dataclass(frozen=True, eq=False)
class Search:
    """A local search from the plan of a `first` dive, on that dive's goal. All the `goals` then pick the flows."""

    first: Subproblem
    goals: tuple[Goal, ...]
    moves: int

    def __call__(self, problem: Problem, has_time: HasTime) -> Strand[list[Outcome]]:
        (start,) = yield [self.first]
        if not start.solution:
            return []
        designs = designs_of(problem, frozenset(self.first.scope.fixed))
        best = yield from improving(designs, self.first, start, self.moves, has_time)
        assert best.solution and best.warmth
        dive = Dive(best.solution.x[designs.columns], best.warmth.basis)
        (tied,) = yield [replace(self.first, goals=self.goals, heuristic=dive)]
        return [tied if tied.solution else best]


def searching(problem: Problem, search: Search, has_time: HasTime) -> Strand[list[Outcome]]:
    """On a large model its moves are worth sharing among the workers, and worth keeping if it is interrupted."""
    if is_large(problem):
        return (yield from search(problem, has_time))
    (outcome,) = yield [replace(search.first, heuristic=Errand(search))]
    return list(outcome.parts)


def diving(problem: Problem, dives: list[Subproblem]) -> Strand[list[Outcome]]:
    """An errand that is cancelled leaves no outcomes."""
    size = min(len(dives) // _FEWEST_ERRANDS, _MOST_NONZEROS // (problem.matrix.nnz + 1)) or 1
    portions = [dives[start : start + size] for start in range(0, len(dives), size)]
    outcomes = yield [replace(some[0], heuristic=Errand(partial(_each_of, some))) for some in portions]
    return list(chain.from_iterable(outcome.parts for outcome in outcomes))


def _each_of(dives: list[Subproblem], problem: Problem, has_time: HasTime) -> Strand[list[Outcome]]:
    return (yield dives)
