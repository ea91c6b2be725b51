"""The finished solves of a study, which no later run repeats."""

import itertools
import json
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...core import tolerances
from ...core.arrays import Floats
from ...core.solution import Solution
from ...solving.memory import Recalled, Solve
from ...solving.subproblem import Options, Outcome, Scope, Status, Subproblem
from .database import Database, packed, unpacked
from .packing import pack_scope, unpack_scope
from .plans import Plans

_SECONDS_BETWEEN_DRAFTS = 2.0


class _Alike:
    """Solves with the same goals and the same fixed variables. Each has a column in `_sides` and in `_reached`."""

    def __init__(self, solves: Sequence[tuple[int, dict[str, Any]]], plans: Plans) -> None:
        self._sides = np.column_stack([_sides_of(unpack_scope(details["scope"])) for _, details in solves])
        self._gaps = np.array([details["gap"] if details["plan"] else 0.0 for _, details in solves])
        self._reached = np.full_like(self._sides, -np.inf)
        self._answers = []
        for at, (id, details) in enumerate(solves):
            if plan := plans.resolve(details["plan"]) if details["plan"] else None:
                self._reached[:, at] = *plan.point, *-plan.point
            batch = id - details["in_batch"] if "in_batch" in details else None
            self._answers.append(Recalled(id, batch, Outcome(Status.OPTIMAL if plan else Status.INFEASIBLE, plan)))

    def answer(self, subproblem: Subproblem, gap: float) -> Recalled | None:
        """That of the same scope; or of a wider one that had no plan, or whose optimum lies in this one."""
        sides = _sides_of(subproblem.scope)[:, None]
        blur = tolerances.LAST_DIGITS * np.sign(sides)
        wider = (self._sides >= sides * (1 - blur)).all(axis=0) & (self._gaps <= gap)
        fitting = wider & (self._sides <= sides * (1 + blur)).all(axis=0)
        if not fitting.any():
            fitting = wider & (self._reached <= sides).all(axis=0)
        return self._answers[fitting.argmax()] if fitting.any() else None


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

    def recall(self, subproblem: Subproblem, options: Options) -> Recalled | None:
        alike = self._alike and self._alike.get(_question(_described(subproblem)))
        return alike.answer(subproblem, options.gap) if alike else None

    def note(self, solves: Sequence[Solve], quick: bool) -> None:
        positions = itertools.count()
        with self._database.step():
            for subproblem, options, outcome in solves:
                plan = self._plans.refer(self._scope, outcome.solution) if outcome.solution else None
                if outcome.status in (Status.OPTIMAL, Status.INFEASIBLE):
                    details = _described(subproblem) | {"gap": float(options.gap), "plan": plan}
                    details |= {"in_batch": next(positions)} if quick else {}
                    self._database.write("INSERT INTO solves (case_id, details) VALUES (1, ?)", packed(details))

    def keep(self, plans: Sequence[Solution]) -> None:
        if time.time() - self._drafted >= _SECONDS_BETWEEN_DRAFTS:
            with self._database.step():
                self._plans.replace_passing(self._scope, plans)
            self._drafted = time.time()


def _sides_of(scope: Scope) -> Floats:
    """A floor is a limit with the sign turned."""
    return np.concatenate([scope.limits, -scope.floors])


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
