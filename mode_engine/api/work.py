"""The workers of a command or a function, the runs on them, and its warnings."""

import copy
import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, Self

from ..core.errors import located
from ..core.problem import Problem
from ..core.sharing import make_shareable
from ..files.results import FORMAT
from ..solving.local_pool import LocalPool
from ..solving.pool import Pool
from ..solving.run import Progress, Run
from ..solving.stoppable import Stopped
from ..solving.subproblem import Options, Scope
from .request import Request

_WORST_FIRST: tuple[Stopped, ...] = ("interrupted", "solver_failure", "time_limit")


class Work:
    """The workers run inside its `with` block. The time limit runs from `started`."""

    def __init__(self, request: Request, started: float, announce: Callable[[str], None]) -> None:
        make_shareable(self)
        self.request, self.started, self.announce = request, started, announce
        self.warnings: list[str] = []
        self.runs: list[Run] = []
        self._interrupted = False
        request.check()

    def __enter__(self) -> Self:
        with ExitStack() as self._open:
            # The workers start up while the model is built.
            self.pool = self._new_pool()
            self._open.callback(self.pool.close)
            self._prepare()
            self._open = self._open.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._open.close()

    def run_on(
        self, problem: Problem, scope: Scope | None = None, on_progress: Progress | None = None, whole: bool = True
    ) -> Run:
        """Within the time of the `whole` work, or else with the time limit to itself."""
        deadline = (self.started if whole else time.time()) + (self.request.time_limit or math.inf)
        run = Run(problem, self.pool, Options(self.request.solver, self.request.gap, deadline), scope, on_progress)
        self.runs.append(run)
        if self._interrupted:
            run.interrupt()
        return run

    def branch(self) -> Self:
        """On the same workers, with a time limit, an interruption and a count of solves of its own."""
        branch = copy.copy(self)
        branch.started, branch.runs, branch._interrupted = time.time(), [], False
        return branch

    def interrupt(self) -> None:
        """Ends every run, also those to come. Safe in a signal handler."""
        self._interrupted = True
        for run in self.runs:
            run.interrupt()

    def wind_down(self) -> None:
        """The same, but solves under way get a moment to end."""
        self._interrupted = True
        for run in self.runs:
            run.wind_down()

    @property
    def solves(self) -> int:
        return sum(run.solves for run in self.runs)

    @property
    def stopped(self) -> Stopped | None:
        reasons = {"interrupted" if self._interrupted else None, *(run.stopped for run in self.runs)}
        return next((reason for reason in _WORST_FIRST if reason in reasons), None)

    @property
    def failure(self) -> str | None:
        return next((run.failure for run in self.runs if run.failure), None)

    def warn(self, *warnings: str) -> None:
        for warning in warnings:
            if warning not in self.warnings:
                self.warnings.append(warning)
                self.announce(warning)

    def summed_up(self, document: dict[str, Any]) -> dict[str, Any]:
        stats = {"solves": self.solves, "seconds": round(time.time() - self.started, 3)}
        return {"format": FORMAT, **document, "stopped": self.stopped, "warnings": list(self.warnings), "stats": stats}

    def _new_pool(self) -> Pool:
        request = self.request
        if request.cluster is None:
            return LocalPool(request.workers)
        from ..solving.cluster_pool import ClusterPool

        if request.workers:
            self.warn(f"{request.option('workers')} has no effect on a cluster, all of whose workers are used.")
        with located(request.option("cluster")):
            return ClusterPool(request.cluster)

    def _prepare(self) -> None:
        """Once the workers are starting."""
