"""Solvers on the workers of a Dask scheduler, which also runs a lost worker's subproblems again."""

import contextlib
import math
import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Iterable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..core.errors import InputError, ModeError
from ..core.problem import Problem
from . import cluster_worker
from .cluster_client import check_versions, connect
from .subproblem import Options, Outcome, Status, Subproblem

_WATCH_SECONDS = 0.1
_COUNTING_SECONDS = 2.0
_SECONDS_WITHOUT_WORKERS = 30.0
_CLOSING_SECONDS = 0.7
# A method submits many in a row.
_GATHERING_SECONDS = 0.001
# One travels while the other is solved.
_BATCHES_PER_THREAD = 2
# A batch that turns out slow stays on its worker.
_LONGEST_BATCH = 32


@dataclass(eq=False)
class _Job:
    """`remote` is the Dask task that has it."""

    problem: Problem
    subproblem: Subproblem
    options: Options
    priority: int
    future: Future[Outcome] = field(default_factory=Future)
    remote: Any = None

    def goes_with(self, other: "_Job") -> bool:
        return self.problem is other.problem and self.priority == other.priority


class ClusterPool:
    """`size` follows the threads of the cluster as workers come and go."""

    def __init__(self, address: str) -> None:
        self._address, self._client = address, connect(address)
        self._guard, self._closing = threading.RLock(), threading.Event()
        self._jobs: dict[Future[Outcome], _Job] = {}
        self._waiting: deque[_Job] = deque()
        self._batches: dict[str, list[_Job]] = {}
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
        job = _Job(problem, subproblem, options, priority)
        with self._guard:
            self._jobs[job.future] = job
            if options.quick:
                self._waiting.append(job)
                if len(self._waiting) == 1:
                    threading.Timer(_GATHERING_SECONDS, self._send_batches).start()
            else:
                self._sent[problem.fingerprint] += 1
                # The first go to idle workers, one each. Any other worker asks for the Problem.
                self._send([job], with_problem=self._sent[problem.fingerprint] <= self.size)
        return job.future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._guard:
            if not (job := self._jobs.get(future)):
                return
            if job.remote is not None:
                self._to_cancel.append(job.remote)
                for other in reversed(self._batches.pop(job.remote.key, [])):
                    other.remote = None
                    self._waiting.appendleft(other)
            if job.options.quick:
                self._waiting.remove(job)
            self._end([job], Outcome(Status.UNKNOWN))

    def close(self) -> None:
        for future in list(self._jobs):
            self.cancel(future)
        self._closing.set()
        self._watcher.join(_CLOSING_SECONDS)
        with contextlib.suppress(Exception):  # Whatever became of the scheduler, the results are in.
            self._client.close(_CLOSING_SECONDS)

    def _send_batches(self) -> None:
        """Dask takes longer over a task than a quick search does."""
        with self._guard:
            share = min(math.ceil(len(self._waiting) / self.size), _LONGEST_BATCH)
            while self._waiting and len(self._batches) < _BATCHES_PER_THREAD * self.size:
                batch = [self._waiting.popleft()]
                while len(batch) < share and self._waiting and self._waiting[0].goes_with(batch[0]):
                    batch.append(self._waiting.popleft())
                self._send(batch, with_problem=False)

    def _send(self, jobs: list[_Job], with_problem: bool) -> None:
        if self._failure or self._closing.is_set():
            self._end(jobs, Outcome(Status.UNKNOWN, failure=self._failure))
            return
        problem, key = jobs[0].problem, f"mode-{uuid.uuid4().hex}"
        questions = [(job.subproblem, job.options) for job in jobs]
        # As one callable, so that Dask does not search the arguments for its own objects.
        call = partial(cluster_worker.solve, key, problem.fingerprint, problem if with_problem else None, questions)
        try:
            remote = self._client.submit(call, key=key, priority=jobs[0].priority, pure=False)
        except Exception as error:  # A lost connection raises several kinds.
            self._end(jobs, Outcome(Status.UNKNOWN, failure=f"the cluster at {self._address} failed ({error})"))
            return
        for job in jobs:
            job.remote = remote
        if jobs[0].options.quick:
            self._batches[key] = jobs
        remote.add_done_callback(partial(self._answered, jobs))

    def _answered(self, jobs: list[_Job], remote: Any) -> None:
        def is_awaited() -> bool:
            return jobs[0].future in self._jobs and jobs[0].remote is remote

        if not is_awaited():
            return
        answer: list[Outcome] | ModeError | None
        try:
            answer = remote.result()
        except ModeError as error:
            answer = error
        except BaseException as error:  # A task that Dask has given up is cancelled, which is no Exception.
            answer = [Outcome(Status.UNKNOWN, failure=f"the cluster at {self._address} failed ({error!r})")] * len(jobs)
        with self._guard:
            if not is_awaited():
                return
            self._batches.pop(remote.key, None)
            if answer is None:
                self._send(jobs, with_problem=True)
                return
            self._send_batches()
            for at, job in enumerate(jobs):
                self._end([job], answer if isinstance(answer, ModeError) else answer[at])

    def _end(self, jobs: Iterable[_Job], answer: Outcome | ModeError) -> None:
        for job in jobs:
            if not self._jobs.pop(job.future, None):
                continue
            if isinstance(answer, ModeError):
                job.future.set_exception(answer)
            else:
                job.future.set_result(answer)

    def _watch(self) -> None:
        counted = manned = time.time()
        while not self._failure:
            closing = self._closing.wait(_WATCH_SECONDS)
            try:
                self._cancel_remotely()
                if closing:
                    return
                self._send_batches()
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
            self._batches.clear()
            self._end(list(self._jobs.values()), Outcome(Status.UNKNOWN, failure=self._failure))

    def _cancel_remotely(self) -> None:
        with self._guard:
            remotes, self._to_cancel = self._to_cancel, []
        if remotes:
            self._client.cancel(remotes)
            self._client.run(cluster_worker.cancel, [each.key for each in remotes], on_error="ignore")

    def _threads(self) -> int:
        """Raises InputError for a worker, new or old, that has another version."""
        threads = self._client.nthreads()
        if new := sorted(threads.keys() - self._checked):
            check_versions(self._client, new)
            self._checked.update(new)
        return int(sum(threads.values()))
