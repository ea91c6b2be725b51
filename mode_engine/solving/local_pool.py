"""Solver processes on this machine.

Each slot is a loky executor of its own: in a shared one, a running task cannot be cancelled, and one death
breaks them all. loky, unlike multiprocessing, needs no `__main__` guard in the caller's script.
"""

import contextlib
import heapq
import itertools
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from multiprocessing import resource_tracker
from typing import Self

from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

from ..core.problem import Problem
from . import worker
from .subproblem import Options, Outcome, Status, Subproblem

_MOST_DEFAULT_WORKERS = 8
_FEEDER_PATIENCE = 1.0
# One thread each: the parallelism is across workers.
_WORKER_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# Windows has no SIGKILL; there, any signal ends the process outright.
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


@dataclass(eq=False)
class _Job:
    problem: Problem
    subproblem: Subproblem
    options: Options
    future: Future[Outcome] = field(default_factory=Future)
    cancelled: bool = False


@contextlib.contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process started meanwhile inherits this, and so prints no traceback if Ctrl-C comes while it starts up."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting the tracker lifts the hold, so it goes first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Process:
    """A worker, and the Problem that it holds."""

    def __init__(self) -> None:
        self._executor = ProcessPoolExecutor(max_workers=1, env=_WORKER_ENVIRONMENT)
        with _ctrl_c_held():
            self._pid = self._executor.submit(worker.start, os.getpid())
        self._executor.submit(worker.warm_up)
        self._holds: str | None = None
        self.killed = False

    def solve(self, problem: Problem, subproblem: Subproblem, options: Options) -> Outcome:
        unsent = None if problem.fingerprint == self._holds else problem
        self._holds = None
        outcome: Outcome = self._executor.submit(
            worker.solve, problem.fingerprint, unsent, subproblem, options
        ).result()
        self._holds = problem.fingerprint
        return outcome

    def kill(self) -> None:
        def send(started: Future[int]) -> None:
            with contextlib.suppress(BrokenProcessPool, OSError):
                os.kill(started.result(), _KILL)

        if not self.killed:
            self.killed = True
            self._pid.add_done_callback(send)

    def reap(self) -> None:
        """Waits for a killed or dead worker to be gone."""
        calls = self._executor._call_queue
        self._executor.shutdown(wait=True)
        # loky leaves its feeder thread behind. That may be stuck sending a Problem, or be cut off at exit
        # while it frees the semaphores, which prints a warning of a leak.
        if calls and calls._thread:
            calls._reader.close()
            calls._thread.join(_FEEDER_PATIENCE)


class LocalPool:
    def __init__(self, workers: int | None = None) -> None:
        self.size: int = workers or min(cpu_count(), _MOST_DEFAULT_WORKERS)
        self._changed = threading.Condition()
        self._waiting: list[tuple[int, int, _Job]] = []
        self._arrivals = itertools.count()
        self._closed = False
        self._processes = [_Process() for _ in range(self.size)]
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
        tries = (job.options, job.options, replace(job.options, solver=job.options.second_solver))
        for options in tries:
            with self._changed:
                if job.cancelled:
                    return Outcome(Status.UNKNOWN)
                if self._processes[slot].killed:
                    self._processes[slot].reap()
                    self._processes[slot] = _Process()
                process = self._processes[slot]
            try:
                return process.solve(job.problem, job.subproblem, options)
            except BrokenProcessPool:
                process.killed = True
        if job.cancelled:
            return Outcome(Status.UNKNOWN)
        return Outcome(Status.UNKNOWN, failure=f"a solver process died {len(tries)} times on the same subproblem")
