"""Answers a subproblem by an LP dive: quickly, and with no proof."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..core import tolerances
from ..core.arrays import Flags, Floats
from ..core.solution import Solution, relative_gap
from .relaxation import Node, Relaxation
from .stage import Stage, fences_of
from .subproblem import Basis, Options, Outcome, Status, Subproblem, Warmth

if TYPE_CHECKING:
    from .highs import Load
    from .solver import Solver

# From a wish there are other wishes to try, so its dive gives up sooner.
_DEAD_ENDS = 200
_DEAD_ENDS_OF_A_WISH = 8
# A plan is of no use if it is so many times as far from the LP's bound as the start.
_FAR_WORSE = 10


@dataclass(frozen=True, eq=False)
class Dive:
    """The first goal picks the design, and the later ones only its flows.

    Without a `wish` (see core/designs.py), the plan comes with the LP's bound. A wish that has no plan with the
    first goal below `cutoff` fails, unless it is to be `repaired`: first by opening more, then by any change.
    """

    wish: Floats | None = None
    basis: Basis | None = None
    cutoff: float = math.inf
    repaired: bool = False

    def __call__(
        self, solver: "Solver", subproblem: Subproblem, options: Options, load: "Load | None" = None
    ) -> Outcome:
        """The first goal's LP may come from `load`."""
        if options.seconds_left() <= 0:
            return Outcome(Status.UNKNOWN)
        problem, (goal, *later) = solver.problem, subproblem.goals
        stage = Stage(problem, goal, fences_of(problem, subproblem.scope), subproblem.scope.fixed)
        lp = solver.relaxation(stage.program(options, None, 0.0), options.deadline, self.basis, load)
        root = at_root = node = None
        if self.wish is not None:
            node = self._follow(self.wish, lp, problem.design[lp.whole], stage.in_units(self.cutoff))
        elif root := lp.solve(lp.lower, lp.upper):
            at_root = lp.basis()
            node = _from_root(root, lp, stage, stage.checked_start(subproblem.start))

        def warmth_of(node: Node) -> Warmth:
            return Warmth(lp.basis(), stage.in_costs(1.0) * node.reduced[problem.design[lp.whole]], at_root)

        if not node or (x := stage.checked(node.x)) is None:
            return Outcome(Status.UNKNOWN, solves=1, warmth=warmth_of(root) if root else None)
        warmth = warmth_of(node)
        for following in [] if problem.integer.all() else later:
            stage, basis = Stage(problem, following, stage.holding(x), subproblem.scope.fixed), lp.basis()
            lp = solver.relaxation(stage.program(options, None, tolerances.LAST_DIGITS), options.deadline, basis)
            tied = lp.solve(node.lower, node.upper)
            if not tied or (better := stage.checked(tied.x)) is None:
                break
            x = better
        point = problem.point(x)
        bound = min(goal.value(problem.point(root.x)), goal.value(point)) if root else -math.inf
        plan = Solution(x, point, proven=False, gap=relative_gap(goal.value(point), bound), bound=bound)
        return Outcome(Status.FEASIBLE, plan, solves=1, warmth=warmth)

    def _follow(self, wish: Floats, lp: Relaxation, design: Flags, cutoff: float) -> Node | None:
        values = np.full(len(lp.whole), np.nan)
        values[design] = wish
        values = np.clip(values, lp.lower, lp.upper)
        lower, upper = np.fmax(lp.lower, values), np.fmin(lp.upper, values)
        for bounds in [(lower, upper), (lower, lp.upper), (lp.lower, lp.upper)][: 3 if self.repaired else 1]:
            if node := lp.dive(lp.solve(*bounds, cutoff), _DEAD_ENDS_OF_A_WISH, cutoff):
                return node
            if lp.met_cutoff:
                break
        return None


def _from_root(root: Node, lp: Relaxation, stage: Stage, start: Floats | None) -> Node | None:
    """With a start to fall back on, it gives up sooner, and finds the best flows for the start's integers."""
    if start is None:
        return lp.dive(root, _DEAD_ENDS)
    # HiGHS can take minutes to prove a dead end, long after its bound has passed the value of any useful plan.
    cutoff = root.value + _FAR_WORSE * (abs(stage.value(start) - root.value) + stage.noise(start))
    return lp.dive(root, _DEAD_ENDS, cutoff, brief=True) or lp.solve(start[lp.whole], start[lp.whole])
