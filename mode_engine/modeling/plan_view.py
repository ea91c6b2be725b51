"""A plan by the names of its variables, and what a model makes of it: a network, and outcomes by scenario."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.labels import Label
from ..core.problem import Problem

# By scenario, the value of each objective.
Outcomes = dict[str, dict[str, float]]


@dataclass(frozen=True, eq=False)
class PlanView:
    problem: Problem
    x: Floats

    def amounts(self, family: str) -> dict[Label, float]:
        """Those that are not 0. A family that this variant lacks has none."""
        found = next((each for each in self.problem.variables if each.name == family), None)
        if not found:
            return {}
        values = self.x[found.positions]
        return {found.labels[at]: float(values[at]) for at in np.flatnonzero(np.abs(values) > tolerances.ZERO)}

    def outcomes(self, probability: Mapping[str, float], without: Collection[str] = ()) -> Outcomes:
        """For objectives whose parts are means over the scenarios, which end the labels of the second stage."""
        names = [name for name, chance in probability.items() if chance]
        weights = np.zeros((len(names), len(self.x)))
        weights[:, self.problem.design] = 1
        for family in self.problem.variables:
            ends = np.array([label[-1] if label else "" for label in family.labels], dtype=object)
            for row, name in enumerate(names):
                own = family.positions[(ends == name) & ~self.problem.design[family.positions]]
                weights[row, own] = 1 / probability[name]
        return {
            name: {
                objective.name: sum(part.at(x) for title, part in objective.parts.items() if title not in without)
                for objective in self.problem.objectives
            }
            for name, x in zip(names, weights * self.x, strict=True)
        }


class Place(NamedTuple):
    echelon: str
    name: str


@dataclass(frozen=True)
class Flows:
    """What a plan moves between places, whose `echelons` are in the order of the chain. `unit` says in what terms."""

    echelons: Sequence[str]
    lanes: Mapping[tuple[Place, Place], float]
    unit: str

    @classmethod
    def of(cls, echelons: Sequence[str], moves: Iterable[tuple[Place, Place, float]], unit: str) -> "Flows":
        lanes: dict[tuple[Place, Place], float] = defaultdict(float)
        for origin, destination, amount in moves:
            lanes[origin, destination] += amount
        least = tolerances.DISTINCT * max(lanes.values(), default=0.0)
        return cls(echelons, {lane: amount for lane, amount in lanes.items() if amount > least}, unit)

    @property
    def has_returns(self) -> bool:
        return any(self.goes_back(*lane) for lane in self.lanes)

    def goes_back(self, origin: Place, destination: Place) -> bool:
        return self.echelons.index(destination.echelon) < self.echelons.index(origin.echelon)

    def places(self) -> dict[str, dict[Place, float]]:
        """Of each echelon that is used, with the larger of what each sends and receives."""
        totals: dict[Place, Floats] = defaultdict(lambda: np.zeros(2))
        for (origin, destination), amount in self.lanes.items():
            totals[origin] += amount, 0
            totals[destination] += 0, amount
        by_echelon = {
            echelon: {place: float(totals[place].max()) for place in sorted(totals) if place.echelon == echelon}
            for echelon in self.echelons
        }
        return {echelon: places for echelon, places in by_echelon.items() if places}

    def thinned(self, most: int) -> "Flows":
        """With the smaller places of a crowded echelon merged into one."""
        merged: dict[Place, Place] = {}
        for echelon, places in self.places().items():
            rest = sorted(places, key=places.__getitem__, reverse=True)[most - 1 :]
            merged |= dict.fromkeys(rest if len(rest) > 1 else (), Place(echelon, f"{len(rest)} others"))
        moves = ((merged.get(a, a), merged.get(b, b), amount) for (a, b), amount in self.lanes.items())
        return Flows.of(self.echelons, moves, self.unit)


def moves_of(plan: PlanView, family: str, start: str, end: str) -> list[tuple[Place, Place, float]]:
    """Of a family whose labels begin with a place of each of the two echelons."""
    return [(Place(start, key[0]), Place(end, key[1]), amount) for key, amount in plan.amounts(family).items()]
