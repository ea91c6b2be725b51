"""Results as pandas frames."""

import copy
from pathlib import Path
from typing import Any

import pandas as pd

from ..analysis.blocks import listings
from ..analysis.telling import blocks_of
from ..files.listings import write_listings
from ..files.results import Findings, as_json, prepare_folder, write_tables
from .catalogue import Location


class Result:
    """The plans that a method found, numbered from 1 or as in their study, and what is proven about them."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._ids = (
            pd.Index(findings.ids, name="id")
            if findings.numbers
            else pd.RangeIndex(1, len(findings.solutions) + 1, name="id")
        )

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each plan: its objective values, then `proven` and `gap`."""
        problem, plans = self._findings.problem, self._findings.solutions
        values = pd.DataFrame(
            [problem.values(plan.point) for plan in plans], self._ids, [each.name for each in problem.objectives]
        )
        proofs = pd.DataFrame([(plan.certain, plan.certain_gap) for plan in plans], self._ids, ["proven", "gap"])
        return pd.concat([values, proofs.astype({"gap": float})], axis="columns")

    @property
    def variables(self) -> pd.DataFrame:
        """A row for each plan, and a column for each variable."""
        names = self._findings.problem.names
        return pd.DataFrame([plan.x for plan in self._findings.solutions], self._ids, names)

    @property
    def complete(self) -> bool:
        return self._findings.coverage_gap == 0

    @property
    def coverage_gap(self) -> float | None:
        """Every feasible plan is matched by a listed one that is worse by at most this share of each range."""
        return self._findings.coverage_gap

    @property
    def bound(self) -> float | None:
        """Of `solve`: no plan does better than this in the objective that it optimised."""
        return self._findings.bound_of(0) if len(self._findings.firsts) == 1 else None

    @property
    def stopped(self) -> str | None:
        """Why the method ended early: "time_limit" or "solver_failure"."""
        return self._findings.stopped

    @property
    def chosen(self) -> int | None:
        """The id of the plan that a preference search ended on, or that a study has as its decision."""
        return self._findings.chosen

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return as_json(self._findings)

    def save(self, folder: Location, *, overwrite: bool = False) -> None:
        """Writes front.csv and plans.csv, as --out does."""
        prepare_folder(Path(folder), overwrite)
        write_tables(self._findings, Path(folder))

    def __repr__(self) -> str:
        return f"{self.frame!r}\n{self._standing()}"

    def _repr_html_(self) -> str:
        return f"{self.frame.to_html(notebook=True, max_rows=20)}<p>{self._standing()}</p>"

    def _standing(self) -> str:
        facts = {"complete": self.complete, "coverage_gap": self.coverage_gap, "stopped": self.stopped}
        facts |= {"chosen": self.chosen} if self._findings.decision or self.chosen else {}
        return ", ".join(f"{name}={value}" for name, value in facts.items())


class Analysis:
    """The result of a sweep, a stress test, a comparison or a ranking."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document, self._listings = document, listings(blocks_of(document))

    @property
    def frame(self) -> pd.DataFrame:
        """The first of its tables."""
        return next(iter(self.tables.values()))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By name, the tables that --out writes."""
        return {each.name: pd.DataFrame(each.rows, columns=each.plain_header) for each in self._listings}

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return copy.deepcopy(self._document)

    def save(self, folder: Location, *, overwrite: bool = False) -> None:
        """Writes each table as a CSV file, as --out does."""
        write_listings(self._listings, Path(folder), overwrite)

    def __repr__(self) -> str:
        return repr(self.frame)

    def _repr_html_(self) -> str:
        return self.frame.to_html(notebook=True, max_rows=20)
