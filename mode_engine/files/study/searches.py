"""The preference searches of a study: a tree of rounds, and the log of the steps between them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...core.problem import Problem
from ...core.solution import Solution
from ...methods.evolution import Evolution
from ...methods.payoff import Payoff
from ...methods.rltp import Round, Search, Settings
from .database import Database, now, packed, unpacked
from .packing import pack_limits, unpack_limits
from .plans import Plans


@dataclass(frozen=True)
class Session:
    """A search as it stood at a step. The answer to its last round holds the marks."""

    search: Search
    chosen: Solution | None
    scope: int


class Searches:
    """`latest` is the last step that the study held when it was opened, and `decided` the last with a choice."""

    def __init__(self, database: Database, problem: Problem, plans: Plans, contents: dict[str, list[Any]]) -> None:
        self._database, self._plans, self._problem = database, plans, problem
        self._searches = {id: (scope, unpacked(blob)) for id, scope, blob in contents["searches"]}
        self._rounds = {id: (search, parent, blob) for id, search, parent, blob in contents["rounds"]}
        self._round_ids = {row: id for id, row in self._rounds.items()}
        self._search_ids: dict[Payoff, int] = {}
        steps = [(round_id, unpacked(blob)) for _, round_id, blob in contents["steps"]]
        self.last_listed: int = max((step["last_plan"] for _, step in steps), default=0)
        self.latest = self._session(*steps[-1]) if steps else None
        self.decided = next((self._session(*step) for step in reversed(steps) if step[1]["chosen"]), None)

    def save(self, scope: int, search: Search, chosen: Solution | None = None) -> None:
        """A round that is stored already, with the same answer, is not stored again."""
        write = self._database.write
        with self._database.step():
            self._plans.numbers(scope, search.seen)
            if search.payoff not in self._search_ids:
                details = {
                    "settings": _packed_settings(search.settings),
                    "payoff": self._refer(scope, search.payoff.rows),
                }
                statement = "INSERT INTO searches (scope_id, details) VALUES (?, ?)"
                self._search_ids[search.payoff] = write(statement, scope, packed(details))
            round_id = None
            for each in search.rounds:
                row = (self._search_ids[search.payoff], round_id, packed(self._described(scope, each)))
                if row not in self._round_ids:
                    self._round_ids[row] = write(
                        "INSERT INTO rounds (search_id, parent_id, details) VALUES (?, ?, ?)", *row
                    )
                round_id = self._round_ids[row]
            step = {
                "time": now(),
                "chosen": self._plans.refer(scope, chosen) if chosen else None,
                "last_plan": max(self._plans.entries),
            }
            write("INSERT INTO steps (round_id, details) VALUES (?, ?)", round_id, packed(step))

    def _refer(self, scope: int, plans: Iterable[Solution]) -> list[dict[str, Any]]:
        return [self._plans.refer(scope, plan) for plan in plans]

    def _resolve(self, references: Sequence[dict[str, Any]]) -> tuple[Solution, ...]:
        return tuple(map(self._plans.resolve, references))

    def _described(self, scope: int, round_: Round) -> dict[str, Any]:
        return {
            "weights": round_.weights.tolist(),
            "drawn": round_.drawn,
            "optima": [[plan and self._plans.refer(scope, plan), scalar] for plan, scalar in round_.optima],
            "limits": pack_limits(round_.limits),
            "found": self._refer(scope, round_.found),
            "shown": self._refer(scope, round_.shown),
            "preferred": self._refer(scope, round_.preferred),
            "typed": [[int(objective), float(cost)] for objective, cost in round_.typed.items()],
            "levels": pack_limits(round_.levels),
            **({} if round_.aim is None else {"aim": round_.aim.tolist()}),
            **({"aimed": self._plans.refer(scope, round_.aimed)} if round_.aimed else {}),
        }

    def _round(self, details: dict[str, Any]) -> Round:
        return Round(
            weights=np.array(details["weights"], dtype=float),
            drawn=details["drawn"],
            optima=tuple((plan and self._plans.resolve(plan), scalar) for plan, scalar in details["optima"]),
            limits=unpack_limits(details["limits"]),
            found=self._resolve(details["found"]),
            shown=self._resolve(details["shown"]),
            preferred=self._resolve(details["preferred"]),
            typed=dict(details["typed"]),
            levels=unpack_limits(details["levels"]),
            aim=np.array(details["aim"]) if "aim" in details else None,
            aimed=self._plans.resolve(details["aimed"]) if "aimed" in details else None,
        )

    def _session(self, round_id: int | None, step: dict[str, Any]) -> Session:
        rounds: list[Round] = []
        while round_id is not None and len(rounds) <= len(self._rounds):
            search_id, round_id, blob = self._rounds[round_id]
            rounds.insert(0, self._round(unpacked(blob)))
        scope, details = self._searches[search_id]
        payoff, settings = Payoff.of(self._problem, self._resolve(details["payoff"])), Settings(**details["settings"])
        self._search_ids[payoff] = search_id
        if evolution := details["settings"]["evolution"]:
            settings = replace(settings, evolution=Evolution(**evolution))
        chosen = self._plans.resolve(step["chosen"]) if step["chosen"] else None
        return Session(Search(payoff, settings, tuple(rounds)), chosen, scope)


def _packed_settings(settings: Settings) -> dict[str, Any]:
    """An evolution's share of the time belongs to the run that had it."""
    details: dict[str, Any] = asdict(settings)
    if settings.evolution:
        del details["evolution"]["seconds"]
    return details
