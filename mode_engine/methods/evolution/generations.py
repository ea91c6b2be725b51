"""pymoo's NSGA-II, asked for children and told their plans. Its vectors hold the genes, and then the target."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from ...core.arrays import Floats
from ...core.dominance import points_of
from ...core.solution import Solution
from .archive import Archive
from .breeder import Breeder

# A target moves by a share of the ranges that lies between these powers of ten.
_TARGET_MOVES = (-2.0, -0.5)
# Plans whose scaled points agree to so many decimals would only crowd the population.
_DECIMALS = 7

# It would print this on standard output, into the JSON.
Config.warnings["not_compiled"] = False


class _Crossing(Crossover):  # type: ignore[misc]
    def __init__(self, breeder: Breeder) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=1.0)
        self._breeder = breeder

    def _do(self, problem: Problem, parents: Floats, *_: Any, random_state: np.random.Generator, **__: Any) -> Floats:
        (mothers, fathers), genes = parents, len(self._breeder.columns)
        children = self._breeder.crossed(mothers[:, :genes], fathers[:, :genes], random_state)
        # The target moves towards the father's as far as the genes do.
        shares = (children != mothers[:, :genes]).sum(axis=1) / (mothers != fathers)[:, :genes].sum(axis=1).clip(min=1)
        targets = mothers[:, genes:] + np.minimum(shares, 0.5)[:, None] * (fathers - mothers)[:, genes:]
        return np.hstack([children, targets])[None]


class _Mutating(Mutation):  # type: ignore[misc]
    def __init__(self, breeder: Breeder, archive: Archive) -> None:
        super().__init__()
        self._breeder, self._archive = breeder, archive

    def _do(self, problem: Problem, vectors: Floats, *_: Any, random_state: np.random.Generator, **__: Any) -> Floats:
        genes, targets = np.hsplit(vectors, [len(self._breeder.columns)])
        sizes = 10 ** random_state.uniform(*_TARGET_MOVES, (len(vectors), 1)) * self._archive.ranges
        return np.hstack([self._breeder.mutated(genes, random_state), random_state.normal(targets, sizes)])


class Generations:
    def __init__(self, breeder: Breeder, archive: Archive, first: Sequence[Solution], size: int, seed: int) -> None:
        self._columns, self._archive, objectives = breeder.columns, archive, len(first[0].point)
        self._algorithm = NSGA2(
            size, crossover=_Crossing(breeder), mutation=_Mutating(breeder, archive), eliminate_duplicates=False
        )
        shape = Problem(n_var=len(self._columns) + objectives, n_obj=objectives)
        self._algorithm.setup(shape, termination=NoTermination(), seed=seed)
        self.admit(first)

    def children(self) -> list[Floats]:
        """Their genes and their targets."""
        return np.hsplit(self._algorithm.ask().get("X"), [len(self._columns)])

    def admit(self, plans: Sequence[Solution]) -> None:
        if not plans:
            return
        points, present = points_of(plans), self._algorithm.pop
        every = np.vstack([present.get("F"), points]) if present is not None else points
        _, firsts = np.unique(np.round(every / self._archive.ranges, _DECIMALS), axis=0, return_index=True)
        new = np.sort(firsts) - (len(every) - len(points))
        if (new := new[new >= 0]).size:
            genes = np.array([plans[index].x[self._columns] for index in new])
            self._algorithm.tell(Population.new(X=np.hstack([genes, points[new]]), F=points[new]))
