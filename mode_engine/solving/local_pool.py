"""A pool of solver processes on this machine."""

import itertools
import threading
from concurrent.futures import Future
from typing import Self

from ..core.problem import Problem
from .jobs import Backlog, Job, note_death
from .processes import Process, WorkerDiedError, how_many, new_process
from .subproblem import Options, Outcome, Subproblem


class LocalPool:
    def __init__(self, workers: int | None = None) -> None:
        self.size: int = how_many(workers)
        self._changed = threading.Condition()
        self._waiting = Backlog()
        self._closed = False
        self._processes = [new_process() for _ in range(self.size)]
        self._running: dict[int, list[Job]] = {}
        self._last: list[Job | None] = [None] * self.size
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(self.size)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def submit(self, problem: Problem, subproblem: Subproblem, options: Options, priority: int = 0) -> Future[Outcome]:
        with self._changed:
            job = Job(problem, subproblem, options, priority, cancelled=self._closed)
            self._queue(job)
        return job.future

    def cancel(self, future: Future[Outcome]) -> None:
        with self._changed:
            for slot, batch in self._running.items():
                for job in batch:
                    if job.future is future:
                        job.cancelled = True
                        self._processes[slot].kill()
            self._waiting.cancel(future)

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

    def _queue(self, job: Job) -> None:
        if ending := job.ending():
            job.future.set_result(ending)
        else:
            self._waiting.add(job)
            self._changed.notify()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._has_work() or self._closed)
                if self._closed:
                    return
                batch = self._waiting.next_batch(len(self._waiting) // self.size)
                slot = self._slot_for(batch[0])
                self._running[slot], self._last[slot] = batch, batch[-1]
            unanswered = self._solve(slot, batch)
            with self._changed:
                del self._running[slot]
                for job in unanswered:
                    self._queue(job)
                self._changed.notify_all()

    def _has_work(self) -> bool:
        """A job of a priority below 0 leaves a worker free."""
        has_spare = len(self._running) < max(self.size - 1, 1)
        return bool(self._waiting) and (self._waiting.first.priority >= 0 or has_spare)

    def _slot_for(self, job: Job) -> int:
        """The idle worker whose last job was most like it, since that one has the bases and the tree to go on from."""
        idle = (slot for slot in range(self.size) if slot not in self._running)
        return min(idle, key=lambda slot: job.distance_from(self._last[slot]))

    def _solve(self, slot: int, batch: list[Job]) -> list[Job]:
        """Returns the jobs that are left."""
        try:
            outcomes = self._process(slot).solve(batch[0].problem, [job.question() for job in batch])
        except WorkerDiedError:
            note_death(batch)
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
