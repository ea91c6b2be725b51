"""What the screen asks beside the search: a what-if, a stress test, and the report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mode_engine.analysis import wording
from mode_engine.analysis.blocks import Block, Cell, Document, Listing
from mode_engine.analysis.fronts import series_of, trade_off
from mode_engine.analysis.stress import stress_blocks
from mode_engine.api.request import Method
from mode_engine.api.stressing import Subject, Test, stress_of
from mode_engine.api.sweeping import Stepper
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.files.results import objectives_json
from mode_engine.modeling.case import Case
from mode_engine.modeling.schema import Number

from .tasks import Task

# Values of each limit, by the number of objectives; three for more.
_POINTS = {2: 8, 3: 4}


@dataclass(frozen=True)
class WhatIf:
    """`fixes` are as for --fix, and `case` has its parameter scaled."""

    words: str
    case: Case
    fixes: Sequence[str]


def parameters_of(case: Case) -> list[str]:
    """The names that can be scaled."""
    settings = [each.name for each in case.model.settings if isinstance(each, Number) and case.settings[each.name]]
    columns = [
        (table.name, each.name) for table in case.model.tables for each in table.fields if isinstance(each, Number)
    ]
    names = [*settings, *(name for _, name in columns)]
    return sorted([*settings, *(name if names.count(name) == 1 else f"{table}.{name}" for table, name in columns)])


def what_if(task: Task, question: WhatIf) -> Document:
    """The new front, as a step of a sweep."""
    method = Method("augmecon", _POINTS.get(len(task.job.problem.objectives), 3))
    return Stepper(task.job, None, method, question.fixes).step(question.case)


def what_if_blocks(problem: Problem, known: Sequence[Solution], step: Document, axes: tuple[int, int]) -> list[Block]:
    if not step["solutions"]:
        return [step["message"][:1].upper() + step["message"][1:]]
    objectives = objectives_json(problem)
    old, new = [{"values": problem.values(plan.point)} for plan in known], step["solutions"]
    rows: list[list[Cell]] = []
    for each in problem.objectives:
        best = min if each.sense == "min" else max
        was, now = (best((float(plan["values"][each.name]) for plan in plans), default=None) for plans in (old, new))
        rows.append([wording.heading(each), was, now, (now - was) / abs(was) if was and now is not None else None])
    series = [
        replace(series_of("as it is", objectives, old, *axes), faint=True),
        series_of("what if", objectives, new, *axes),
    ]
    plans = [
        [
            *(float(plan["values"][each.name]) for each in problem.objectives),
            "proven" if plan["proven"] else "unproven",
            wording.listing(plan["sites"]),
        ]
        for plan in new
    ]
    header = [*map(wording.heading, problem.objectives), "status", "opens"][: None if problem.sites else -1]
    return [
        *["It was stopped, so the new front is not whole."] * bool(step["stopped"]),
        trade_off("The new front over the old", objectives, series, *axes),
        Listing("best", "The best found", ["objective", "as it is", "what if", "change"], rows, ["change"]),
        Listing("plans", "The new plans", header, [row[: len(header)] for row in plans]),
    ]


def stress_test(task: Task, study: Path, number: int, plan: Solution) -> list[Block]:
    job = task.job
    document = stress_of(
        job, Test([study.name]), [Subject(study.name, job.case, job.problem, number, plan)], task.progressed
    )
    job.keep(document)
    return stress_blocks(document)
