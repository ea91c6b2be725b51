"""What a study holds, as the findings that `show` prints."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.dominance import nondominated, resolution
from ...core.errors import InputError
from ...core.solution import Solution
from ...methods.players import Decision
from ..restrictions import spelt_scope
from ..results import Findings
from .plans import Entry
from .study import Study


def findings_of(study: Study, ids: Sequence[int] = ()) -> Findings:
    """The plans with these ids, or else all of them with the last search."""
    problem, entries = study.case.problem, _listed(study)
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
        if details["coverage_gap"] is not None and not spelt_scope(problem, study.scopes[scope]) and not ids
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
    )


def _listed(study: Study) -> dict[int, Entry]:
    """Those that were shown; and after them, from work that was cut off, those that no other beats."""
    entries = {entry.number or 0: entry for entry in study.plans.shown()}
    for scope in study.scopes:
        of_scope = {
            entry.plan: entry
            for entry in study.plans.entries.values()
            if entry.scope == scope and (entry.number or entry.id > study.last_listed)
        }
        shown_first: list[Solution] = sorted(of_scope, key=lambda plan: not of_scope[plan].number)
        if not all(entry.number for entry in of_scope.values()):
            for plan in nondominated(shown_first, resolution(study.case.problem, shown_first)):
                if not of_scope[plan].number:
                    entries[max(entries, default=0) + 1] = of_scope[plan]
    return entries
