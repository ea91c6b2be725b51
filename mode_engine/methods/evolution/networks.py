"""Breeds designs. The workers repair each one and complete its flows with a warm LP."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Flags, Floats
from ...core.designs import Designs
from ...core.solution import Solution
from ...solving.dive import Dive
from ...solving.run import Run
from ...solving.subproblem import Basis, Goal, Outcome, Scope, Subproblem, Tchebycheff
from .archive import Archive

_AUGMENTATION = 1e-5
# Later individuals of a generation start from the bases of earlier ones. Fixed, so that any pool gives the same plans.
_AT_ONCE = 25
_BASES_KEPT = 300
# In ranges of the objectives: a basis of another design is worth as much as one of the same that is this far off.
_OTHER_DESIGN = 0.2
_CROSSED = 0.3
_MUTATED = 0.6
_SWAPPED = 0.3
_FOLLOWERS_FREED = 0.15


@dataclass(frozen=True, eq=False)
class _Solved:
    design: int
    point: Floats
    basis: Basis


class Networks:
    """The genes are a wish (see core/designs.py). A pure LP has none, and evolves its targets alone."""

    generations = 30
    least_gain = 1e-3

    def __init__(self, run: Run, scope: Scope, seeds: list[Outcome]) -> None:
        self._run, self._scope, self._designs = run, scope, Designs(run.problem, scope.fixed)
        self.columns = self._designs.columns
        self._solved: deque[_Solved] = deque(maxlen=_BASES_KEPT)
        self._repairs: dict[int, Floats] = {}
        for outcome in seeds:
            self._remember(outcome)

    def founders(self, parents: Floats, generator: np.random.Generator) -> Floats:
        """Dives that decide everything, or all but a random part of a parent."""
        kept = generator.random(parents.shape) < np.maximum(generator.uniform(-0.5, 0.5, (len(parents), 1)), 0)
        return np.where(kept & self._designs.leads, parents, np.nan)

    def crossed(self, mothers: Floats, fathers: Floats, generator: np.random.Generator) -> Floats:
        """Leaders come from either parent, and a dive decides the followers on which they differ."""
        children, leads = mothers.copy(), self._designs.leads
        for child in np.flatnonzero(generator.random(len(mothers)) < _CROSSED):
            differs = mothers[child] != fathers[child]
            taken = differs & leads & (generator.random(len(leads)) < 0.5)
            wish = np.where(differs & ~leads, np.nan, np.where(taken, fathers[child], mothers[child]))
            children[child] = self._designs.loosened(wish, taken)
        return children

    def mutated(self, genes: Floats, generator: np.random.Generator) -> Floats:
        return np.array([self._mutant(wish, generator) for wish in genes]).reshape(genes.shape)

    def plans(self, genes: Floats, targets: Floats, archive: Archive, deadline: float) -> list[Solution]:
        plans = []
        for start in range(0, len(genes), _AT_ONCE):
            if not self._run.has_time(deadline):
                break
            wishes = [self._repairs.get(_key(wish), wish) for wish in genes[start : start + _AT_ONCE]]
            aims = zip(wishes, targets[start : start + _AT_ONCE], strict=True)
            outcomes = self._run.solve_all([self._completion(*aim, archive.ranges) for aim in aims], deadline)
            for wish, outcome in zip(wishes, outcomes, strict=True):
                self._remember(outcome)
                if plan := outcome.solution:
                    plans.append(plan)
                    if (np.abs(plan.x[self.columns] - wish) > 0).any():
                        self._repairs[_key(wish)] = plan.x[self.columns]
        return plans

    def _mutant(self, wish: Floats, generator: np.random.Generator) -> Floats:
        designs, draw = self._designs, generator.random()
        if draw < _FOLLOWERS_FREED:
            return np.where(designs.leads, wish, np.nan)
        if draw > _FOLLOWERS_FREED + _MUTATED:
            return wish
        # Leaders and followers change equally often, and so do those in use and those not, however few they are.
        candidates = designs.movable & ~np.isnan(wish)
        for kind in (designs.leads, wish > designs.lower):
            chosen = candidates & (kind == (generator.random() < 0.5))
            candidates = chosen if chosen.any() else candidates
        if not candidates.any():
            return wish
        changed = _one_of(candidates, generator)
        partners = designs.movable & designs.leads & ((wish > designs.lower) != (wish > designs.lower)[changed])
        if (changed & designs.leads).any() and (partners & ~np.isnan(wish)).any() and generator.random() < _SWAPPED:
            changed |= _one_of(partners & ~np.isnan(wish), generator)
        steps = np.where(wish >= designs.upper, -1, np.where(wish <= designs.lower, 1, generator.choice([-1, 1])))
        return designs.loosened(wish + steps * changed, changed)

    def _completion(self, wish: Floats, target: Floats, ranges: Floats) -> Subproblem:
        """The plan nearest the target, along the diagonal of the scaled objectives."""
        goal, basis = Goal(_AUGMENTATION / ranges, Tchebycheff(1 / ranges, target)), None
        if self._solved:
            offsets = (np.array([each.point for each in self._solved]) - target) / ranges
            others = np.array([each.design for each in self._solved]) != _key(wish)
            basis = self._solved[int((np.ptp(offsets, axis=1) + _OTHER_DESIGN * others).argmin())].basis
        return Subproblem((goal,), self._scope, heuristic=Dive(wish, basis, repaired=True))

    def _remember(self, outcome: Outcome) -> None:
        if (plan := outcome.solution) and outcome.warmth:
            self._solved.append(_Solved(_key(plan.x[self.columns]), plan.point, outcome.warmth.basis))


def _key(wish: Floats) -> int:
    """A clash of two hashes costs a worse start, and nothing else."""
    return hash(wish.tobytes())


def _one_of(candidates: Flags, generator: np.random.Generator) -> Flags:
    return np.asarray(np.arange(len(candidates)) == generator.choice(np.flatnonzero(candidates)))
