"""Solvers on the workers of a Dask scheduler, which also runs a lost worker's subproblems again."""

import contextlib
import math
import threading
import time
import uuid
from collections import Counter
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..core.errors import InputError, ModeError
from ..core.problem import Problem
from . import cluster_worker
from .cluster_client import VersionCheck, connect, failure_of, lost_scheduler, run_on_workers
from .jobs import Backlog, Job, note_death
from .subproblem import Options, Outcome, Status, Subproblem

_WATCH_SECONDS = 0.1
_COUNTING_SECONDS = 2.0
# With no workers, or no word from the scheduler.
_PATIENCE_SECONDS = 30.0
_CLOSING_SECONDS = 0.7
# A method submits many in a row.
_GATHERING_SECONDS = 0.001
# One travels while the other is solved, so neither may take all that waits.
_BATCHES_PER_THREAD, _LONGEST_BATCH = 2, 32


@dataclass(frozen=True, eq=False)
class _Task:
    """`remote` is Dask's future for it."""

    jobs: list[Job]
    remote: Any


class ClusterPool:
    """`size` follows the threads of the cluster as workers come and go."""

    def __init__(self, address: str) -> None:
        self._address, self._client = address, connect(address)
        self._guard, self._closing = threading.RLock(), threading.Event()
        self._waiting = Backlog()
        self._task_of: dict[Future[Outcome], _Task] = {}
        self._batches: set[_Task] = set()
        self._sent: Counter[str] = Counter()
        self._to_cancel: list[Any] = []
        self._failure: str | None = None
        self._versions = VersionCheck(self._client)
        try:
            self.size = self._first_size()
        except BaseException:
            self._client.close(_CLOSING_SECONDS)
            raise
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        job = Job(problem, subproblem, options, priority)
        with self._guard:
            self._queue(job)
        return job.future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._guard:
            if not (task := self._task_of.get(future)):
                self._waiting.cancel(future)
                return
            self._forget(task)
            self._to_cancel.append(task.remote)
            for job in task.jobs:
                job.cancelled = job.future is future
                self._queue(job)

    def close(self) -> None:
        with self._guard:
            self._end_all()
            self._closing.set()
        self._watcher.join(_CLOSING_SECONDS)
        with contextlib.suppress(Exception):  # Whatever became of the scheduler, the results are in.
            self._client.close(_CLOSING_SECONDS)

    def _queue(self, job: Job) -> None:
        if ending := job.ending():
            job.future.set_result(ending)
        elif self._failure or self._closing.is_set():
            _give_up([job], self._failure)
        elif job.options.quick:
            self._waiting.add(job)
            if len(self._waiting) == 1:
                threading.Timer(_GATHERING_SECONDS, self._send_batches).start()
        else:
            self._sent[job.problem.fingerprint] += 1
            # The first go to idle workers, one each. Any other worker asks for the Problem.
            self._send([job], with_problem=self._sent[job.problem.fingerprint] <= self.size)

    def _send_batches(self) -> None:
        with self._guard:
            share = min(math.ceil(len(self._waiting) / self.size), _LONGEST_BATCH)
            while self._waiting and len(self._batches) < _BATCHES_PER_THREAD * self.size:
                self._send(self._waiting.next_batch(share), with_problem=False)

    def _send(self, jobs: list[Job], with_problem: bool) -> None:
        problem, key = jobs[0].problem, f"mode-{uuid.uuid4().hex}"
        questions = [job.question() for job in jobs]
        # As one callable, so that Dask does not search the arguments for its own objects.
        call = partial(cluster_worker.solve, key, problem.fingerprint, problem if with_problem else None, questions)
        try:
            task = _Task(jobs, self._client.submit(call, key=key, priority=jobs[0].priority, pure=False))
        except Exception as error:  # A lost connection raises several kinds.
            _give_up(jobs, failure_of(self._client, self._address, error))
            return
        self._task_of.update((job.future, task) for job in jobs)
        if jobs[0].options.quick:
            self._batches.add(task)
        task.remote.add_done_callback(lambda _: self._answered(task))

    def _answered(self, task: _Task) -> None:
        if not self._is_awaited(task):
            return
        answer = self._answer_to(task)
        with self._guard:
            if not self._is_awaited(task):
                return
            self._forget(task)
            if answer is None:
                self._send(task.jobs, with_problem=True)
            elif isinstance(answer, ModeError):
                for job in task.jobs:
                    job.future.set_exception(answer)
            else:
                self._take_in(task.jobs, answer)

    def _answer_to(self, task: _Task) -> list[Outcome] | ModeError | None:
        try:
            outcomes: list[Outcome] | None = task.remote.result()
        except ModeError as error:
            return error
        except BaseException as error:  # A task that Dask has given up is cancelled, which is no Exception.
            failure = failure_of(self._client, self._address, error)
            return [Outcome(Status.UNKNOWN, failure=failure)] * len(task.jobs)
        return outcomes

    def _take_in(self, jobs: list[Job], outcomes: list[Outcome]) -> None:
        if not outcomes:
            note_death(jobs)
        for job in jobs[len(outcomes) :]:
            self._queue(job)
        self._send_batches()
        for job, outcome in zip(jobs, outcomes, strict=False):
            job.future.set_result(outcome)

    def _is_awaited(self, task: _Task) -> bool:
        return self._task_of.get(task.jobs[0].future) is task

    def _forget(self, task: _Task) -> None:
        self._batches.discard(task)
        for job in task.jobs:
            del self._task_of[job.future]

    def _end_all(self) -> None:
        waiting, self._waiting = self._waiting, Backlog()
        _give_up(list(waiting), self._failure)
        for task in set(self._task_of.values()):
            self._forget(task)
            self._to_cancel.append(task.remote)
            _give_up(task.jobs, self._failure)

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
                    self._versions.unanswered(threads.keys(), seconds=0)
                    self.size, manned = max(sum(threads.values()), 1), counted if threads else manned
                if counted - manned >= _PATIENCE_SECONDS:
                    self._failure = f"the cluster at {self._address} has lost all its workers"
            except InputError as error:
                self._failure = str(error).rstrip(".")
            except Exception:  # A worker that has just died makes a call fail; a lost scheduler makes all fail.
                if self._client.status != "running" or time.time() - manned >= _PATIENCE_SECONDS:
                    self._failure = lost_scheduler(self._address)
        with self._guard:
            self._end_all()

    def _cancel_remotely(self) -> None:
        with self._guard:
            remotes, self._to_cancel = self._to_cancel, []
        if remotes:
            self._client.cancel(remotes)
            keys = [each.key for each in remotes]
            wait([run_on_workers(self._client, cluster_worker.cancel, keys, on_error="ignore")], _CLOSING_SECONDS)

    def _first_size(self) -> int:
        """Only here is a silent worker refused, since no work is lost yet."""
        try:
            threads = self._threads()
            silent = self._versions.unanswered(threads.keys(), _PATIENCE_SECONDS)
        except OSError:
            raise InputError(f"{lost_scheduler(self._address)}. Restart `dask scheduler` there.") from None
        if not threads:
            raise InputError(
                f"the scheduler at {self._address} has no workers. Start some with: dask worker {self._address}"
            )
        if silent:
            raise InputError(
                f"the worker {silent[0]} has not answered in {_PATIENCE_SECONDS:g} s. "
                "Restart or end it, or try again if it is only busy."
            )
        return sum(threads.values())

    def _threads(self) -> dict[str, int]:
        """Of each worker."""
        return dict(self._client.nthreads(callback_timeout=_PATIENCE_SECONDS))


def _give_up(jobs: list[Job], failure: str | None) -> None:
    for job in jobs:
        job.future.set_result(Outcome(Status.UNKNOWN, failure=failure))
