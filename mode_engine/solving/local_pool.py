"""A pool of solver processes on this machine."""

import contextlib
import heapq
import itertools
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import Self

from ..core.problem import Problem
from .processes import WorkerDiedError, how_many, new_process
from .subproblem import Options, Outcome, Status, Subproblem


@dataclass(eq=False)
class _Job:
    problem: Problem
    subproblem: Subproblem
    options: Options
    future: Future[Outcome] = field(default_factory=Future)
    cancelled: bool = False


class LocalPool:
    def __init__(self, workers: int | None = None) -> None:
        self.size: int = how_many(workers)
        self._changed = threading.Condition()
        self._waiting: list[tuple[int, int, _Job]] = []
        self._arrivals = itertools.count()
        self._closed = False
        self._processes = [new_process() for _ in range(self.size)]
        self._running: dict[int, _Job] = {}
        self._threads = [threading.Thread(target=self._serve, args=(slot,), daemon=True) for slot in range(self.size)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        job = _Job(problem, subproblem, options)
        with self._changed:
            if self._closed:
                job.future.set_result(Outcome(Status.UNKNOWN))
            else:
                heapq.heappush(self._waiting, (-priority, next(self._arrivals), job))
                self._changed.notify()
        return job.future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._changed:
            for slot, job in self._running.items():
                if job.future is future:
                    job.cancelled = True
                    self._processes[slot].kill()
            for entry in [entry for entry in self._waiting if entry[-1].future is future]:
                self._waiting.remove(entry)
                heapq.heapify(self._waiting)
                future.set_result(Outcome(Status.UNKNOWN))

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in [*(job for *_, job in self._waiting), *self._running.values()]:
                self.cancel(job.future)
            for process in self._processes:
                process.kill()
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            process.reap()

    def _serve(self, slot: int) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._has_work() or self._closed)
                if self._closed:
                    return
                job = self._running[slot] = heapq.heappop(self._waiting)[-1]
            try:
                job.future.set_result(self._solve(slot, job))
            except Exception as bug:
                job.future.set_exception(bug)
            with self._changed:
                del self._running[slot]
                self._changed.notify_all()

    def _has_work(self) -> bool:
        """A job of a priority below 0 leaves a worker free."""
        return bool(self._waiting) and (self._waiting[0][0] <= 0 or len(self._running) < max(self.size - 1, 1))

    def _solve(self, slot: int, job: _Job) -> Outcome:
        # A worker may have been killed from outside. If it dies again, the solver is the likely cause.
        tries = (
            job.options,
            *(replace(job.options, solver=each) for each in (job.options.first_solver, job.options.second_solver)),
        )
        for options in tries:
            with self._changed:
                if job.cancelled:
                    return Outcome(Status.UNKNOWN)
                if self._processes[slot].killed:
                    self._processes[slot].reap()
                    self._processes[slot] = new_process()
                process = self._processes[slot]
            with contextlib.suppress(WorkerDiedError):
                return process.solve(job.problem, job.subproblem, options)
        if job.cancelled:
            return Outcome(Status.UNKNOWN)
        return Outcome(Status.UNKNOWN, failure=f"a solver process died {len(tries)} times on the same subproblem")
