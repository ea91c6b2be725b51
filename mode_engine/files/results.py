"""A command's result as JSON and as CSV files. docs/commands.md describes both."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.fronts import Points
from ..analysis.stretches import Stretch, choices_of
from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.packed import as_rows
from ..core.problem import Problem
from ..core.solution import Solution
from ..methods.players import Decision
from ..solving.stoppable import Stopped
from .csv_sheet import make_folder, write_csv, write_vectors

FORMAT = 1
PLANS_FILE = "plans.csv"
PLANS_HEADER = ["id", "variable", "value"]
CSV_FILES = ("front.csv", PLANS_FILE)

# Of plans times variables. More would not stay in the processor's cache.
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Findings:
    """A plan's id is its number in a study, or else its position in `solutions`, from 1.

    `firsts` holds for each plan the objective that was optimised first, and `restrictions` what it was found under.
    `choice` is the decision that a study has on record.
    """

    problem: Problem
    solutions: Sequence[Solution]
    stopped: Stopped | None = None
    failure: str | None = None
    warnings: Sequence[str] = ()
    solves: int = 0
    seconds: float = 0.0
    solver_seconds: float = 0.0
    coverage_gap: float | None = None
    stretches: Sequence[Stretch] = ()
    decision: Decision | None = None
    firsts: Sequence[int] = ()
    numbers: Mapping[Solution, int] | None = None
    restrictions: Mapping[Solution, Sequence[str]] = field(default_factory=dict)
    choice: Mapping[str, Any] | None = None

    @property
    def chosen(self) -> int | None:
        if self.choice:
            return int(self.choice["plan"])
        return self.id_of(self.decision.chosen) if self.decision and self.decision.chosen else None

    @property
    def ids(self) -> list[int]:
        return [self.numbers[plan] if self.numbers else at for at, plan in enumerate(self.solutions, start=1)]

    def bound_of(self, position: int) -> float | None:
        """No plan does better than this in the objective that came first."""
        plan = self.solutions[position]
        if not self.firsts or plan.doubt or not np.isfinite(plan.bound):
            return None
        return self.problem.objectives[self.firsts[position]].to_value(plan.bound)

    def id_of(self, plan: Solution) -> int:
        return (self.numbers or self._positions)[plan]

    @cached_property
    def _positions(self) -> dict[Solution, int]:
        """Of a plan that is listed twice, the first."""
        return {plan: at for at, plan in reversed(list(enumerate(self.solutions, start=1)))}

    def levels(self, costs: Floats) -> dict[str, float | None]:
        return {name: value if np.isfinite(value) else None for name, value in self.problem.values(costs).items()}


def objectives_json(problem: Problem) -> list[dict[str, str]]:
    return [{"name": each.name, "sense": each.sense, "unit": each.unit} for each in problem.objectives]


def points_in(name: str, findings: Findings) -> Points:
    solutions = [
        {"id": number, "values": findings.problem.values(plan.point), "proven": plan.certain}
        for number, plan in zip(findings.ids, findings.solutions, strict=True)
    ]
    return Points(name, objectives_json(findings.problem), solutions)


def as_json(findings: Findings) -> dict[str, Any]:
    problem = findings.problem
    listed = zip(findings.ids, findings.solutions, _accounts(problem, findings.solutions), strict=True)
    document = {
        "format": FORMAT,
        "objectives": objectives_json(problem),
        "solutions": [
            {
                "id": number,
                "values": problem.values(plan.point),
                "proven": plan.certain,
                "gap": plan.certain_gap,
                **({"bound": findings.bound_of(position)} if findings.firsts else {}),
                **({"restrictions": findings.restrictions[plan]} if findings.restrictions else {}),
                "open": [site.name for site in problem.open_sites(plan.x)] if problem.sites else [],
                **accounts,
            }
            for position, (number, plan, accounts) in enumerate(listed)
        ],
        "complete": findings.coverage_gap == 0,
        "coverage_gap": findings.coverage_gap,
        "stopped": findings.stopped,
        "warnings": list(findings.warnings),
        "stats": {
            "solves": findings.solves,
            "seconds": round(findings.seconds, 3),
            "solver_seconds": round(findings.solver_seconds, 3),
        },
    }
    if findings.choice:
        document |= {"chosen": findings.chosen, "note": findings.choice["note"]}
    if findings.stretches:
        document["stretches"] = [_stretch_json(findings, stretch) for stretch in findings.stretches]
    return document | _decision_json(findings, findings.decision) if findings.decision else document


def _accounts(problem: Problem, solutions: Sequence[Solution]) -> Iterator[dict[str, Any]]:
    """For each plan, the parts of each objective and the key figures."""
    if not problem.figures and not any(each.parts for each in problem.objectives):
        yield from ({"parts": {each.name: {} for each in problem.objectives}, "figures": {}} for _ in solutions)
        return
    at_once = _CELLS_AT_ONCE // len(problem.lower) + 1
    for first in range(0, len(solutions), at_once):
        plans = as_rows([plan.packed for plan in solutions[first : first + at_once]])
        parts = {
            each.name: {name: part.over(plans) for name, part in each.parts.items()} for each in problem.objectives
        }
        figures = {figure.name: figure.over(plans) for figure in problem.figures}
        for row in range(plans.shape[0]):
            yield {"parts": {name: _row(each, row) for name, each in parts.items()}, "figures": _row(figures, row)}


def _row(columns: Mapping[str, Sequence[float | None]], row: int) -> dict[str, float | None]:
    return {name: values[row] for name, values in columns.items()}


def _stretch_json(findings: Findings, stretch: Stretch) -> dict[str, Any]:
    return {
        "design": stretch.design,
        "solutions": [findings.id_of(plan) for plan in stretch.plans],
        "from": findings.problem.values(stretch.plans[0].point),
        "to": findings.problem.values(stretch.plans[-1].point),
        "choices": choices_of(findings.problem, stretch.plans[0]),
    }


def _decision_json(findings: Findings, decision: Decision) -> dict[str, Any]:
    seen = set(decision.search.seen)
    return {
        "chosen": findings.chosen,
        "ideal": findings.problem.values(decision.search.ideal),
        "exhausted": decision.exhausted,
        "rounds": [
            {
                "weights": each.weights.tolist(),
                "optima": [
                    {"id": findings.id_of(plan) if plan and plan in seen else None, "scalar": scalar}
                    for plan, scalar in each.optima
                ],
                "shown": [findings.id_of(plan) for plan in each.shown],
                "preferred": [findings.id_of(plan) for plan in each.preferred],
                "reservation_levels": findings.levels(each.levels),
            }
            for each in decision.search.rounds
        ],
    }


def prepare_folder(folder: Path, overwrite: bool, files: Sequence[str] = CSV_FILES) -> None:
    """Fails before the solving does, so that no result is lost to a folder that cannot take it."""
    for name in files:
        if (folder / name).exists() and not overwrite:
            raise InputError(f"{folder / name} exists. Name another folder, or add --overwrite to replace it.")
    make_folder(folder)


def write_tables(findings: Findings, folder: Path) -> None:
    problem, plans = findings.problem, list(zip(findings.ids, findings.solutions, strict=True))
    front, variables = (folder / name for name in CSV_FILES)
    write_csv(
        front,
        ["id", *(objective.name for objective in problem.objectives), "proven", "gap"],
        (
            [number, *problem.values(plan.point).values(), str(plan.certain).lower(), plan.certain_gap]
            for number, plan in plans
        ),
    )
    members = [member for family in problem.variables for member in family.members()]
    columns = np.array([at for _, at in members])
    vectors = ((number, plan.x[columns]) for number, plan in dict(plans).items())
    write_vectors(variables, PLANS_HEADER, [name for name, _ in members], vectors)
