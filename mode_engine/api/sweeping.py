"""A sweep: the same question asked of changed cases, as many at once as there are workers."""

import contextlib
import copy
import re
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from itertools import filterfalse
from typing import Any, Literal

from ..analysis.stretches import choices_of
from ..analysis.sweeps import Step, tornado, with_designs
from ..analysis.wording import site_names
from ..core.errors import InfeasibleError, InputError, ModeError, NoPlanError, UnboundedError, located
from ..core.problem import Problem
from ..files.restrictions import is_limit, parse_scope, spelt_scope
from ..files.results import Findings, as_json, objectives_json
from ..files.study.packing import digest_of
from ..methods.payoff import lexicographic_optima
from ..modeling.case import Case
from ..modeling.schema import parse_number
from ..solving.run import Progress
from .dispatch import front_by
from .job import Job
from .request import FRONT_OPTIONS, Method

_STATUSES = {InfeasibleError: "infeasible", UnboundedError: "unbounded", InputError: "invalid", NoPlanError: "unknown"}
_MOST_STEPS = 1000


@dataclass(frozen=True)
class Change:
    """`parameter` is one name, or several joined by +, which change together."""

    parameter: str
    by: Literal["value", "factor"]
    text: str

    def applied(self, case: Case, origin: str) -> Case:
        origin = f"{origin} {self.parameter}={self.text}"
        for name in re.split(r"\s*\+\s*(?![^\[]*\])", self.parameter):
            if self.by == "value":
                case = case.with_value(name, self.text, origin)
            else:
                with located(origin):
                    factor = parse_number(self.text)
                case = case.with_factor(name, factor, origin)
        return case

    def described(self) -> dict[str, Any]:
        value: float | str = self.text
        with contextlib.suppress(InputError):
            value = parse_number(self.text)
        return {"parameter": self.parameter, "by": self.by, "value": value}


def sweep(
    job: Job, changes: Sequence[Change], optimize: str | None, method: Method | None, on_progress: Progress
) -> dict[str, Any]:
    """With a `method`, of the whole front; otherwise of the best plan for one objective, by default the first."""
    request, problem = job.request, job.problem
    changes = list(dict.fromkeys(changes))
    if not 0 < len(changes) <= _MOST_STEPS:
        vary, scale = map(request.option, ("vary", "vary_scale"))
        raise InputError(
            f"a sweep has 1 to {_MOST_STEPS:,} steps, not {len(changes):,}. Give them with {vary} or {scale}."
        )
    if method and optimize:
        raise InputError(
            f"a front has no first objective. Leave out {request.option('optimize')}, or the front's options."
        )
    if method:
        job.warn(*request.check_method(method, FRONT_OPTIONS))
    else:
        with located(request.option("optimize")):
            optimize = problem.objectives[problem.objective_index(optimize or problem.objectives[0].name)].name
    origins = {"value": request.option("vary"), "factor": request.option("vary_scale")}
    # All before any solve, so that a mistyped value costs no time.
    cases = [change.applied(job.case, origins[change.by]) for change in changes]
    stepper = Stepper(job, optimize, method)
    with ThreadPoolExecutor(job.pool.size) as threads:
        futures = [threads.submit(stepper.base)]
        futures += [threads.submit(stepper.step, case) for case in cases]
        try:
            for done, future in enumerate(futures):
                on_progress(done, len(futures))
                future.result()
        except BaseException:
            job.interrupt()
            raise
    base, *steps = (future.result() for future in futures)
    steps = [change.described() | step for change, step in zip(changes, steps, strict=True)]
    document = job.summed_up(stepper.document(base, steps))
    job.keep(document)
    return document


class Stepper:
    """Its steps may be taken in several threads. One that has no plan says why, and raises nothing."""

    def __init__(self, job: Job, optimize: str | None, method: Method | None, fixes: Sequence[str] = ()) -> None:
        self._job, self._optimize, self._method = job, optimize, method
        self._restrictions = [*spelt_scope(job.problem, job.scope), *fixes]
        self._asked = {
            "optimize": optimize,
            "method": asdict(method) if method else None,
            "restrictions": self._restrictions,
            "gap": job.request.gap,
            "seed": job.request.seed,
        }
        self._objectives = {each["name"]: each for each in objectives_json(job.problem)}
        # A user's own model may not be safe to build twice at once.
        self._building = threading.Lock()

    def base(self) -> Step:
        job, run = self._job, self._job.new_run(whole=True)
        step = {"parameter": None, "by": None, "value": None}
        try:
            found = job.front(run, self._method) if self._method else job.solve(run, self._optimize or "")
        except ModeError as error:
            return step | _failed(error)
        return step | _solved(found)

    def step(self, case: Case) -> Step:
        try:
            step = self._answered(case)
        except ModeError as error:
            step = _failed(error)
        self._objectives |= {each["name"]: each for each in step["objectives"]}
        return step

    def document(self, base: Step, steps: Sequence[Step]) -> dict[str, Any]:
        objectives = list(self._objectives.values())
        with_designs(base, steps)
        chart = tornado(objectives, base, steps)
        return {
            "kind": "sweep",
            "objectives": objectives,
            **self._asked,
            "base": base,
            "steps": steps,
            "tornado": chart,
        }

    def _answered(self, case: Case) -> Step:
        job = self._job
        with self._building:
            if not job.run_on(job.problem).has_time():
                raise NoPlanError("it was not reached.")
            problem = case.problem()
        job.warn(*case.warnings())
        asked = {"kind": "step", "digest": digest_of(problem), **self._asked}
        if kept := job.kept_analysis(asked):
            return dict(copy.deepcopy(kept["step"]))
        step = _solved(self._found(case, problem))
        if not step["stopped"]:
            job.keep(asked | {"step": step})
        return step

    def _found(self, case: Case, problem: Problem) -> Findings:
        job, request = self._job, self._job.request
        fixes = filterfalse(is_limit, self._restrictions)
        run = job.run_on(problem, parse_scope(problem, filter(is_limit, self._restrictions), fixes, request.prefix))
        run.rule_of, run.shares_pool = partial(case.model.rule, case), True
        if self._method:
            front = front_by(run, self._method, request.seed)
            doubted = any(plan.doubt for plan in front.solutions)
            return Findings(problem, front.solutions, run.stopped, coverage_gap=None if doubted else front.coverage_gap)
        first = problem.objective_index(self._optimize or "")
        return Findings(problem, lexicographic_optima(run, [first]), run.stopped, firsts=[first])


def _solved(found: Findings) -> Step:
    problem, document = found.problem, as_json(found)
    for plan, described in zip(found.solutions, document["solutions"], strict=True):
        described["sites"] = site_names(problem, plan)
        described["choices"] = choices_of(problem, plan) if problem.design.any() else None
    kept = {key: document[key] for key in ("objectives", "solutions", "coverage_gap", "stopped")}
    return {"status": "solved", "message": None, **kept}


def _failed(error: ModeError) -> Step:
    status = next(word for kind, word in _STATUSES.items() if isinstance(error, kind))
    return {
        "status": status,
        "message": str(error),
        "objectives": [],
        "solutions": [],
        "coverage_gap": None,
        "stopped": None,
    }
