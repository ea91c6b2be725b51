"""One solver process.

Each is a loky executor of its own: in a shared one, a running task cannot be cancelled, and one death breaks them
all. loky, unlike multiprocessing, needs no `__main__` guard in the caller's script.
"""

import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from multiprocessing import get_context, resource_tracker
from typing import TYPE_CHECKING

from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

from . import worker

if TYPE_CHECKING:
    from ..core.problem import Problem
    from .subproblem import Options, Outcome, Subproblem

_MOST_DEFAULT_WORKERS = 8
_FEEDER_PATIENCE = 1.0
_MOST_HELD, _MOST_NONZEROS_HELD = 8, 500_000
# One thread each: the parallelism is across workers.
_WORKER_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# Windows has no SIGKILL; there, any signal ends the process outright.
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)

_spare: list["Process"] = []


@contextlib.contextmanager
def _ctrl_c_held(tracked: bool) -> Iterator[None]:
    """A process started meanwhile inherits this, and so prints no traceback if Ctrl-C comes while it starts up."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting the tracker lifts the hold, so it goes first.
    if tracked:
        resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Process:
    """A worker, and the size of each Problem that it holds, the last used last."""

    def __init__(self, forked: ProcessPoolExecutor | None = None) -> None:
        self._executor = forked or ProcessPoolExecutor(max_workers=1, env=_WORKER_ENVIRONMENT)
        with _ctrl_c_held(tracked=not forked):
            self._pid = self._executor.submit(worker.start, os.getpid())
        self._executor.submit(worker.warm_up)
        self._holds: dict[str, int] = {}
        self.killed = False

    def solve(self, problem: "Problem", subproblem: "Subproblem", options: "Options") -> "Outcome":
        unsent = None if problem.fingerprint in self._holds else problem
        holds, self._holds = self._holds, {}
        holds.pop(problem.fingerprint, None)
        while holds and (len(holds) >= _MOST_HELD or sum(holds.values()) + problem.matrix.nnz > _MOST_NONZEROS_HELD):
            del holds[next(iter(holds))]
        holds[problem.fingerprint] = problem.matrix.nnz
        outcome: Outcome = self._executor.submit(worker.solve, list(holds), unsent, subproblem, options).result()
        self._holds = holds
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


def how_many(workers: int | None) -> int:
    return workers or min(int(cpu_count()), _MOST_DEFAULT_WORKERS)


def new_process() -> Process:
    return _spare.pop() if _spare else Process()


@contextlib.contextmanager
def started_early(workers: int | None) -> Iterator[None]:
    """For a command that has run no code of the user's yet. The next pool takes these."""
    try:
        _spare.extend(map(Process, _forked(how_many(workers))))
        yield
    finally:
        for process in _spare:
            process.kill()
        while _spare:
            _spare.pop().reap()


def _forked(count: int) -> list[ProcessPoolExecutor | None]:
    """Copies of this process need import nothing, which halves a short run. Only on Linux, and with no other thread."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return [None] * count
    worker.warm_up()
    # Or each worker's first collection would copy every page.
    gc.freeze()
    executors = [ProcessPoolExecutor(max_workers=1, context=get_context("fork")) for _ in range(count)]
    with _ctrl_c_held(tracked=False):
        for executor in executors:
            # Its first task would do this too, and start threads before the next fork.
            executor._adjust_process_count()
    return list(executors)
