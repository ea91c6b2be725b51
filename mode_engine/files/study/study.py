"""A study as a whole: to read, and to work in under one scope."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.problem import Problem
from ...core.solution import Solution
from ...methods.front import Front
from ...methods.rltp import Search
from ...modeling.case import Case
from ...solving.subproblem import Scope
from .database import Database, packed, unpacked
from .packing import digest_of, pack_scope, unpack_scope
from .plans import Plans
from .searches import Searches
from .solves import Solves
from .stored_case import StoredCase, case_row


class Study:
    """All of it is read, and so checked, before anything is written.

    Plans after `last_listed` come from work that gave no result, since it was killed or is still under way.
    """

    def __init__(self, database: Database) -> None:
        self.database, contents = database, database.contents()
        with database.sound():
            self.case = StoredCase.of(*contents["cases"][0][2:])
            self.scopes = {id: unpack_scope(unpacked(blob)) for id, _, blob in contents["scopes"]}
            self.plans = Plans(database, self.case.problem, contents["plans"])
            self.results = [(scope, unpacked(blob)) for _, scope, blob in contents["results"]]
            self.searches = Searches(database, self.case.problem, self.plans, contents)
            self.last_listed = max([self.searches.last_listed, *(each["last_plan"] for _, each in self.results)])
            self.solve_rows = contents["solves"]
            if not {entry.scope for entry in self.plans.entries.values()} <= self.scopes.keys():
                raise LookupError("a plan has no scope")

    @classmethod
    def read(cls, path: Path) -> "Study":
        with closing(Database(path)) as database:
            return cls(database)


class ChangedCaseError(InputError):
    pass


class Workspace:
    """A study that is open for writing, under the user's limits and fixed variables, or else its last search's."""

    def __init__(self, path: Path, case: Case, problem: Problem, scope: Scope | None) -> None:
        def fill(connection: sqlite3.Connection) -> None:
            connection.execute("INSERT INTO cases (digest, details, arrays) VALUES (?, ?, ?)", case_row(case, problem))

        self._database = Database.for_writing(path, fill)
        try:
            self._study = study = Study(self._database)
            if digest_of(study.case.problem) != digest_of(problem):
                raise ChangedCaseError(
                    f"{path}: the case has changed since this study was made: {study.case.changes_in(case)}. "
                    f"Its plans are not mixed with new data. Name a new study, or give {path} as the case "
                    "to go on with the data as they were."
                )
            latest = study.searches.latest
            self.path, self.scope = path, scope or (study.scopes[latest.scope] if latest else Scope.whole(problem))
            described = pack_scope(self.scope)
            self._scope = next((id for id, each in study.scopes.items() if pack_scope(each) == described), 0)
            self._scope = self._scope or self._database.write(
                "INSERT INTO scopes VALUES (NULL, 1, ?)", packed(described)
            )
            with self._database.sound():
                self.memory = Solves(self._database, study.plans, study.solve_rows, self._scope)
            if self.failure:
                raise InputError(self.failure)
        except BaseException:
            self.close()
            raise

    @property
    def failure(self) -> str | None:
        return self._database.failure

    def close(self) -> None:
        self._database.close()

    def known_plans(self) -> list[Solution]:
        """Of any scope. Only those of this one keep what was proven of them."""
        entries = self._study.plans.entries.values()
        return [
            each.plan if each.scope == self._scope else Solution(each.plan.x, each.plan.point, proven=False, gap=None)
            for each in sorted(entries, key=lambda each: not each.plan.proven)
        ]

    def numbers(self, plans: Sequence[Solution]) -> dict[Solution, int]:
        with self._database.step():
            return self._study.plans.numbers(self._scope, plans)

    def result(self, request: Mapping[str, Any]) -> tuple[Front, list[str]] | None:
        """What this very request gave when it ran to its end, and its warnings."""
        for scope, details in reversed(self._study.results):
            if (scope, details["request"], details["stopped"]) == (self._scope, request, None):
                with self._database.sound():
                    plans = list(map(self._study.plans.resolve, details["plans"]))
                return Front(plans, details["coverage_gap"]), details["warnings"]
        return None

    def add_result(
        self, request: Mapping[str, Any], front: Front, stopped: str | None, warnings: Sequence[str]
    ) -> None:
        with self._database.step():
            self.numbers(front.solutions)
            details = {
                "request": request,
                "plans": [self._study.plans.refer(self._scope, plan) for plan in front.solutions],
                "coverage_gap": None if front.coverage_gap is None else float(front.coverage_gap),
                "stopped": stopped,
                "last_plan": max(self._study.plans.entries, default=0),
                "warnings": list(warnings),
            }
            self._database.write("INSERT INTO results VALUES (NULL, ?, ?)", self._scope, packed(details))

    def last_search(self) -> Search | None:
        """Where the study was left, if that was under this scope."""
        latest = self._study.searches.latest
        return latest.search if latest and latest.scope == self._scope else None

    def save_search(self, search: Search, chosen: Solution | None = None) -> None:
        self._study.searches.save(self._scope, search, chosen)
