"""Breeds designs. The workers repair each one and complete its flows with a warm LP."""

from collections import deque
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from ...core.arrays import Floats
from ...core.designs import Designs
from ...core.solution import Solution
from ...solving.dive import Dive
from ...solving.run import Run
from ...solving.subproblem import Basis, Goal, Outcome, Scope, Subproblem, Tchebycheff
from ..goals import lexicographic
from ..local_search import improved
from .archive import Archive

_AUGMENTATION = 1e-5
# Later individuals of a generation start from the bases of earlier ones. Fixed, so that any pool gives the same plans.
_AT_ONCE = 25
_BASES_KEPT = 300
# In ranges of the objectives: a basis of another design is worth as much as one of the same that is this far off.
_OTHER_DESIGN = 0.2
_TRACED = 6
_NEAR = 0.05
_MARGIN = 0.005
_CROSSED = 0.3
_MUTATED, _MUTATED_AGAIN = 0.7, 0.4
# So often, a dive decides all followers and a random part of the leaders.
_FREED = 0.3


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
        self._traced: set[int] = set()
        self._tried: set[tuple[int, int]] = set()
        self._searched_ends: set[tuple[int, int]] = set()
        self._turns = cycle(range(len(run.problem.objectives)))
        for outcome in seeds:
            self._remember(outcome)

    def founders(self, parents: Floats, generator: np.random.Generator) -> Floats:
        """A dive alone opens too much where the LP is weak, so most of them have some leaders closed at random."""
        closed = generator.random(parents.shape) < np.maximum(generator.uniform(-0.2, 0.7, (len(parents), 1)), 0)
        return np.where(closed & self._designs.leads, self._designs.lower, np.nan)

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
        """A design that is new is also tried along the rest of the front."""
        plans = self._completed(list(zip(genes, targets, strict=True)), archive, deadline)
        aims = []
        for plan in plans:
            design = plan.x[self.columns]
            if _key(design) not in self._traced and archive.lead_over(plan.point) > 0:
                self._traced.add(_key(design))
                aims += [(design, other.point) for other in archive.spread(_TRACED)]
        return plans + self._completed(aims, archive, deadline)

    def _completed(self, aims: list[tuple[Floats, Floats]], archive: Archive, deadline: float) -> list[Solution]:
        plans = []
        for start in range(0, len(aims), _AT_ONCE):
            if not self._run.has_time(deadline):
                break
            novel = [aim for aim in aims[start : start + _AT_ONCE] if self._is_novel(*aim, archive.ranges)]
            outcomes = self._run.solve_all([self._completion(*aim, archive) for aim in novel], deadline)
            for outcome in outcomes:
                self._remember(outcome)
            plans += [outcome.solution for outcome in outcomes if outcome.solution]
        return plans

    def _is_novel(self, wish: Floats, target: Floats, ranges: Floats) -> bool:
        """A wish that has failed is not tried again near the same target."""
        scaled = target / ranges
        tried = (_key(wish), _key(np.round((scaled - scaled.mean()) / _NEAR) + 0.0))
        novel = tried[0] in self._traced or tried not in self._tried
        self._tried.add(tried)
        return novel

    def refined(self, archive: Archive, moves: int, generator: np.random.Generator, deadline: float) -> list[Solution]:
        """A local search from one end of the front, and one from a plan anywhere on it.

        An end that has had its search gets a shake first.
        """
        if not self._designs.movable.any():
            return []
        objective, ranges = next(self._turns), archive.ranges
        end, plan = archive.ends()[objective], archive.plans[generator.integers(len(archive.plans))]
        wish = end.x[self.columns]
        if (objective, _key(wish)) in self._searched_ends:
            wish = self._shaken(wish, generator)
        self._searched_ends.add((objective, _key(end.x[self.columns])))
        return [
            *self._searched(wish, end, lexicographic(self._run.problem, objective), ranges, moves, deadline),
            *self._searched(
                plan.x[self.columns], plan, (_nearest(plan.point - ranges, ranges),), ranges, moves, deadline
            ),
        ]

    def _shaken(self, design: Floats, generator: np.random.Generator) -> Floats:
        """Closes two leaders, and lets a dive replace them."""
        in_use = self._designs.leads & self._designs.movable & (design > self._designs.lower)
        wish, closed = np.where(in_use, design, np.nan), generator.permutation(np.flatnonzero(in_use))[:2]
        wish[closed] -= 1
        return wish

    def _searched(
        self, wish: Floats, plan: Solution, goals: tuple[Goal, ...], ranges: Floats, moves: int, deadline: float
    ) -> list[Solution]:
        def dived(wish: Floats, goals: tuple[Goal, ...]) -> Outcome:
            dive = Dive(wish, self._basis_for(wish, plan.point, ranges), repaired=True)
            (outcome,) = self._run.solve_all([Subproblem(goals, self._scope, heuristic=dive)], deadline)
            self._remember(outcome)
            return outcome

        if not (start := dived(wish, goals[:1])).solution:
            return []
        best = improved(self._run, Subproblem(goals[:1], self._scope), start, moves, deadline).solution
        assert best
        return [dived(best.x[self.columns], goals).solution or best]

    def _mutant(self, wish: Floats, generator: np.random.Generator) -> Floats:
        designs, changed = self._designs, np.zeros(len(wish), dtype=bool)
        while generator.random() < (_MUTATED_AGAIN if changed.any() else _MUTATED):
            # Leaders and followers change equally often, and so do those in use and those not, however few they are.
            candidates = designs.movable & ~np.isnan(wish) & ~changed
            for kind in (designs.leads, wish > designs.lower):
                chosen = candidates & (kind == (generator.random() < 0.5))
                candidates = chosen if chosen.any() else candidates
            if not candidates.any():
                break
            changed[generator.choice(np.flatnonzero(candidates))] = True
        steps = np.where(wish >= designs.upper, -1, np.where(wish <= designs.lower, 1, generator.choice([-1, 1])))
        wish = designs.loosened(wish + steps * changed, changed)
        if generator.random() < _FREED:
            freed = ~designs.leads | (generator.random(len(wish)) < generator.uniform(-0.5, 1))
            wish[freed & ~changed] = np.nan
        return wish

    def _completion(self, wish: Floats, target: Floats, archive: Archive) -> Subproblem:
        """A dive that must come near the archive's best backtracks, and so finds better designs."""
        goal = _nearest(target, archive.ranges)
        cutoff = archive.least(goal) + _MARGIN if self._traced else np.inf
        dive = Dive(wish, self._basis_for(wish, target, archive.ranges), cutoff, repaired=True)
        return Subproblem((goal,), self._scope, heuristic=dive)

    def _basis_for(self, wish: Floats, target: Floats, ranges: Floats) -> Basis | None:
        if not self._solved:
            return None
        offsets = (np.array([each.point for each in self._solved]) - target) / ranges
        others = np.array([each.design for each in self._solved]) != _key(wish)
        return self._solved[int((np.ptp(offsets, axis=1) + _OTHER_DESIGN * others).argmin())].basis

    def _remember(self, outcome: Outcome) -> None:
        if (plan := outcome.solution) and outcome.warmth:
            self._solved.append(_Solved(_key(plan.x[self.columns]), plan.point, outcome.warmth.basis))


def _nearest(target: Floats, ranges: Floats) -> Goal:
    """To the target, along the diagonal of the scaled objectives."""
    return Goal(_AUGMENTATION / ranges, Tchebycheff(1 / ranges, target))


def _key(wish: Floats) -> int:
    """A clash of two hashes costs a worse start, and nothing else."""
    return hash(wish.tobytes())
