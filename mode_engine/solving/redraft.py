"""Answers a subproblem's first goal at once, from designs that are known: with its design fixed, it is an LP."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..core.arrays import Floats
from ..core.problem import Problem
from ..core.solution import Solution
from .stage import Stage, fences_of
from .subproblem import Options, Outcome, Status, Subproblem

if TYPE_CHECKING:
    from .solver import Solver

_MOST_DESIGNS = 4
_DEAD_ENDS = 20


@dataclass(frozen=True, eq=False)
class Redraft:
    """If it `dives`, or if none of the `designs` has a plan, a dive looks for another."""

    designs: Sequence[Floats]
    dives: bool

    @classmethod
    def of(cls, problem: Problem, subproblem: Subproblem, known: Sequence[Solution]) -> "Redraft":
        """With the designs of the known plans that do best on its goal."""
        designs: dict[bytes, Floats] = {}
        for plan in sorted(known, key=lambda plan: subproblem.goals[0].value(plan.point)):
            if len(designs) < _MOST_DESIGNS:
                designs.setdefault((design := plan.x[problem.design]).tobytes(), design)
        return cls(list(designs.values()), dives=len(designs) < 3 or bool(problem.integer.all()))

    def __call__(self, solver: "Solver", subproblem: Subproblem, options: Options) -> Outcome:
        problem, scope = solver.problem, subproblem.scope
        stage = Stage(problem, subproblem.goals[0], fences_of(problem, scope), scope.fixed)
        lp = solver.relaxation(stage.program(options, None, 0.0), options.deadline, solver.draft_basis)
        best, is_design = None, problem.design[lp.whole]
        for design in [*self.designs, None]:
            lower, upper, cutoff = lp.lower.copy(), lp.upper.copy(), best.value if best else math.inf
            if design is not None:
                lower[is_design] = upper[is_design] = design
            elif best and not self.dives:
                break
            if node := lp.dive(lp.solve(lower, upper, cutoff), _DEAD_ENDS, cutoff):
                best, solver.draft_basis = node, lp.basis()
        if not best or (x := stage.checked(best.x)) is None:
            return Outcome(Status.UNKNOWN, solves=1)
        return Outcome(Status.FEASIBLE, Solution(x, problem.point(x), proven=False, gap=None), solves=1)
