"""One solver process, at the other end of a pipe.

An executor cannot cancel a running task, and its threads delay every answer. The process is loky's, which unlike
multiprocessing's needs no `__main__` guard in the caller's script.
"""

import contextlib
import multiprocessing
import os
import pickle
import signal
from collections.abc import Iterator
from importlib import import_module
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any

from ..core.sharing import PICKLING
from . import forks, worker

if TYPE_CHECKING:
    from ..core.problem import Problem
    from .subproblem import Outcome, Question

_MOST_DEFAULT_WORKERS = 8
_MOST_HELD, _MOST_NONZEROS_HELD = 8, 500_000
# One thread each: the parallelism is across workers.
_WORKER_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# Windows has no SIGKILL; there, any signal ends the process outright.
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)

_spare: list["Process"] = []


class WorkerDiedError(Exception):
    """Killed by the pool or from outside, or crashed in a solver."""


@contextlib.contextmanager
def _ctrl_c_held(tracked: bool) -> Iterator[None]:
    """A process started meanwhile inherits this, and so prints no traceback if Ctrl-C comes while it starts up."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting a tracker lifts the hold, so they go first.
    for package in ("multiprocessing", "loky.backend") if tracked else ():
        import_module(f"{package}.resource_tracker").ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Process:
    """A worker, and the size of each Problem that it holds, the last used last."""

    def __init__(self, pipe: Connection, process: Any) -> None:
        self._pipe, self._process = pipe, process
        self._holds: dict[str, int] = {}
        self.killed = False

    def solve(self, problem: "Problem", questions: "list[Question]") -> "list[Outcome]":
        """Answers the first question, and as many of the next as take little time."""
        from .dive import Dive
        from .errand import Errand

        unsent = None if problem.fingerprint in self._holds else problem
        holds, self._holds = self._holds, {}
        holds.pop(problem.fingerprint, None)
        while holds and (len(holds) >= _MOST_HELD or sum(holds.values()) + problem.matrix.nnz > _MOST_NONZEROS_HELD):
            del holds[next(iter(holds))]
        holds[problem.fingerprint] = problem.matrix.nnz
        # A heuristic may be defined in the user's script, and only loky's slower pickler can send that.
        has_code = not all(isinstance(subproblem.heuristic, Dive | Errand | None) for subproblem, _ in questions)
        dumps = import_module("loky.backend.reduction").dumps if has_code else pickle.dumps
        with PICKLING:
            batch = dumps((list(holds), unsent, questions))
        try:
            self._pipe.send_bytes(batch)
            answer: list[Outcome] | Exception = pickle.loads(self._pipe.recv_bytes())
        except (EOFError, OSError):
            self.kill()
            self.reap()
            raise WorkerDiedError from None
        if isinstance(answer, Exception):
            raise answer
        self._holds = holds
        return answer

    def kill(self) -> None:
        if not self.killed and self._process.is_alive():
            with contextlib.suppress(OSError):
                os.kill(self._process.pid, _KILL)
        self.killed = True

    def reap(self) -> None:
        """Waits for a killed worker to be gone."""
        self._process.join()
        self._pipe.close()


def how_many(workers: int | None) -> int:
    return workers or min(int(import_module("loky").cpu_count()), _MOST_DEFAULT_WORKERS)


def new_process() -> Process:
    return _spare.pop() if _spare else _spawned()


def _spawned() -> Process:
    pipe, far_end = multiprocessing.Pipe()
    context = import_module("loky.backend").get_context("loky")
    process = context.Process(target=worker.serve, args=(far_end, [os.getpid()]), daemon=True, env=_WORKER_ENVIRONMENT)
    with far_end, _ctrl_c_held(tracked=True):
        process.start()
    return Process(pipe, process)


def _forked(count: int) -> list[Process]:
    pipes, far_ends = zip(*(multiprocessing.Pipe() for _ in range(count)), strict=True)
    with _ctrl_c_held(tracked=False):
        started = forks.Forks(far_ends)
    for far_end in far_ends:
        far_end.close()
    return [Process(pipe, forks.Fork(started, position)) for position, pipe in enumerate(pipes)]


@contextlib.contextmanager
def started_early(workers: int | None) -> Iterator[None]:
    """For a command that has run no code of the user's yet. The next pool takes these."""
    count = how_many(workers)
    try:
        _spare.extend(_forked(count) if forks.prepare() else (_spawned() for _ in range(count)))
        yield
    finally:
        for process in _spare:
            process.kill()
        while _spare:
            _spare.pop().reap()
