"""Reads the plans of a study or of a JSON result as bare values."""

import json
import math
from pathlib import Path
from typing import Any

from ..analysis.fronts import Points
from ..core.errors import InputError
from .results import Findings, points_in
from .study.database import is_study
from .study.listing import findings_of
from .study.study import Study
from .text import read_text

_MEND = "Name a study, or a file with what --json printed."


def read_points(source: Path | Points) -> Points:
    if isinstance(source, Points):
        return source
    if is_study(source):
        return points_in(str(source), findings_of(Study.read(source)))
    try:
        document = json.loads(read_text(source))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: this is not JSON ({error}). {_MEND}") from None
    objectives, solutions = (_entries(source, document, key) for key in ("objectives", "solutions"))
    names = [each.get("name") for each in objectives]
    sound = all(isinstance(each.get("name"), str) and each.get("sense") in ("min", "max") for each in objectives)
    if not sound or len(set(names)) < max(2, len(names)):
        raise InputError(f"{source}: it needs two or more objectives, each with its own name and a sense. {_MEND}")
    for number, plan in enumerate(solutions, start=1):
        values = plan["values"] if isinstance(plan.get("values"), dict) else {}
        for name in (name for name in names if not _is_number(values.get(name))):
            raise InputError(f"{source}, solution {number}: it has no number for {name}. {_MEND}")
        plan.setdefault("id", number)
    return Points(str(source), objectives, solutions)


def fronts_in(source: Path | Points) -> list[Points]:
    """Each front of a study that has several."""
    if isinstance(source, Points) or not is_study(source):
        return [read_points(source)]
    study, fronts = Study.read(source), {}
    for scope, result in study.results:
        if (request := result["request"])["command"] == "front":
            options = [f"{key} {request[key]}" for key in ("points", "tolerance", "seed") if request[key] is not None]
            name = ", ".join([request["name"], *options, *study.restrictions(scope)])
            plans = list(map(study.plans.resolve, result["plans"]))
            fronts[name] = points_in(name, Findings(study.case.problem, plans))
    return list(fronts.values()) if len(fronts) > 1 else [points_in(str(source), findings_of(study))]


def _entries(source: Path, document: object, key: str) -> list[dict[str, Any]]:
    entries = document.get(key) if isinstance(document, dict) else None
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise InputError(f"{source}: it has no list of {key}. {_MEND}")
    return entries


def _is_number(value: object) -> bool:
    return (
        isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300 and math.isfinite(value)
    )
