"""A function for each command that solves. Each starts its own workers, and ends them before it returns."""

import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypedDict, Unpack

from ..core.errors import InputError
from ..files.restrictions import located, weight_vector
from ..files.rltp_script import read_script
from ..methods.players import UTILITY_ROUNDS, play_script, play_utility
from ..methods.rltp import Settings
from .catalogue import Location, Source, as_case
from .job import Job, Request
from .result import Result


class Options(TypedDict, total=False):
    """The options of the commands, under the same names."""

    require: str | Sequence[str]
    fix: str | Sequence[str] | Mapping[str, float]
    solver: Literal["auto", "highs", "cbc", "gurobi"]
    gap: float
    time_limit: float | None
    workers: int | None
    seed: int


class PythonJob(Job):
    def __init__(self, case: Source, options: Options) -> None:
        started = time.time()
        super().__init__(as_case(case), Request(**options), started)

    def _announce(self, warning: str) -> None:
        warnings.warn(warning, stacklevel=1)


def payoff(case: Source, **options: Unpack[Options]) -> Result:
    """One plan for each objective: that one first, then the others in declared order."""
    with PythonJob(case, options) as job:
        return Result(job.payoff(job.new_run(whole=True)))


def solve(case: Source, optimize: str, **options: Unpack[Options]) -> Result:
    """One efficient plan: the best for the named objective."""
    with PythonJob(case, options) as job:
        return Result(job.solve(job.new_run(whole=True), optimize))


def front(
    case: Source,
    method: Literal["augmecon", "exact", "weighted"] = "augmecon",
    *,
    points: int | None = None,
    tolerance: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """A Pareto front. `points` sets the grid of augmecon and weighted, and `tolerance` the coverage gap of exact."""
    with PythonJob(case, options) as job:
        return Result(job.front(job.new_run(whole=True), method, points, tolerance))


def rltp(
    case: Source,
    *,
    script: Location | None = None,
    utility: Mapping[str, float] | None = None,
    rounds: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """The preference search, played by a TOML script or by weights on the objectives. RLTP lets you play it."""
    if (script is None) == (utility is None):
        raise InputError("rltp needs one decision maker. Give either script=FILE or utility={NAME: WEIGHT, ...}.")
    if rounds is not None and rounds < 1:
        raise InputError(f"rounds cannot be {rounds}. Use a whole number of at least 1.")
    with PythonJob(case, options) as job:
        run, settings = job.new_run(whole=True), Settings(seed=job.request.seed)
        if script is not None:
            answers = read_script(Path(script), job.problem, settings)
            return Result(job.decided(run, play_script(run, replace(answers, rounds=answers.rounds[:rounds]))))
        with located("utility"):
            weights = weight_vector(job.problem, utility or {})
        return Result(job.decided(run, play_utility(run, settings, weights, rounds or UTILITY_ROUNDS)))
