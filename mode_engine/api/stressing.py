"""A stress test of plans from one or more studies, all in the world of one of them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis import stress as statistics
from ..analysis.draws import Held, named_uncertainty
from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.problem import Objective, Problem
from ..core.solution import Solution
from ..files.cases import installed_models
from ..files.results import objectives_json
from ..files.study.listing import chosen_or_knee, findings_of
from ..files.study.study import Study, add_analysis
from ..modeling.case import Case
from ..modeling.plan_view import PlanView
from ..modeling.uncertainty import Simulated, Uncertainty
from ..solving.run import Progress
from ..solving.subproblem import Scope
from .work import Work

_MOST_SAMPLES = 1_000_000
_RULES = {
    True: "Each plan keeps its quantities, and is violated if it runs out of room, parts or goods.",
    False: "Each plan keeps its design and its balance of the objectives, and its flows are solved again. "
    "It is violated if that design cannot serve a draw in full.",
}


@dataclass(frozen=True)
class Test:
    """`changed` applies the user's `changes` to the case that the draws come from."""

    sources: Sequence[str]
    plans: Sequence[int] = ()
    samples: int | None = None
    spread: float = 1.0
    uncertain: Mapping[str, float] | None = None
    changes: Sequence[str] = ()
    changed: Callable[[Case], Case] = lambda case: case


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    case: Case
    problem: Problem
    id: int
    plan: Solution
    is_knee: bool = False

    @property
    def is_deterministic(self) -> bool:
        return self.case.settings.get("variant") == "deterministic"


def stress(work: Work, test: Test, on_progress: Progress) -> dict[str, Any]:
    """Of the plans of studies, each of which also keeps the result."""
    _check(work, test)
    subjects = [subject for source in test.sources for subject in _subjects(source, test.plans)]
    document = stress_of(work, test, list({(each.name, each.id): each for each in subjects}.values()), on_progress)
    for path in dict.fromkeys(each.case.study for each in subjects):
        try:
            assert path
            add_analysis(path, document)
        except InputError as error:
            work.warn(f"the test is not kept for the report. {error}")
    return document | {"warnings": list(work.warnings)}


def stress_of(work: Work, test: Test, subjects: Sequence[Subject], on_progress: Progress) -> dict[str, Any]:
    lead = _lead(work, subjects)
    uncertainty = _uncertainty(work, test, test.changed(lead.case), lead.problem)
    simulated = isinstance(uncertainty, Simulated)
    plans = [PlanView(each.problem, each.plan.x) if simulated else _held(work, each) for each in subjects]
    run = work.run_on(lead.problem, on_progress=on_progress)
    samples = test.samples or statistics.usual_samples(uncertainty)
    measures = statistics.measures(run, uncertainty, plans, samples, work.request.seed)
    objectives = [each for each in lead.problem.objectives if getattr(uncertainty, "objective", each.name) == each.name]
    described = [_described(subject, objectives, own) for subject, own in zip(subjects, measures, strict=True)]
    plain = next((own for own, each in zip(described, subjects, strict=True) if each.is_deterministic), None)
    for own, subject in zip(described, subjects, strict=True):
        if plain and not subject.is_deterministic:
            own["price_of_robustness"] = {
                each.name: statistics.price_of_robustness(each, *(of["statistics"][each.name] for of in (own, plain)))
                for each in objectives
            }
    return work.summed_up(
        {
            "kind": "stress",
            "objectives": objectives_json(replace(lead.problem, objectives=tuple(objectives))),
            "samples": measures.shape[1],
            "seed": work.request.seed,
            "spread": test.spread,
            "uncertain": dict(test.uncertain or {}),
            "changes": list(test.changes),
            "drawn": uncertainty.drawn + f", as {lead.name} has them" * (len({each.name for each in subjects}) > 1),
            "rule": _RULES[simulated],
            "plans": described,
            "histograms": {each.name: statistics.histogram(measures[:, :, at]) for at, each in enumerate(objectives)},
        }
    )


def _check(work: Work, test: Test) -> None:
    request = work.request
    if not test.sources:
        raise InputError("a stress test needs a study. Name one or more.")
    request.expect_count("samples", test.samples, 1, _MOST_SAMPLES)
    request.expect("spread", test.spread, 0 <= test.spread < np.inf, "a factor of at least 0")
    for width in (test.uncertain or {}).values():
        request.expect("uncertain", width, 0 <= width <= 1, "a half-width from 0 to 1, such as 0.1 for 10%")


def _subjects(source: str, ids: Sequence[int]) -> list[Subject]:
    """`FILE:ID` names a plan of that study alone."""
    if not Path(source).exists() and (own := re.fullmatch(r"(.+):(\d+)", source)):
        source, ids = own[1], [int(own[2])]
    study = Study.read(Path(source))
    case, is_knee = study.case.case(Path(source), installed_models()), False
    if not ids:
        number, is_knee = chosen_or_knee(study)
        ids = [number]
    found = findings_of(study, ids)
    return [
        Subject(source, case, found.problem, *each, is_knee) for each in zip(found.ids, found.solutions, strict=True)
    ]


def _lead(work: Work, subjects: Sequence[Subject]) -> Subject:
    """The first that plans for uncertainty, since its settings say how much there is."""
    lead = next((each for each in subjects if not each.is_deterministic), subjects[0])
    for other in subjects:
        if _data(other) != _data(lead):
            raise InputError(
                f"{other.name} and {lead.name} differ in their model, objectives or tables, so the same draws cannot "
                "serve both. Test them apart."
            )
        work.warn(*other.case.warnings())
        differing = [
            name
            for name, value in lead.case.settings.items()
            if other.case.settings.get(name) != value and name not in ("variant", "formulation", "budget_level")
        ]
        if differing and (lead.is_deterministic or not other.is_deterministic):
            work.warn(f"the draws follow {lead.name}, from which {other.name} differs in {', '.join(differing)}.")
    return lead


def _data(subject: Subject) -> tuple[object, ...]:
    case, problem = subject.case, subject.problem
    tables = {name: table.columns for name, table in case.tables.items()}
    return case.model.name, [each.name for each in problem.objectives], tables or problem.names


def _uncertainty(work: Work, test: Test, case: Case, problem: Problem) -> Uncertainty:
    option, own = work.request.option("uncertain"), case.model.uncertainty
    if test.uncertain:
        if own and isinstance(own(case, 0.0), Simulated):
            raise InputError(f"{case.model.name} has settings for its uncertainty. Change those, in place of {option}.")
        return named_uncertainty(case, problem, {name: test.spread * width for name, width in test.uncertain.items()})
    if not own:
        kinds = "a setting or a column" if case.model.tables else "an objective, a row or a family of rows"
        raise InputError(
            f"{case.name} does not say which of its data are uncertain. Give {option} the name of {kinds}, and a "
            "half-width such as 0.1."
        )
    return own(case, test.spread)


def _held(work: Work, subject: Subject) -> Held:
    problem, x = subject.problem, subject.plan.x
    design = {column: float(x[column]) for column in np.flatnonzero(problem.design).tolist()}
    return statistics.held(work.run_on(problem, replace(Scope.whole(problem), fixed=design)), subject.plan)


def _described(subject: Subject, objectives: Sequence[Objective], measures: Floats) -> dict[str, Any]:
    planned = subject.problem.values(subject.plan.point)
    return {
        "study": subject.name,
        "id": subject.id,
        "knee": subject.is_knee,
        "variant": subject.case.settings.get("variant"),
        "violated": float(measures[:, -1].mean()),
        "without_flows": int(np.isnan(measures[:, 0]).sum()),
        "statistics": {
            each.name: statistics.statistics(each, planned[each.name], measures[:, at])
            for at, each in enumerate(objectives)
        },
        "price_of_robustness": None,
    }
