"""What NSGA-II needs of a kind of Problem.

An individual is its genes and a target. The target is the trade-off gene: a point in objective space that steers
the repair, and that becomes the point of the plan which the repair gives.
"""

from typing import Protocol

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.solution import Solution
from .archive import Archive


class Breeder(Protocol):
    """`columns` are those that are genes. Arrays of genes and of targets have a row for each individual."""

    columns: Ints
    # How many generations an evolution has by default, and the least gain that shows it has not stalled.
    generations: int
    least_gain: float

    def founders(self, parents: Floats, generator: np.random.Generator) -> Floats:
        """As many individuals for the first generation, most of them unlike these."""

    def crossed(self, mothers: Floats, fathers: Floats, generator: np.random.Generator) -> Floats:
        """Children that take after their mothers."""

    def mutated(self, genes: Floats, generator: np.random.Generator) -> Floats: ...

    def plans(self, genes: Floats, targets: Floats, archive: Archive, moves: int) -> list[Solution]:
        """Checked plans: of the individuals that could be repaired, and from local searches of about so many moves."""

    def rest(self, archive: Archive) -> list[Solution]:
        """The plans of the work that `plans` has left under way."""
