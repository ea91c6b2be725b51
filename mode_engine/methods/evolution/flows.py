"""The dives that repair wishes and complete their flows, each from the basis of the likest plan before it."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Flags, Floats
from ...solving.dive import Dive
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
    def __init__(self, design: Flags, scope: Scope, seeds: Sequence[Outcome]) -> None:
        self._design, self._scope = design, scope
        self._solved: deque[tuple[int, Floats, Basis]] = deque(maxlen=_BASES_KEPT)
        self.remember(seeds)

    def __len__(self) -> int:
        return len(self._solved)

    def dives(self, aims: Sequence[Aim], ranges: Floats) -> list[Subproblem]:
        return [
            Subproblem(aim.goals, self._scope, heuristic=Dive(aim.wish, basis, aim.cutoff, repaired=True))
            for aim, basis in zip(aims, self._bases_for(aims, ranges), strict=True)
        ]

    def remember(self, outcomes: Sequence[Outcome]) -> None:
        for outcome in outcomes:
            if (plan := outcome.solution) and outcome.warmth:
                self._solved.append((key_of(plan.x[self._design]), plan.point, outcome.warmth.basis))

    def _bases_for(self, aims: Sequence[Aim], ranges: Floats) -> list[Basis | None]:
        if not self._solved or not aims:
            return [None] * len(aims)
        designs, points, bases = zip(*self._solved, strict=True)
        # A list by objective: NumPy is slow along a short last axis.
        by_objective = zip(np.transpose(points), np.transpose([aim.target for aim in aims]), ranges, strict=True)
        offsets = [np.subtract.outer(reached, wanted) / span for reached, wanted, span in by_objective]
        is_other = np.array(designs)[:, None] != [key_of(aim.wish) for aim in aims]
        return [bases[at] for at in (np.ptp(offsets, axis=0) + _OTHER_DESIGN * is_other).argmin(axis=0)]


def nearest(target: Floats, ranges: Floats) -> Goal:
    """To the target, along the diagonal of the scaled objectives."""
    return Goal(_AUGMENTATION / ranges, Tchebycheff(1 / ranges, target))


def key_of(values: Floats) -> int:
    """A clash of two hashes costs a child or a worse start, and nothing else."""
    return hash(np.where(np.isnan(values), 0.5, values + 0.0).tobytes())
