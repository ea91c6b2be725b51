"""What `check` tells about a sound case."""

from typing import Any

from ..core.problem import Problem
from ..modeling.case import Case
from .results import FORMAT, objectives_json


def summary_of(case: Case, problem: Problem) -> dict[str, Any]:
    tables = case.tables.values()
    indices = dict.fromkeys(index.name for table in tables for index in table.schema.index if not index.among)
    return {
        "format": FORMAT,
        "case": case.name,
        "model": case.model.name,
        "objectives": objectives_json(problem),
        "settings": dict(case.settings),
        "tables": {name: len(table.rows) for name, table in case.tables.items()},
        "labels": {index: case.labels(index) for index in indices},
        "remarks": list(case.remarks),
        "variables": len(problem.lower),
        "integers": int(problem.integer.sum()),
        "constraints": len(problem.row_lower),
    }
