"""What a study holds, as the findings that `show` prints."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis.choosing import knee_of
from ...core.errors import InputError
from ...methods.players import Decision
from ..restrictions import spelt_scope
from ..results import Findings, points_in
from .study import Study


def findings_of(study: Study, ids: Sequence[int] = ()) -> Findings:
    """The plans with these ids, or else all of them with the last search."""
    problem, entries = study.case.problem, study.listed()
    for missing in (each for each in ids if each not in entries):
        held = f"Its ids run from 1 to {max(entries)}." if entries else "It has no plans yet."
        raise InputError(f"{study.database.path} has no plan {missing}. {held}")
    numbers, restrictions = {}, {}
    for number in dict.fromkeys(ids or entries):
        plan, scope = entries[number].plan, study.scopes[entries[number].scope]
        # A plan that beat it would meet any limit that it meets, but not every floor or fixed value.
        plan = (
            replace(plan, proven=False, gap=None) if scope.fixed or np.isfinite(scope.floors).any() else replace(plan)
        )
        numbers[plan], restrictions[plan] = number, spelt_scope(problem, scope)
    plans, decision = list(numbers), None
    if not ids and (session := study.searches.decided or study.searches.latest):
        numbers |= study.plans.numbers(session.scope, session.search.seen)
        decision = Decision(session.search, session.chosen, exhausted=False)
    gaps = [
        details["coverage_gap"]
        for scope, details in study.results
        if details["coverage_gap"] is not None and not study.restrictions(scope) and not ids
    ]
    warnings = study.case.details["warnings"]
    return Findings(
        problem,
        plans,
        warnings=warnings,
        coverage_gap=min(gaps, default=None),
        decision=decision,
        numbers=numbers,
        restrictions=restrictions,
        choice=None if ids else next((each for each in reversed(study.analyses) if each["kind"] == "choice"), None),
    )


def chosen_or_knee(study: Study) -> tuple[int, bool]:
    """A plan's id, and whether it is the knee for want of a choice."""
    findings = findings_of(study)
    if findings.chosen:
        return findings.chosen, False
    return knee_of(points_in(str(study.database.path), findings).efficient())["id"], True
