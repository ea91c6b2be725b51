"""Breeds the designs of a Problem that has flows."""

from itertools import chain, cycle

import numpy as np

from ...core.arrays import Floats
from ...core.designs import Designs
from ...core.solution import Solution
from ...solving.dive import Dive
from ...solving.run import Run
from ...solving.subproblem import Outcome, Scope, Subproblem
from ..goals import lexicographic
from ..local_search import improving
from ..strands import Strand, side_by_side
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

# A wish and its target.
_Child = tuple[Floats, Floats]


class Networks:
    """The genes are a wish (see core/designs.py). A pure LP has none, and evolves its targets alone."""

    generations = 30
    least_gain = 1e-3

    def __init__(self, run: Run, scope: Scope, seeds: list[Outcome], generator: np.random.Generator) -> None:
        self._run, self._scope, self._generator = run, scope, generator
        self._flows = Flows(run.problem.design, scope, seeds)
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

    def plans(self, genes: Floats, targets: Floats, archive: Archive, deadline: float, moves: int) -> list[Solution]:
        """With moves, the designs at the edges of the front's gaps are also taken further into them."""
        refines = moves > 0 and self._designs.movable.any()
        aims = self._search_aims(archive) if refines else []
        children = [*zip(genes, targets, strict=True), *(self._fillers(archive) if refines else [])]
        searches = [self._searching(aim, archive.ranges, moves, deadline) for aim in aims]
        *searched, raised = side_by_side(self._run, [*searches, self._raising(children, archive, deadline)], deadline)
        self._flows.remember(ends := list(chain(*searched)))
        return [outcome.solution for outcome in raised + ends if outcome.solution]

    def _search_aims(self, archive: Archive) -> list[Aim]:
        """One end of the front, and a plan anywhere on it. An end that has had its search is shaken first."""
        objective, ranges = next(self._turns), archive.ranges
        end, plan = archive.ends()[objective], archive.plans[self._generator.integers(len(archive.plans))]
        design = end.x[self.columns]
        wish = self._shaken(design) if (objective, key_of(design)) in self._searched_ends else design
        self._searched_ends.add((objective, key_of(design)))
        return [
            Aim(wish, end.point, lexicographic(self._run.problem, objective)),
            Aim(plan.x[self.columns], plan.point, (nearest(plan.point - ranges, ranges),)),
        ]

    def _fillers(self, archive: Archive) -> list[_Child]:
        return [
            (edge.x[self.columns], edge.point + self._generator.random() / 2 * (other.point - edge.point))
            for edge, other in archive.gaps(_FILLERS, self._generator)
        ]

    def _raising(self, children: list[_Child], archive: Archive, deadline: float) -> Strand[list[Outcome]]:
        """A new design that adds to the archive is also tried along the rest of the front."""
        outcomes = yield from self._completing(children, archive, deadline)
        plans = [outcome.solution for outcome in outcomes if outcome.solution]
        gaining = {key_of(plan.x[self.columns]): plan for plan in plans if archive.lead_over(plan.point) > 0}
        new = [plan.x[self.columns] for key, plan in gaining.items() if key not in self._good_designs]
        self._good_designs.update(gaining)
        along = archive.spread(_TARGETS_OF_A_NEW_DESIGN) if new else []
        copies = [(design, plan.point) for design in new for plan in along]
        return outcomes + (yield from self._completing(copies, archive, deadline))

    def _completing(self, children: list[_Child], archive: Archive, deadline: float) -> Strand[list[Outcome]]:
        outcomes, ranges = [], archive.ranges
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
            completed = yield self._flows.dives(aims, ranges)
            self._flows.remember(completed)
            outcomes += completed
        return outcomes

    def _is_worth_trying(self, wish: Floats, scaled_target: Floats) -> bool:
        """A wish that has added nothing is not tried again for the same target."""
        attempt = key_of(wish), key_of(np.round((scaled_target - scaled_target.mean()) / _SAME_TARGET))
        worth = attempt[0] in self._good_designs or attempt not in self._tried
        self._tried.add(attempt)
        return worth

    def _searching(self, aim: Aim, ranges: Floats, moves: int, deadline: float) -> Strand[list[Outcome]]:
        """Only its first basis is from the children, whose later ones come as timing has it."""
        (start,) = yield self._flows.dives([Aim(aim.wish, aim.target, aim.goals[:1])], ranges)
        if not start.solution:
            return []
        subproblem = Subproblem(aim.goals[:1], self._scope)
        best = yield from improving(self._run, self._designs, subproblem, start, moves, deadline)
        assert best.solution and best.warmth
        dive = Dive(best.solution.x[self.columns], best.warmth.basis)
        (tied,) = yield [Subproblem(aim.goals, self._scope, heuristic=dive)]
        return [tied if tied.solution else best]

    def _shaken(self, design: Floats) -> Floats:
        """Closes two leaders, and lets a dive replace them."""
        in_use = self._designs.leads & self._designs.movable & (design > self._designs.lower)
        wish = np.where(in_use, design, np.nan)
        wish[self._generator.permutation(np.flatnonzero(in_use))[:2]] -= 1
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
            positions = candidates.nonzero()[0]
            changed[positions[generator.integers(len(positions))]] = True
        either_way = 2 * generator.integers(2) - 1
        steps = np.where(wish >= designs.upper, -1, np.where(wish <= designs.lower, 1, either_way))
        wish = designs.loosened(wish + steps * changed, changed)
        if generator.random() < _FREED:
            freed = ~designs.leads | (generator.random(len(wish)) < generator.uniform(-0.5, 1))
            wish[freed & ~changed] = np.nan
        return wish
