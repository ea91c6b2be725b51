"""The plans of a study. One gets its number, which users know as its id, when it is first shown to them."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core import tolerances
from ...core.problem import Problem
from ...core.solution import Solution
from .database import Database, packed, unpacked
from .packing import pack_x, unpack_x

Reference = dict[str, Any]


@dataclass(eq=False)
class Entry:
    """`plan` is as it was shown: until then it is unproven, since an optimum of a subproblem need not be efficient."""

    id: int
    scope: int
    plan: Solution
    number: int | None = None


class Plans:
    def __init__(self, database: Database, problem: Problem, rows: Iterable[Sequence[Any]]) -> None:
        self._database, self._problem = database, problem
        self.entries: dict[int, Entry] = {}
        self._by_content: dict[tuple[int, bytes], Entry] = {}
        self._referred: dict[tuple[Any, ...], Solution] = {}
        self._passing: set[Entry] = set()
        for id, scope, blob, number, details in rows:
            x = unpack_x(blob)
            plan = _with_standing(Solution(x, problem.point(x), proven=False, gap=None), details and unpacked(details))
            self.entries[id] = self._by_content[_content(scope, plan)] = Entry(id, scope, plan, number)

    def refer(self, scope: int, plan: Solution) -> Reference:
        """Stores it, if it is new, and gives what `resolve` makes the same Solution of."""
        entry = self._entry(scope, plan)
        self._passing.discard(entry)
        return {"plan": entry.id, **_standing(plan)}

    def resolve(self, reference: Reference) -> Solution:
        key = tuple(reference.values())
        if key not in self._referred:
            self._referred[key] = _with_standing(self.entries[reference["plan"]].plan, reference)
        return self._referred[key]

    def replace_passing(self, scope: int, plans: Sequence[Solution]) -> None:
        """Stores plans that the next call may supersede, and drops those that this one does."""
        new = {_content(scope, plan) for plan in plans} - self._by_content.keys()
        entries = {self._entry(scope, plan) for plan in plans}
        for entry in self._passing - entries:
            self._database.write("DELETE FROM plans WHERE id = ?", entry.id)
            del self.entries[entry.id], self._by_content[_content(entry.scope, entry.plan)]
        self._passing = (self._passing & entries) | {self._by_content[key] for key in new}

    def numbers(self, scope: int, plans: Sequence[Solution]) -> dict[Solution, int]:
        """A plan that differs from a numbered one only by rounding noise has that one's number."""
        numbered = [entry for entry in self.entries.values() if entry.number]
        last = max((entry.number or 0 for entry in numbered), default=0)
        peers = [entry for entry in numbered if entry.scope == scope]
        points, numbers = np.array([entry.plan.point for entry in peers]), {}
        for plan in plans:
            entry = self._entry(scope, plan)
            self._passing.discard(entry)
            before = entry.number, entry.plan
            if not entry.number:
                near = np.flatnonzero(_is_close(points, plan.point).all(axis=1)) if peers else ()
                twin = next((peers[at] for at in near if _is_close(peers[at].plan.x, plan.x).all()), None)
                entry.number, last = (twin.number, last) if twin else (last + 1, last + 1)
            if not before[0] or _rank(plan) < _rank(entry.plan):
                entry.plan = plan
            if (entry.number, entry.plan) != before:
                values = entry.number, packed(_standing(entry.plan)), entry.id
                self._database.write("UPDATE plans SET number = ?, details = ? WHERE id = ?", *values)
            numbers[plan] = entry.number or 0
        return numbers

    def shown(self) -> list[Entry]:
        """One for each number, the best proven."""
        ranked = sorted((each for each in self.entries.values() if each.number), key=lambda each: _rank(each.plan))
        return [entry for _, entry in sorted({each.number: each for each in reversed(ranked)}.items())]

    def _entry(self, scope: int, plan: Solution) -> Entry:
        if (key := _content(scope, plan)) not in self._by_content:
            id = self._database.write("INSERT INTO plans (scope_id, x) VALUES (?, ?)", scope, pack_x(plan.x))
            # Once writing has failed, plans still get their numbers.
            id = id or max(self.entries, default=0) + 1
            self.entries[id] = self._by_content[key] = Entry(id, scope, _with_standing(plan, None))
        return self._by_content[key]


def _content(scope: int, plan: Solution) -> tuple[int, bytes]:
    return scope, hashlib.blake2b((plan.x + 0.0).tobytes(), digest_size=16).digest()


def _is_close(these: Any, those: Any) -> Any:
    return np.isclose(these, those, rtol=tolerances.ROUNDOFF, atol=tolerances.ZERO * np.abs(those).max())


def _rank(plan: Solution) -> tuple[bool, float]:
    return not plan.certain, math.inf if plan.gap is None else plan.gap


def _standing(plan: Solution) -> dict[str, Any]:
    gap, bound = None if plan.gap is None else float(plan.gap), float(plan.bound) if math.isfinite(plan.bound) else None
    return {"proven": bool(plan.proven), "gap": gap, "bound": bound, "doubt": plan.doubt}


def _with_standing(plan: Solution, standing: dict[str, Any] | None) -> Solution:
    if not standing:
        return Solution(plan.x, plan.point, proven=False, gap=None)
    bound = -math.inf if standing["bound"] is None else standing["bound"]
    return replace(plan, proven=standing["proven"], gap=standing["gap"], bound=bound, doubt=standing["doubt"])
