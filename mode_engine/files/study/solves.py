"""The finished solves of a study, which no later run repeats."""

import json
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...core import tolerances
from ...core.solution import Solution
from ...solving.subproblem import Options, Outcome, Status, Subproblem
from .database import Database, packed, unpacked
from .packing import pack_scope, unpack_scope
from .plans import Plans

_SECONDS_BETWEEN_DRAFTS = 2.0


class _Alike:
    """Solves with the same goals and the same fixed variables."""

    def __init__(self, solves: Sequence[tuple[int, dict[str, Any]]], plans: Plans) -> None:
        scopes = [unpack_scope(details["scope"]) for _, details in solves]
        self._ids = [id for id, _ in solves]
        self._plans = [plans.resolve(details["plan"]) if details["plan"] else None for _, details in solves]
        self._limits, self._floors = (
            np.array([each.limits for each in scopes]),
            np.array([each.floors for each in scopes]),
        )
        self._gaps = np.array([details["gap"] if details["plan"] else 0.0 for _, details in solves])
        nowhere = np.full(self._limits.shape[1], np.nan)
        self._points = np.array([plan.point if plan else nowhere for plan in self._plans])

    def answer(self, subproblem: Subproblem, gap: float) -> tuple[int, Outcome] | None:
        """That of the same scope; or of a wider one that had no plan, or whose optimum lies in this one."""
        limits, floors = subproblem.scope.limits, subproblem.scope.floors
        same_limit, same_floor = (
            np.isclose(old, new, rtol=tolerances.LAST_DIGITS, atol=0)
            for old, new in ((self._limits, limits), (self._floors, floors))
        )
        wider = ((same_limit | (self._limits > limits)) & (same_floor | (self._floors < floors))).all(axis=1)
        wider &= self._gaps <= gap
        same = wider & (same_limit & same_floor).all(axis=1)
        inside = wider & ~((self._points > limits) | (self._points < floors)).any(axis=1)
        if not (fitting := same if same.any() else inside).any():
            return None
        plan = self._plans[at := int(fitting.argmax())]
        return self._ids[at], Outcome(Status.OPTIMAL if plan else Status.INFEASIBLE, plan)


class Solves:
    """The Memory of every run under one scope. It recalls what the study held when it was opened."""

    def __init__(self, database: Database, plans: Plans, rows: Iterable[Sequence[Any]], scope: int) -> None:
        self._database, self._plans, self._scope = database, plans, scope
        grouped = defaultdict(list)
        for id, _, blob in rows:
            details = unpacked(blob)
            grouped[_question(details)].append((id, details))
        self._alike = {question: _Alike(solves, plans) for question, solves in grouped.items()}
        self._drafted = 0.0

    def recall(self, subproblem: Subproblem, options: Options) -> tuple[int, Outcome] | None:
        alike = self._alike.get(_question(_described(subproblem)))
        return alike.answer(subproblem, options.gap) if alike else None

    def note(self, subproblem: Subproblem, options: Options, outcome: Outcome) -> None:
        with self._database.step():
            plan = self._plans.refer(self._scope, outcome.solution) if outcome.solution else None
            if outcome.status in (Status.OPTIMAL, Status.INFEASIBLE):
                details = _described(subproblem) | {"gap": float(options.gap), "plan": plan}
                self._database.write("INSERT INTO solves (case_id, details) VALUES (1, ?)", packed(details))

    def keep(self, plans: Sequence[Solution]) -> None:
        if time.time() - self._drafted >= _SECONDS_BETWEEN_DRAFTS:
            with self._database.step():
                self._plans.replace_passing(self._scope, plans)
            self._drafted = time.time()


def _described(subproblem: Subproblem) -> dict[str, Any]:
    goals = [
        [
            goal.weights.tolist(),
            *([term.slopes.tolist(), term.reference.tolist()] if (term := goal.tchebycheff) else []),
        ]
        for goal in subproblem.goals
    ]
    return {"goals": goals, "scope": pack_scope(subproblem.scope)}


def _question(details: dict[str, Any]) -> str:
    """Another processor sums in another order, so the last digits of a goal do not count."""
    goals = [[[f"{number:.10e}" for number in vector] for vector in goal] for goal in details["goals"]]
    return json.dumps([goals, details["scope"]["fixed"]])
