"""Breeds the designs of a Problem that has flows."""

from functools import partial
from itertools import cycle

import numpy as np

from ...core.arrays import Flags, Floats
from ...core.designs import designs_of
from ...core.solution import Solution
from ...solving.errand import Strand
from ...solving.run import Run
from ...solving.subproblem import Outcome, Scope
from ..goals import lexicographic
from ..strands import Strands
from .archive import Archive
from .errands import Search, diving, searching
from .flows import Aim, Flows, key_of, nearest

# Children go out as many at a time as there are bases to start from, so that the first ones leave some for the rest.
_FEWEST_AT_ONCE = 25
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

    def __init__(
        self, run: Run, scope: Scope, seeds: list[Outcome], generator: np.random.Generator, deadline: float
    ) -> None:
        self._run, self._generator, self._has_time = run, generator, partial(run.has_time, deadline)
        self._strands: Strands[list[Outcome]] = Strands(run, deadline)
        self._searches: list[Strand[list[Outcome]]] = []
        self._copies: list[_Child] = []
        self._flows = Flows(run.problem.design, scope, seeds)
        self._designs = designs_of(run.problem, frozenset(scope.fixed))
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
        crossed = generator.random(len(mothers)) < _CROSSED
        mothers, fathers = mothers[crossed], fathers[crossed]
        differs = mothers != fathers
        taken = differs & leads & (generator.random(mothers.shape) < 0.5)
        wishes = np.where(differs & ~leads, np.nan, np.where(taken, fathers, mothers))
        children[crossed] = self._designs.loosened(wishes, taken)
        return children

    def mutated(self, genes: Floats, generator: np.random.Generator) -> Floats:
        designs, changed, each = self._designs, self._picked(genes, generator), (len(genes), 1)
        either_way = generator.choice([-1, 1], each)
        steps = np.where(genes >= designs.upper, -1, np.where(genes <= designs.lower, 1, either_way))
        wishes = designs.loosened(genes + steps * changed, changed)
        freed = ~designs.leads | (generator.random(genes.shape) < generator.uniform(-0.5, 1, each))
        return np.where((generator.random(each) < _FREED) & freed & ~changed, np.nan, wishes)

    def plans(self, genes: Floats, targets: Floats, archive: Archive, moves: int) -> list[Solution]:
        """With moves, the designs at the edges of the front's gaps are also taken further into them.

        The local searches count for the next generation, so that the workers have them while that one is bred.
        """
        refines = moves > 0 and self._designs.movable.any()
        children = [*zip(genes, targets, strict=True), *(self._fillers(archive) if refines else [])]
        completing, due = self._strands.begin(self._completing([*self._copies, *children], archive)), self._searches
        aims = self._search_aims(archive) if refines else []
        self._searches = [self._strands.begin(self._searching(aim, archive.ranges, moves)) for aim in aims]
        plans = [outcome.solution for outcome in self._strands.awaited(completing) if outcome.solution]
        self._copies = self._along_the_front(plans, archive)
        self._flows.remember(ends := [outcome for search in due for outcome in self._strands.awaited(search)])
        return plans + [outcome.solution for outcome in ends if outcome.solution]

    def rest(self, archive: Archive) -> list[Solution]:
        return self.plans(np.empty(0), np.empty(0), archive, moves=0)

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

    def _along_the_front(self, plans: list[Solution], archive: Archive) -> list[_Child]:
        """Copies of the new designs that add to the archive."""
        gaining = {key_of(plan.x[self.columns]): plan for plan in plans if archive.lead_over(plan.point) > 0}
        new = [plan.x[self.columns] for key, plan in gaining.items() if key not in self._good_designs]
        self._good_designs.update(gaining)
        along = archive.spread(_TARGETS_OF_A_NEW_DESIGN) if new else []
        return [(design, plan.point) for design in new for plan in along]

    def _completing(self, children: list[_Child], archive: Archive) -> Strand[list[Outcome]]:
        outcomes, ranges = [], archive.ranges
        while children and self._has_time():
            aims, count = [], max(_FEWEST_AT_ONCE, len(self._flows))
            some, children = children[:count], children[count:]
            for wish, target in some:
                if self._is_worth_trying(wish, target / ranges):
                    # A dive that must come near the archive backtracks, and so finds better designs.
                    goal = nearest(target, ranges)
                    aims.append(
                        Aim(wish, target, (goal,), archive.least(goal) + _BEHIND if self._good_designs else np.inf)
                    )
            completed = yield from diving(self._run.problem, self._flows.dives(aims, ranges))
            self._flows.remember(completed)
            outcomes += completed
        return outcomes

    def _is_worth_trying(self, wish: Floats, scaled_target: Floats) -> bool:
        """A wish that has added nothing is not tried again for the same target."""
        attempt = key_of(wish), key_of(np.round((scaled_target - scaled_target.mean()) / _SAME_TARGET))
        worth = attempt[0] in self._good_designs or attempt not in self._tried
        self._tried.add(attempt)
        return worth

    def _searching(self, aim: Aim, ranges: Floats, moves: int) -> Strand[list[Outcome]]:
        (first,) = self._flows.dives([Aim(aim.wish, aim.target, aim.goals[:1])], ranges)
        return searching(self._run.problem, Search(first, aim.goals, moves), self._has_time)

    def _shaken(self, design: Floats) -> Floats:
        """Closes two leaders, and lets a dive replace them."""
        in_use = self._designs.leads & self._designs.movable & (design > self._designs.lower)
        wish = np.where(in_use, design, np.nan)
        wish[self._generator.permutation(np.flatnonzero(in_use))[:2]] -= 1
        return wish

    def _picked(self, genes: Floats, generator: np.random.Generator) -> Flags:
        """Leaders and followers change equally often, and so do those in use and those not, however few they are."""
        designs, picked = self._designs, np.zeros(genes.shape, dtype=bool)
        mutants = np.flatnonzero((generator.random(len(genes)) < _MUTATED) & designs.movable.any())
        while mutants.size:
            candidates = designs.movable & ~np.isnan(genes[mutants]) & ~picked[mutants]
            leads, in_use = generator.random((2, len(mutants), 1)) < 0.5
            fit = 4 * candidates + 2 * (designs.leads == leads) + ((genes[mutants] > designs.lower) == in_use)
            picked[mutants, (fit + generator.random(fit.shape)).argmax(axis=1)] |= candidates.any(axis=1)
            mutants = mutants[generator.random(len(mutants)) < _MUTATED_AGAIN]
        return picked
