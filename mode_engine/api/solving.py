"""A function for each command that solves. Each starts its own workers, and ends them before it returns."""

import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack

from ..core.errors import InputError, located
from ..files.restrictions import weight_vector
from ..files.rltp_script import read_script
from ..methods.players import UTILITY_ROUNDS, play_script, play_utility
from .catalogue import Location, Source, as_case
from .job import Job
from .request import Method, Request
from .result import Result


class Options(TypedDict, total=False):
    """The options of the commands, under the same names."""

    require: str | Sequence[str]
    fix: str | Sequence[str] | Mapping[str, float]
    solver: Literal["auto", "highs", "cbc", "gurobi"]
    gap: float
    time_limit: float | None
    workers: int | None
    cluster: str | None
    seed: int
    start: Result | Location | Sequence[Result | Location]
    study: Location | None


class PythonJob(Job):
    def __init__(self, case: Source, options: Options, resumes: bool = False) -> None:
        started = time.time()
        given = options.get("start", ())
        starts = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
        sources = [each._findings if isinstance(each, Result) else Path(each) for each in starts]
        study = options.get("study")
        keywords: dict[str, Any] = {**options, "start": sources, "study": Path(study) if study else None}
        super().__init__(as_case(case), Request(**keywords), started, announce, resumes)


def announce(warning: str) -> None:
    warnings.warn(warning, stacklevel=1)


def check(case: Source, **options: Unpack[Options]) -> dict[str, Any]:
    """A summary of a case that is sound and has plans. Otherwise it raises the error that says what is wrong."""
    with PythonJob(replace(as_case(case), study=None), options) as job:
        return job.check(job.new_run(whole=True))


def payoff(case: Source, **options: Unpack[Options]) -> Result:
    """One plan for each objective: that one first, then the others in declared order."""
    with PythonJob(case, options) as job:
        return Result(job.payoff(job.new_run(whole=True)))


def solve(case: Source, optimize: str, *, heuristic: str | None = None, **options: Unpack[Options]) -> Result:
    """One efficient plan: the best for the named objective. With a `heuristic`, a good one and its bound."""
    with PythonJob(case, options) as job:
        return Result(job.solve(job.new_run(whole=True), optimize, heuristic))


def front(
    case: Source,
    method: Literal["augmecon", "exact", "weighted", "nsga2"] = "augmecon",
    *,
    points: int | None = None,
    tolerance: float | None = None,
    population: int | None = None,
    generations: int | None = None,
    from_payoff: bool = False,
    polish: bool = False,
    **options: Unpack[Options],
) -> Result:
    """A Pareto front.

    `points` sets the grid of augmecon and weighted, and the most plans that nsga2 lists. `tolerance` is the
    coverage gap of exact. The other keywords are those of nsga2.
    """
    chosen = Method(method, points, tolerance, population, generations, from_payoff, polish)
    with PythonJob(case, options) as job:
        return Result(job.front(job.new_run(whole=True), chosen))


def rltp(
    case: Source,
    *,
    script: Location | None = None,
    utility: Mapping[str, float] | None = None,
    rounds: int | None = None,
    method: Literal["exact", "nsga2"] = "exact",
    population: int | None = None,
    generations: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """The preference search, played by a TOML script or by weights on the objectives. RLTP lets you play it."""
    if (script is None) == (utility is None):
        raise InputError("rltp needs one decision maker. Give either script=FILE or utility={NAME: WEIGHT, ...}.")
    if rounds is not None and rounds < 1:
        raise InputError(f"rounds cannot be {rounds}. Use a whole number of at least 1.")
    with PythonJob(case, options) as job:
        run, settings = (
            job.new_run(whole=True),
            job.search_settings(Method(method, None, None, population, generations)),
        )
        if script is not None:
            answers = read_script(Path(script), job.problem, settings)
            decision = play_script(run, replace(answers, rounds=answers.rounds[:rounds]), job.save_search)
        else:
            with located("utility"):
                weights = weight_vector([each.name for each in job.problem.objectives], utility or {})
            decision = play_utility(run, settings, weights, rounds or UTILITY_ROUNDS, job.save_search)
        job.save_search(decision.search, decision.chosen)
        return Result(job.decided(run, decision))
