"""Has the workers repair wishes and complete their flows, each from the basis of the likest plan before it."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...solving.dive import Dive
from ...solving.run import Run
from ...solving.subproblem import Basis, Goal, Outcome, Scope, Subproblem, Tchebycheff

_AUGMENTATION = 1e-5
_BASES_KEPT = 300
# In ranges of the objectives: a basis of another design is worth as much as one of the same that is this far off.
_OTHER_DESIGN = 0.2


@dataclass(frozen=True, eq=False)
class Aim:
    """A wish, and the goals for it. Its plan is expected near the `target`."""

    wish: Floats
    target: Floats
    goals: tuple[Goal, ...]
    cutoff: float = np.inf


class Flows:
    def __init__(self, run: Run, scope: Scope, seeds: Sequence[Outcome]) -> None:
        self._run, self._scope = run, scope
        self._solved: deque[tuple[int, Floats, Basis]] = deque(maxlen=_BASES_KEPT)
        self._remember(seeds)

    def completed(self, aims: Sequence[Aim], ranges: Floats, deadline: float) -> list[Outcome]:
        dives = [Dive(aim.wish, self._basis_for(aim, ranges), aim.cutoff, repaired=True) for aim in aims]
        subproblems = [
            Subproblem(aim.goals, self._scope, heuristic=dive) for aim, dive in zip(aims, dives, strict=True)
        ]
        outcomes = self._run.solve_all(subproblems, deadline)
        self._remember(outcomes)
        return outcomes

    def _basis_for(self, aim: Aim, ranges: Floats) -> Basis | None:
        if not self._solved:
            return None
        designs, points, bases = zip(*self._solved, strict=True)
        distances = np.ptp((np.array(points) - aim.target) / ranges, axis=1)
        basis: Basis = bases[int((distances + _OTHER_DESIGN * (np.array(designs) != key_of(aim.wish))).argmin())]
        return basis

    def _remember(self, outcomes: Sequence[Outcome]) -> None:
        for outcome in outcomes:
            if (plan := outcome.solution) and outcome.warmth:
                self._solved.append((key_of(plan.x[self._run.problem.design]), plan.point, outcome.warmth.basis))


def nearest(target: Floats, ranges: Floats) -> Goal:
    """To the target, along the diagonal of the scaled objectives."""
    return Goal(_AUGMENTATION / ranges, Tchebycheff(1 / ranges, target))


def key_of(values: Floats) -> int:
    """A clash of two hashes costs a child or a worse start, and nothing else."""
    return hash(np.nan_to_num(values + 0.0, nan=0.5).tobytes())
