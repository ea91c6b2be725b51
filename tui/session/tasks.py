"""Work that goes on behind the screen, each kind in a thread of its own, and can be cancelled."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mode_engine.api.job import Job
from mode_engine.core.errors import ModeError
from mode_engine.solving.run import Run

from .background import Post, Result, in_background

_PATIENCE_SECONDS = 3.0


@dataclass(eq=False)
class Task:
    """Once it is `dropped`, nothing more is heard of it."""

    job: Job
    doing: str
    post: Post
    answered: int = 0
    asked: int = 0
    dropped: bool = False

    def new_run(self) -> Run:
        return self.job.new_run(self.progressed, whole=True)

    def progressed(self, answered: int, asked: int) -> None:
        self.answered, self.asked = answered, asked

    def tell(self, call: Callable[[], None]) -> None:
        self.post(lambda: None if self.dropped else call())


class Tasks:
    """At most one of each kind. `solves` counts those of the tasks that ran to their end."""

    def __init__(self, job: Job, post: Post) -> None:
        self._job, self._post, self.solves = job, post, 0
        self.running: dict[str, Task] = {}
        self._threads: dict[threading.Thread, Task] = {}

    def start(
        self,
        kind: str,
        doing: str,
        work: Callable[[Task], Result],
        done: Callable[[Result], None],
        failed: Callable[[ModeError], None],
    ) -> None:
        self.drop(kind)
        task = self.running[kind] = Task(self._job.branch(), doing, self._post)

        def ended(then: Callable[[], None]) -> None:
            del self.running[kind]
            self.solves += task.job.solves
            then()

        thread = in_background(
            partial(work, task),
            lambda then: task.tell(partial(ended, then)),
            done,
            failed,
        )
        self._threads = {each: own for each, own in self._threads.items() if each.is_alive()} | {thread: task}

    def stop(self, kind: str) -> None:
        """It ends with what it has found so far."""
        self.running[kind].job.interrupt()

    def drop(self, kind: str) -> None:
        if task := self.running.pop(kind, None):
            task.dropped = True
            task.job.interrupt()

    def wind_down(self, kind: str) -> None:
        """Like `drop`, but no worker is killed for a solve that is about to end."""
        if task := self.running.pop(kind, None):
            task.dropped = True
            task.job.wind_down()

    def close(self) -> None:
        for task in self._threads.values():
            task.dropped = True
            task.job.interrupt()
        for thread in self._threads:
            thread.join(_PATIENCE_SECONDS)
        self.running = {}
