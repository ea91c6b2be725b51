"""Solvers on the workers of a Dask scheduler, which also runs a lost worker's subproblems again."""

import contextlib
import logging
import threading
import time
import uuid
import warnings
from collections import Counter
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..core.errors import InputError, ModeError
from ..core.problem import Problem
from . import cluster_worker
from .subproblem import Options, Outcome, Status, Subproblem

_CONNECTING_SECONDS = 5.0
_WATCH_SECONDS = 0.1
_COUNTING_SECONDS = 2.0
_SECONDS_WITHOUT_WORKERS = 30.0
_CLOSING_SECONDS = 0.7


@dataclass(eq=False)
class _Job:
    problem: Problem
    subproblem: Subproblem
    options: Options
    priority: int
    remote: Any = None


class ClusterPool:
    """`size` follows the threads of the cluster as workers come and go."""

    def __init__(self, address: str) -> None:
        self._address, self._client = address, _connect(address)
        self._guard, self._closing = threading.RLock(), threading.Event()
        self._jobs: dict[Future[Outcome], _Job] = {}
        self._sent: Counter[str] = Counter()
        self._to_cancel: list[Any] = []
        self._failure: str | None = None
        self._checked: set[str] = set()
        try:
            self.size = self._threads()
            if not self.size:
                raise InputError(f"the scheduler at {address} has no workers. Start some with: dask worker {address}")
        except BaseException:
            self._client.close(_CLOSING_SECONDS)
            raise
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        with self._guard:
            self._jobs[future] = _Job(problem, subproblem, options, priority)
            self._sent[problem.fingerprint] += 1
            # The first go to idle workers, one each. Any other worker asks for the Problem.
            self._send(future, with_problem=self._sent[problem.fingerprint] <= self.size)
        return future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._guard:
            if job := self._jobs.get(future):
                self._to_cancel.append(job.remote)
                self._end(future, Outcome(Status.UNKNOWN))

    def close(self) -> None:
        for future in list(self._jobs):
            self.cancel(future)
        self._closing.set()
        self._watcher.join(_CLOSING_SECONDS)
        with contextlib.suppress(Exception):  # Whatever became of the scheduler, the results are in.
            self._client.close(_CLOSING_SECONDS)

    def _send(self, future: Future[Outcome], with_problem: bool) -> None:
        job, key = self._jobs[future], f"mode-{uuid.uuid4().hex}"
        if self._failure or self._closing.is_set():
            self._end(future, Outcome(Status.UNKNOWN, failure=self._failure))
            return
        # As one callable, so that Dask does not search the arguments for its own objects.
        call = partial(
            cluster_worker.solve,
            key,
            job.problem.fingerprint,
            job.problem if with_problem else None,
            job.subproblem,
            job.options,
        )
        try:
            job.remote = self._client.submit(call, key=key, priority=job.priority, pure=False)
        except Exception as error:  # A lost connection raises several kinds.
            self._end(future, Outcome(Status.UNKNOWN, failure=f"the cluster at {self._address} failed ({error})"))
        else:
            job.remote.add_done_callback(partial(self._answered, future))

    def _answered(self, future: Future[Outcome], remote: Any) -> None:
        if future not in self._jobs:
            return
        try:
            outcome = remote.result()
        except ModeError as error:
            with self._guard:
                if self._jobs.pop(future, None):
                    future.set_exception(error)
            return
        except BaseException as error:  # A task that Dask has given up is cancelled, which is no Exception.
            outcome = Outcome(Status.UNKNOWN, failure=f"the cluster at {self._address} failed ({error!r})")
        with self._guard:
            if outcome is None and future in self._jobs:
                self._send(future, with_problem=True)
            elif outcome is not None:
                self._end(future, outcome)

    def _end(self, future: Future[Outcome], outcome: Outcome) -> None:
        if self._jobs.pop(future, None):
            future.set_result(outcome)

    def _watch(self) -> None:
        counted = manned = time.time()
        while not self._failure:
            closing = self._closing.wait(_WATCH_SECONDS)
            try:
                self._cancel_remotely()
                if closing:
                    return
                if time.time() - counted >= _COUNTING_SECONDS:
                    threads, counted = self._threads(), time.time()
                    self.size, manned = max(threads, 1), counted if threads else manned
                if counted - manned >= _SECONDS_WITHOUT_WORKERS:
                    self._failure = f"the cluster at {self._address} has lost all its workers"
            except InputError as error:
                self._failure = str(error).rstrip(".")
            except Exception:  # A worker that has just died makes a call fail; a lost scheduler makes all fail.
                if self._client.status != "running" or time.time() - manned >= _SECONDS_WITHOUT_WORKERS:
                    self._failure = f"the scheduler at {self._address} no longer answers"
        with self._guard:
            for future in list(self._jobs):
                self._end(future, Outcome(Status.UNKNOWN, failure=self._failure))

    def _cancel_remotely(self) -> None:
        with self._guard:
            remotes, self._to_cancel = [each for each in self._to_cancel if each is not None], []
        if remotes:
            self._client.cancel(remotes)
            self._client.run(cluster_worker.cancel, [each.key for each in remotes], on_error="ignore")

    def _threads(self) -> int:
        """Raises InputError for a worker, new or old, that has another version."""
        threads = self._client.nthreads()
        if new := sorted(threads.keys() - self._checked):
            own = cluster_worker.signature()
            for worker, theirs in self._client.run(cluster_worker.signature, workers=new, on_error="return").items():
                if theirs != own and not isinstance(theirs, OSError):
                    has = theirs if isinstance(theirs, str) else f"no MODE that fits ({theirs!r})"
                    raise InputError(f"the worker {worker} has {has}, and this is {own}. Install the same on all.")
            self._checked.update(new)
        return int(sum(threads.values()))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask. Install MODE with its extra: pip install '.[cluster]'.") from None
    # Faults are told once, in our words.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")
    try:
        return Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:  # A bad address, a refusal and a stranger on the port each raise their own kind.
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Check the address, as in tcp://HOST:8786, and that "
            "`dask scheduler` runs there."
        ) from None
