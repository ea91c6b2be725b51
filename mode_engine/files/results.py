"""A command's result as JSON and as CSV files. docs/commands.md describes both."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.labels import find_variable
from ..core.problem import Problem
from ..core.solution import Solution
from ..methods.players import Decision
from ..modeling.case import Case, Site
from ..solving.run import Stopped

FORMAT = 1
_CSV_FILES = ("front.csv", "plans.csv")
# Below this, a solver's value is zero.
_ZERO = 1e-9


class Sites:
    """Reads from a plan which of a case's sites it opens."""

    def __init__(self, case: Case, problem: Problem) -> None:
        self._columns = {site: find_variable(problem.variables, site.variable) for site in case.model.sites(case)}

    def open_in(self, plan: Solution) -> list[Site]:
        return [site for site, column in self._columns.items() if plan.x[column]]


@dataclass(frozen=True)
class Result:
    """A plan's id is its position in `solutions`, from 1."""

    problem: Problem
    sites: Sites
    solutions: Sequence[Solution]
    stopped: Stopped | None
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
                "open": [site.name for site in result.sites.open_in(plan)],
            }
            for number, plan in enumerate(result.solutions, start=1)
        ],
        "complete": result.coverage_gap == 0,
        "coverage_gap": result.coverage_gap,
        "stopped": result.stopped,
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
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Name another.") from None


def write_csv(result: Result, folder: Path) -> None:
    problem, plans = result.problem, list(enumerate(result.solutions, start=1))
    front, variables = (folder / name for name in _CSV_FILES)
    _write(
        front,
        ["id", *(objective.name for objective in problem.objectives), "proven", "gap"],
        ([number, *problem.values(plan.point).values(), str(plan.proven).lower(), plan.gap] for number, plan in plans),
    )
    members = [member for family in problem.variables for member in family.members()]
    _write(
        variables,
        ["id", "variable", "value"],
        (
            [number, name, float(plan.x[at])]
            for number, plan in plans
            for name, at in members
            if abs(plan.x[at]) > _ZERO
        ),
    )


def _write(path: Path, header: list[str], rows: Iterable[Sequence[object]]) -> None:
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(_as_text, header))
            writer.writerows(map(_as_text, row) for row in rows)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another folder.") from None


def _as_text(cell: object) -> object:
    """A spreadsheet would run text with one of these first characters as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
