"""What every solving command and function does around its method: check the options, start the workers, sum up."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

from ..analysis.stretches import Stretch, stretches
from ..core.errors import InputError, suggest
from ..core.solution import Solution
from ..files.restrictions import located, parse_scope
from ..files.results import Findings
from ..files.starts import plans_in, starts_from
from ..methods.augmecon import augmecon
from ..methods.drafted import with_drafts
from ..methods.evolution import Evolution
from ..methods.evolution.nsga2 import nsga2
from ..methods.exact import exact
from ..methods.front import Front
from ..methods.heuristics import dive, models_own, relax_and_fix
from ..methods.payoff import lexicographic_optima, payoff_table
from ..methods.players import Decision
from ..methods.weighted import weighted
from ..modeling.case import Case
from ..solving.local_pool import LocalPool
from ..solving.mip_models import check_available
from ..solving.run import Run
from ..solving.subproblem import Options

_SOLVERS = ("auto", "highs", "cbc", "gurobi")
_GRID_METHODS = {"augmecon": augmecon, "weighted": weighted}
_GRID_POINTS = 10
_HEURISTICS = {"dive": dive, "relax-and-fix": relax_and_fix}
_POPULATIONS = (4, 10_000)
_MOST_WORKERS = 256


@dataclass(frozen=True, kw_only=True)
class Request:
    require: str | Sequence[str] = ()
    fix: str | Sequence[str] | Mapping[str, float] = ()
    solver: str = "auto"
    gap: float = 0.0
    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0
    start: Sequence[Findings | Path] = ()

    @property
    def requires(self) -> Sequence[str]:
        return [self.require] if isinstance(self.require, str) else self.require

    @property
    def fixes(self) -> Sequence[str]:
        if isinstance(self.fix, Mapping):
            return [f"{name}={value}" for name, value in self.fix.items()]
        return [self.fix] if isinstance(self.fix, str) else self.fix


@dataclass(frozen=True)
class Method:
    """A method's name and its own options. None, and False, mean that one was not given."""

    name: str
    points: int | None = None
    tolerance: float | None = None
    population: int | None = None
    generations: int | None = None
    from_payoff: bool = False
    polish: bool = False


_FRONT_OPTIONS = {
    "augmecon": ("points",),
    "weighted": ("points",),
    "exact": ("tolerance",),
    "nsga2": ("points", "population", "generations", "from_payoff", "polish"),
}
_SEARCH_OPTIONS = {"exact": (), "nsga2": ("population", "generations")}


class Job(ABC):
    """The workers live inside its `with` block. The time limit runs from `started`."""

    # What stands before an option's name in messages.
    PREFIX = ""

    def __init__(self, case: Case, request: Request, started: float) -> None:
        self.case, self.request, self._started = case, request, started
        self._runs: list[Run] = []
        self._check_request()

    def __enter__(self) -> Self:
        # The workers start up while the model is built.
        self._pool = LocalPool(self.request.workers)
        try:
            self._prepare()
        except BaseException:
            self._pool.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()

    def new_run(self, on_progress: Callable[[int, int], None] = lambda *_: None, whole: bool = False) -> Run:
        """The run of the `whole` job, or of one round, which has the time limit to itself."""
        deadline = (self._started if whole else time.time()) + (self.request.time_limit or math.inf)
        options = Options(self.request.solver, self.request.gap, deadline)
        self._runs.append(Run(self.problem, self._pool, options, self._scope, on_progress))
        self._runs[-1].known += self._starts
        return self._runs[-1]

    def payoff(self, run: Run) -> Findings:
        return replace(self._findings(run, payoff_table(run).rows), firsts=range(len(self.problem.objectives)))

    def solve(self, run: Run, optimize: str, heuristic: str | None = None) -> Findings:
        with located(self._option("optimize")):
            first = self.problem.objective_index(optimize)
        if heuristic is None:
            (plan,) = lexicographic_optima(run, [first])
        else:
            known = _HEURISTICS | {name: partial(models_own, own) for name, own in self.case.model.heuristics.items()}
            with located(self._option("heuristic")):
                if heuristic not in known:
                    raise InputError(
                        f"{self.case.model.name} has no heuristic '{heuristic}'. {suggest(heuristic, known)}"
                    )
                plan = known[heuristic](run, first, self.warn)
        return replace(self._findings(run, [plan]), firsts=[first])

    def front(self, run: Run, method: Method) -> Findings:
        self._check_method(method, _FRONT_OPTIONS)
        found = self._front(run, method)
        return self._findings(run, found.solutions, found.coverage_gap, stretches(self.problem, found.solutions))

    def evolution(self, method: Method) -> Evolution | None:
        """That of a preference search by this method."""
        self._check_method(method, _SEARCH_OPTIONS)
        return self._evolution(method) if method.name == "nsga2" else None

    def decided(self, run: Run | None, decision: Decision) -> Findings:
        return self._findings(run, decision.search.seen, decision=decision)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
            self._announce(warning)

    @abstractmethod
    def _announce(self, warning: str) -> None: ...

    def _front(self, run: Run, method: Method) -> Front:
        points = method.points or _GRID_POINTS
        if method.name == "exact":
            return with_drafts(run, partial(exact, run, method.tolerance), points)
        if method.name in _GRID_METHODS:
            return with_drafts(run, partial(_GRID_METHODS[method.name], run, points), points)
        if method.from_payoff:
            run.known += lexicographic_optima(run, range(len(self.problem.objectives)), run.deadline_after(0.5))
        return nsga2(run, self._evolution(method), method.points, method.polish)

    def _evolution(self, method: Method) -> Evolution:
        return Evolution(method.population or Evolution.population, method.generations, self.request.seed)

    def _prepare(self) -> None:
        self.problem = self.case.problem()
        self._scope = parse_scope(self.problem, self.request.requires, self.request.fixes, self.PREFIX)
        self.warnings: list[str] = []
        for warning in self.case.model.warnings(self.case):
            self.warn(warning)
        with located(self._option("start")):
            given = [plan for source in self.request.start for plan in plans_in(source)]
            self._starts = starts_from(self.problem, self._scope, given) if given else []
        if unfit := len(given) - len(self._starts):
            self.warn(f"{unfit} of the {len(given)} plans to start from break this case or its limits, and are unused.")

    def _findings(
        self,
        run: Run | None,
        plans: Sequence[Solution],
        coverage_gap: float | None = None,
        designs: Sequence[Stretch] = (),
        decision: Decision | None = None,
    ) -> Findings:
        if doubt := next((plan.doubt for plan in plans if plan.doubt), None):
            self.warn(f"some plans cannot be called proven. {doubt}")
            coverage_gap = None
        return Findings(
            self.problem,
            plans,
            stopped=run.stopped if run else None,
            failure=next((each.failure for each in self._runs if each.failure), None),
            warnings=tuple(self.warnings),
            solves=sum(each.solves for each in self._runs),
            seconds=time.time() - self._started,
            coverage_gap=coverage_gap,
            stretches=designs,
            decision=decision,
        )

    def _check_request(self) -> None:
        request, workers, limit = self.request, self.request.workers, self.request.time_limit
        self._expect("gap", request.gap, 0 <= request.gap < 1, "a share from 0 to below 1, such as 0.01 for 1%")
        self._expect("time_limit", limit, limit is None or limit > 0, "a number of seconds above 0")
        few_enough = workers is None or (_is_count(workers, 1) and workers <= _MOST_WORKERS)
        self._expect("workers", workers, few_enough, f"a whole number from 1 to {_MOST_WORKERS}")
        self._expect("seed", request.seed, _is_count(request.seed, 0), "a whole number of at least 0")
        self._expect("solver", request.solver, request.solver in _SOLVERS, f"one of {', '.join(_SOLVERS)}")
        with located(self._option("solver")):
            check_available(request.solver)

    def _check_method(self, method: Method, options: Mapping[str, Sequence[str]]) -> None:
        if method.name not in options:
            raise InputError(f"there is no method '{method.name}'. {suggest(method.name, options)}")
        points, tolerance, size, generations = method.points, method.tolerance, method.population, method.generations
        self._expect("points", points, points is None or _is_count(points, 2), "a whole number of at least 2")
        self._expect(
            "tolerance", tolerance, tolerance is None or 0 <= tolerance <= 1, "a share from 0 to 1, as in 0.01"
        )
        fits = size is None or (_is_count(size, _POPULATIONS[0]) and size <= _POPULATIONS[1])
        self._expect("population", size, fits, "a whole number from {} to {}".format(*_POPULATIONS))
        self._expect(
            "generations", generations, generations is None or _is_count(generations, 1), "a whole number of at least 1"
        )
        for option, value in vars(method).items():
            if option not in ("name", *options[method.name]) and value is not None and value is not False:
                self.warn(f"{self._option(option)} has no effect on the method {method.name}.")

    def _expect(self, option: str, value: object, holds: bool, valid: str) -> None:
        if not holds:
            spelt = f"{value:g}" if isinstance(value, float) else repr(value)
            raise InputError(f"{self._option(option)} cannot be {spelt}. Use {valid}.")

    def _option(self, name: str) -> str:
        return self.PREFIX + name.replace("_", "-") if self.PREFIX else name


def _is_count(value: object, least: int) -> bool:
    return hasattr(value, "__index__") and value.__index__() >= least
