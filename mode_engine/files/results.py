"""A command's result as JSON and as CSV files. docs/commands.md describes both."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.problem import Problem
from ..core.solution import Solution
from ..methods.players import Decision
from ..solving.run import Stopped
from .csv_sheet import make_folder, write_csv

FORMAT = 1
_CSV_FILES = ("front.csv", "plans.csv")
# Below this, a solver's value is zero.
_ZERO = 1e-9


@dataclass(frozen=True)
class Result:
    """A plan's id is its position in `solutions`, from 1."""

    problem: Problem
    solutions: Sequence[Solution]
    stopped: Stopped | None
    warnings: Sequence[str]
    solves: int
    seconds: float
    coverage_gap: float | None = None
    decision: Decision | None = None

    def id_of(self, plan: Solution) -> int:
        return self.solutions.index(plan) + 1

    def levels(self, costs: Floats) -> dict[str, float | None]:
        return {name: value if np.isfinite(value) else None for name, value in self.problem.values(costs).items()}


def as_json(result: Result) -> dict[str, Any]:
    problem = result.problem
    document = {
        "format": FORMAT,
        "objectives": [{"name": each.name, "sense": each.sense, "unit": each.unit} for each in problem.objectives],
        "solutions": [
            {
                "id": number,
                "values": problem.values(plan.point),
                "proven": plan.proven,
                "gap": plan.gap,
                "open": [site.name for site in problem.open_sites(plan.x)],
                "parts": {
                    each.name: {name: part.at(plan.x) for name, part in each.parts.items()}
                    for each in problem.objectives
                },
                "figures": {figure.name: figure.at(plan.x) for figure in problem.figures},
            }
            for number, plan in enumerate(result.solutions, start=1)
        ],
        "complete": result.coverage_gap == 0,
        "coverage_gap": result.coverage_gap,
        "stopped": result.stopped,
        "warnings": list(result.warnings),
        "stats": {"solves": result.solves, "seconds": round(result.seconds, 3)},
    }
    return document | _decision_json(result, result.decision) if result.decision else document


def _decision_json(result: Result, decision: Decision) -> dict[str, Any]:
    return {
        "chosen": result.id_of(decision.chosen) if decision.chosen else None,
        "ideal": result.problem.values(decision.search.payoff.ideal),
        "exhausted": decision.exhausted,
        "rounds": [
            {
                "weights": each.weights.tolist(),
                "optima": [
                    {"id": result.id_of(plan) if plan and plan in result.solutions else None, "scalar": scalar}
                    for plan, scalar in each.optima
                ],
                "shown": [result.id_of(plan) for plan in each.shown],
                "preferred": [result.id_of(plan) for plan in each.preferred],
                "reservation_levels": result.levels(each.levels),
            }
            for each in decision.search.rounds
        ],
    }


def prepare_folder(folder: Path, overwrite: bool) -> None:
    """Fails before the solving does, so that no result is lost to a folder that cannot take it."""
    for name in _CSV_FILES:
        if (folder / name).exists() and not overwrite:
            raise InputError(f"{folder / name} exists. Name another folder, or add --overwrite to replace it.")
    make_folder(folder)


def write_tables(result: Result, folder: Path) -> None:
    problem, plans = result.problem, list(enumerate(result.solutions, start=1))
    front, variables = (folder / name for name in _CSV_FILES)
    write_csv(
        front,
        ["id", *(objective.name for objective in problem.objectives), "proven", "gap"],
        ([number, *problem.values(plan.point).values(), str(plan.proven).lower(), plan.gap] for number, plan in plans),
    )
    members = [member for family in problem.variables for member in family.members()]
    write_csv(
        variables,
        ["id", "variable", "value"],
        (
            [number, name, float(plan.x[at])]
            for number, plan in plans
            for name, at in members
            if abs(plan.x[at]) > _ZERO
        ),
    )
