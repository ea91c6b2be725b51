"""A study as a whole: to read, and to work in under one scope."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Any

from ...core.dominance import nondominated, resolution
from ...core.errors import InputError
from ...core.problem import Problem
from ...core.solution import Solution
from ...methods.front import Front
from ...methods.rltp import Search
from ...modeling.case import Case
from ...solving.subproblem import Scope
from ..restrictions import spelt_scope
from .database import Database, now, packed, unpacked
from .packing import digest_of, pack_scope, unpack_scope
from .plans import Entry, Plans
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
            self.analyses: list[dict[str, Any]] = [unpacked(blob) for _, blob in contents["analyses"]]
            self.solve_rows = contents["solves"]
            if not {entry.scope for entry in self.plans.entries.values()} <= self.scopes.keys():
                raise LookupError("a plan has no scope")

    @classmethod
    def read(cls, path: Path) -> "Study":
        with closing(Database(path)) as database:
            return cls(database)

    def restrictions(self, scope: int) -> list[str]:
        return spelt_scope(self.case.problem, self.scopes[scope])

    def listed(self) -> dict[int, Entry]:
        """By id, the plans that were shown; and after them, from work that was cut off, those that no other beats."""
        entries = {entry.number or 0: entry for entry in self.plans.shown()}
        for scope in self.scopes:
            of_scope = {
                entry.plan: entry
                for entry in self.plans.entries.values()
                if entry.scope == scope and (entry.number or entry.id > self.last_listed)
            }
            shown_first: list[Solution] = sorted(of_scope, key=lambda plan: not of_scope[plan].number)
            if not all(entry.number for entry in of_scope.values()):
                for plan in nondominated(shown_first, resolution(self.case.problem, shown_first)):
                    if not of_scope[plan].number:
                        entries[max(entries, default=0) + 1] = of_scope[plan]
        return entries

    def latest(self, kind: str) -> list[dict[str, Any]]:
        """Its sweeps or stress tests. Of those that were asked alike, only the last."""

        def question(each: Mapping[str, Any]) -> str:
            steps = [(step["parameter"], step["by"], step["value"]) for step in each.get("steps", ())]
            plans = [(plan["study"], plan["id"]) for plan in each.get("plans", ())]
            return repr([steps, plans, *map(each.get, ("optimize", "method", "restrictions", "drawn", "changes"))])

        return list({question(each): each for each in self.analyses if each["kind"] == kind}.values())

    def add_analysis(self, analysis: Mapping[str, Any]) -> None:
        with self.database.step():
            self.database.write("INSERT INTO analyses (details) VALUES (?)", packed({**analysis, "time": now()}))


def choice_of(plan: int, how: str, note: str = "") -> dict[str, Any]:
    """The analysis that records a decision."""
    return {"kind": "choice", "plan": plan, "how": how, "note": note}


def add_analysis(path: Path, analysis: Mapping[str, Any]) -> None:
    """To a study that exists. The ids that it lists become final, since the analysis may name them."""
    with closing(Database.for_writing(path, fill=lambda connection: None)) as database:
        study = Study(database)
        with database.step():
            unnumbered = [entry for entry in study.listed().values() if not entry.number]
            for scope, entries in groupby(unnumbered, lambda entry: entry.scope):
                study.plans.numbers(scope, [entry.plan for entry in entries])
            study.add_analysis(analysis)
        if database.failure:
            raise InputError(database.failure)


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

    @property
    def is_empty(self) -> bool:
        return not self._study.plans.entries

    def shown_plans(self) -> dict[Solution, int]:
        """Those of this scope that have an id."""
        return {each.plan: each.number or 0 for each in self._study.plans.shown() if each.scope == self._scope}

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
        self, request: Mapping[str, Any], front: Front, stopped: str | None, warnings: Sequence[str], solver: str
    ) -> None:
        with self._database.step():
            self.numbers(front.solutions)
            details = {
                "request": request,
                "plans": [self._study.plans.refer(self._scope, plan) for plan in front.solutions],
                "coverage_gap": None if front.coverage_gap is None else float(front.coverage_gap),
                "stopped": stopped,
                "solver": solver,
                "last_plan": max(self._study.plans.entries, default=0),
                "warnings": list(warnings),
            }
            self._database.write("INSERT INTO results VALUES (NULL, ?, ?)", self._scope, packed(details))

    def last_search(self) -> Search | None:
        """Where the study was left, if that was under this scope."""
        latest = self._study.searches.latest
        return latest.search if latest and latest.scope == self._scope else None

    def save_search(self, search: Search, chosen: Solution | None = None, note: str = "") -> None:
        with self._database.step():
            self._study.searches.save(self._scope, search, chosen)
            if chosen:
                rounds = f"{len(search.rounds)} round{'s' * (len(search.rounds) > 1)}"
                self.save_choice(chosen, f"after {rounds} of search", note)

    def save_choice(self, plan: Solution, how: str, note: str) -> None:
        with self._database.step():
            self.add_analysis(choice_of(self.numbers([plan])[plan], how, note))

    def add_analysis(self, analysis: Mapping[str, Any]) -> None:
        self._study.add_analysis(analysis)

    def analysis(self, asked: Mapping[str, object]) -> dict[str, Any] | None:
        """The last one with these entries that the study held when it was opened."""
        return next((each for each in reversed(self._study.analyses) if asked.items() <= each.items()), None)
