"""Breeds the designs of a Problem that has flows."""

from itertools import cycle

import numpy as np

from ...core.arrays import Floats
from ...core.designs import Designs
from ...core.solution import Solution
from ...solving.run import Run
from ...solving.subproblem import Outcome, Scope, Subproblem
from ..goals import lexicographic
from ..local_search import improved
from .archive import Archive
from .flows import Aim, Flows, key_of, nearest

# Later individuals of a generation start from the bases of earlier ones. Fixed, so that any pool gives the same plans.
_AT_ONCE = 25
_TARGETS_OF_A_NEW_DESIGN = 6
_FILLERS = 8
# Shares of the ranges: targets this near count as the same, and a child this far behind the archive is given up.
_SAME_TARGET = 0.05
_BEHIND = 0.005
# Chances. A freed child leaves its followers, and a random part of its leaders, to the dive.
_CROSSED, _MUTATED, _MUTATED_AGAIN, _FREED = 0.3, 0.7, 0.4, 0.3


class Networks:
    """The genes are a wish (see core/designs.py). A pure LP has none, and evolves its targets alone."""

    generations = 30
    least_gain = 1e-3

    def __init__(self, run: Run, scope: Scope, seeds: list[Outcome]) -> None:
        self._run, self._scope, self._flows = run, scope, Flows(run, scope, seeds)
        self._designs = Designs(run.problem, scope.fixed)
        self.columns = self._designs.columns
        self._turns = cycle(range(len(run.problem.objectives)))
        self._good_designs: set[int] = set()
        self._tried: set[tuple[int, int]] = set()
        self._searched_ends: set[tuple[int, int]] = set()

    def founders(self, parents: Floats, generator: np.random.Generator) -> Floats:
        """A dive alone opens too much where the LP is weak, so most of them have some leaders closed at random."""
        closed = generator.random(parents.shape) < generator.uniform(-0.2, 0.7, (len(parents), 1))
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
        """A new design that adds to the archive is also tried along the rest of the front."""
        plans = self._completed(list(zip(genes, targets, strict=True)), archive, deadline)
        gaining = {key_of(plan.x[self.columns]): plan for plan in plans if archive.lead_over(plan.point) > 0}
        new = [plan.x[self.columns] for key, plan in gaining.items() if key not in self._good_designs]
        self._good_designs.update(gaining)
        along = archive.spread(_TARGETS_OF_A_NEW_DESIGN) if new else []
        return plans + self._completed([(design, plan.point) for design in new for plan in along], archive, deadline)

    def refined(self, archive: Archive, moves: int, generator: np.random.Generator, deadline: float) -> list[Solution]:
        """From one end of the front, and from a plan anywhere on it. An end that has had its search is shaken first.

        The designs at the edges of the front's gaps are also taken further into them.
        """
        if not self._designs.movable.any():
            return []
        objective, ranges = next(self._turns), archive.ranges
        end, plan = archive.ends()[objective], archive.plans[generator.integers(len(archive.plans))]
        design = end.x[self.columns]
        wish = self._shaken(design, generator) if (objective, key_of(design)) in self._searched_ends else design
        self._searched_ends.add((objective, key_of(design)))
        aims = (
            Aim(wish, end.point, lexicographic(self._run.problem, objective)),
            Aim(plan.x[self.columns], plan.point, (nearest(plan.point - ranges, ranges),)),
        )
        searched = [found for aim in aims if (found := self._searched(aim, ranges, moves, deadline))]
        fillers = [
            (edge.x[self.columns], edge.point + generator.random() / 2 * (other.point - edge.point))
            for edge, other in archive.gaps(_FILLERS, generator)
        ]
        return searched + self._completed(fillers, archive, deadline)

    def _completed(self, children: list[tuple[Floats, Floats]], archive: Archive, deadline: float) -> list[Solution]:
        plans, ranges = [], archive.ranges
        for start in range(0, len(children), _AT_ONCE):
            if not self._run.has_time(deadline):
                break
            aims = []
            for wish, target in children[start : start + _AT_ONCE]:
                if self._is_worth_trying(wish, target / ranges):
                    # A dive that must come near the archive backtracks, and so finds better designs.
                    goal = nearest(target, ranges)
                    aims.append(
                        Aim(wish, target, (goal,), archive.least(goal) + _BEHIND if self._good_designs else np.inf)
                    )
            plans += [each.solution for each in self._flows.completed(aims, ranges, deadline) if each.solution]
        return plans

    def _is_worth_trying(self, wish: Floats, scaled_target: Floats) -> bool:
        """A wish that has added nothing is not tried again for the same target."""
        attempt = key_of(wish), key_of(np.round((scaled_target - scaled_target.mean()) / _SAME_TARGET))
        worth = attempt[0] in self._good_designs or attempt not in self._tried
        self._tried.add(attempt)
        return worth

    def _searched(self, aim: Aim, ranges: Floats, moves: int, deadline: float) -> Solution | None:
        (start,) = self._flows.completed([Aim(aim.wish, aim.target, aim.goals[:1])], ranges, deadline)
        if not start.solution:
            return None
        best = improved(self._run, Subproblem(aim.goals[:1], self._scope), start, moves, deadline).solution
        assert best
        return (
            self._flows.completed([Aim(best.x[self.columns], best.point, aim.goals)], ranges, deadline)[0].solution
            or best
        )

    def _shaken(self, design: Floats, generator: np.random.Generator) -> Floats:
        """Closes two leaders, and lets a dive replace them."""
        in_use = self._designs.leads & self._designs.movable & (design > self._designs.lower)
        wish = np.where(in_use, design, np.nan)
        wish[generator.permutation(np.flatnonzero(in_use))[:2]] -= 1
        return wish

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
