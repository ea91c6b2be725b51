"""A pool of solver processes on this machine."""

import heapq
import itertools
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import Self

from ..core.problem import Problem
from .processes import Process, WorkerDiedError, how_many, new_process
from .subproblem import Options, Outcome, Question, Status, Subproblem

_MOST_DEATHS = 3


@dataclass(eq=False)
class _Job:
    """`place` orders the jobs: by priority, then by arrival. `deaths` counts the workers that died on it."""

    place: tuple[int, int]
    problem: Problem
    subproblem: Subproblem
    options: Options
    future: Future[Outcome] = field(default_factory=Future)
    cancelled: bool = False
    deaths: int = 0

    def __lt__(self, other: "_Job") -> bool:
        return self.place < other.place

    def question(self) -> Question:
        # A worker may have been killed from outside. If it dies again, the solver is the likely cause.
        solver = self.options.first_solver if self.deaths == 1 else self.options.second_solver
        return self.subproblem, replace(self.options, solver=solver) if self.deaths else self.options

    def goes_with(self, other: "_Job") -> bool:
        return self.problem is other.problem and self.options.quick and other.options.quick


class LocalPool:
    def __init__(self, workers: int | None = None) -> None:
        self.size: int = how_many(workers)
        self._changed = threading.Condition()
        self._waiting: list[_Job] = []
        self._arrivals = itertools.count()
        self._closed = False
        self._processes = [new_process() for _ in range(self.size)]
        self._running: dict[int, list[_Job]] = {}
        self._threads = [threading.Thread(target=self._serve, args=(slot,), daemon=True) for slot in range(self.size)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        with self._changed:
            job = _Job((-priority, next(self._arrivals)), problem, subproblem, options, cancelled=self._closed)
            self._queue(job)
        return job.future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._changed:
            for slot, batch in self._running.items():
                for job in batch:
                    if job.future is future:
                        job.cancelled = True
                        self._processes[slot].kill()
            for job in [job for job in self._waiting if job.future is future]:
                self._waiting.remove(job)
                heapq.heapify(self._waiting)
                future.set_result(Outcome(Status.UNKNOWN))

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in [*self._waiting, *itertools.chain(*self._running.values())]:
                self.cancel(job.future)
            for process in self._processes:
                process.kill()
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            process.reap()

    def _queue(self, job: _Job) -> None:
        if job.cancelled:
            job.future.set_result(Outcome(Status.UNKNOWN))
        elif job.deaths == _MOST_DEATHS:
            failure = f"a solver process died {_MOST_DEATHS} times on the same subproblem"
            job.future.set_result(Outcome(Status.UNKNOWN, failure=failure))
        else:
            heapq.heappush(self._waiting, job)
            self._changed.notify()

    def _serve(self, slot: int) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._has_work() or self._closed)
                if self._closed:
                    return
                batch = self._running[slot] = self._next_batch()
            unanswered = self._solve(slot, batch)
            with self._changed:
                del self._running[slot]
                for job in unanswered:
                    self._queue(job)
                self._changed.notify_all()

    def _has_work(self) -> bool:
        """A job of a priority below 0 leaves a worker free."""
        return bool(self._waiting) and (self._waiting[0].place[0] <= 0 or len(self._running) < max(self.size - 1, 1))

    def _next_batch(self) -> list[_Job]:
        """A worker's share of the quick jobs. Each hand-over wakes this process, which costs as much as such a job."""
        share, batch = len(self._waiting) // self.size, [heapq.heappop(self._waiting)]
        while len(batch) < share and self._waiting[0].goes_with(batch[0]):
            batch.append(heapq.heappop(self._waiting))
        return batch

    def _solve(self, slot: int, batch: list[_Job]) -> list[_Job]:
        """Returns the jobs that are left."""
        try:
            outcomes = self._process(slot).solve(batch[0].problem, [job.question() for job in batch])
        except WorkerDiedError:
            for job in batch:
                # Any one of a batch may be the cause, so each is tried alone.
                job.deaths, job.options = job.deaths + (len(batch) == 1), replace(job.options, quick=False)
            return batch
        except Exception as bug:
            for job in batch:
                job.future.set_exception(bug)
            return []
        for job, outcome in zip(batch, outcomes, strict=False):
            job.future.set_result(outcome)
        return batch[len(outcomes) :]

    def _process(self, slot: int) -> Process:
        with self._changed:
            if self._processes[slot].killed and not any(job.cancelled for job in self._running[slot]):
                self._processes[slot].reap()
                self._processes[slot] = new_process()
            return self._processes[slot]
