"""A function for each command that examines a case, a plan or a front."""

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Literal, Unpack

from ..analysis.fronts import Points
from ..files.report.writing import write_report
from . import judging, stressing, sweeping
from .catalogue import Location, Source, changed
from .request import Method, Request
from .result import Analysis, Result
from .solving import Options, PythonJob, announce
from .work import Work

Judged = Location | Result


def sweep(
    case: Source,
    *,
    vary: Mapping[str, Iterable[float | str | bool]] | None = None,
    vary_scale: Mapping[str, Iterable[float]] | None = None,
    optimize: str | None = None,
    method: Literal["augmecon", "exact", "weighted", "nsga2"] | None = None,
    points: int | None = None,
    tolerance: float | None = None,
    **options: Unpack[Options],
) -> Analysis:
    """The best plan for `optimize` at each value or factor of each name; with `method` or `points`, the front."""
    changes = [
        sweeping.Change(name, "value", str(each)) for name, values in (vary or {}).items() for each in _several(values)
    ]
    changes += [
        sweeping.Change(name, "factor", str(each))
        for name, values in (vary_scale or {}).items()
        for each in _several(values)
    ]
    with PythonJob(case, options) as job:
        return Analysis(
            sweeping.sweep(job, changes, optimize, Method.if_any(method, points, tolerance), lambda *_: None)
        )


def stress(
    *studies: Location,
    plan: int | Iterable[int] = (),
    samples: int | None = None,
    spread: float = 1.0,
    uncertain: Mapping[str, float] | None = None,
    set: Mapping[str, float | str | bool] | None = None,
    scale: Mapping[str, float] | None = None,
    seed: int = 0,
    solver: Literal["auto", "highs", "cbc", "gurobi"] = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> Analysis:
    """What becomes of the chosen plan of each study, or else its knee, in the same draws of the uncertain data."""
    changes = [
        f"--{option} {name}={value}"
        for option, by in (("set", set), ("scale", scale))
        for name, value in (by or {}).items()
    ]
    test = stressing.Test(
        [os.fspath(each) for each in studies],
        list(plan) if isinstance(plan, Iterable) else [plan],
        samples,
        spread,
        uncertain,
        changes,
        partial(changed, set=set, scale=scale),
    )
    with Work(
        Request(seed=seed, solver=solver, time_limit=time_limit, workers=workers, cluster=cluster),
        time.time(),
        announce,
    ) as work:
        return Analysis(stressing.stress(work, test, lambda *_: None))


def compare(
    *results: Judged,
    reference: Judged | None = None,
    ideal: Mapping[str, float] | None = None,
    nadir: Mapping[str, float] | None = None,
) -> Analysis:
    """The metrics of fronts: results, studies or JSON files. One study alone gives each front that it holds."""
    given = [_given(each, f"result {number}") for number, each in enumerate(results, start=1)]
    best = None if reference is None else _given(reference, "the reference")
    return Analysis(judging.compare(given, best, ideal or {}, nadir or {}))


def choose(
    result: Judged, weights: Mapping[str, float] | None = None, *, record: bool = False, note: str = ""
) -> Analysis:
    """Ranks the plans by weights on the range-scaled objectives. `record` makes the winner the study's decision."""
    return Analysis(judging.choose(_given(result, "the result"), weights or {}, record, note))


def report(study: Location, path: Location, *, plan: int | None = None, overwrite: bool = False) -> None:
    """Writes an .html or .xlsx file on that plan, or the chosen one, or else the knee."""
    if remark := write_report(Path(study), Path(path), plan, overwrite):
        announce(remark)


def _several(values: Iterable[object]) -> Sequence[object]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _given(source: Judged, name: str) -> judging.Given:
    if not isinstance(source, Result):
        return Path(source)
    document = source.to_dict()
    return Points(name, document["objectives"], document["solutions"])
