"""Work for the workers that would otherwise wait for a few long solves. Nothing ever waits for it in turn."""

import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from itertools import islice

from ..core.problem import Problem
from .pool import Pool
from .subproblem import Options, Outcome, Subproblem

# A worker that has had its solve is soon needed again, unless the others take this long.
_LONG_WAIT_SECONDS = 3.0
# Once the wait is over, a scout gets about the time that replacing its worker would take.
_GRACE_SECONDS = 1.0


class Scouts:
    def __init__(self, pool: Pool, problem: Problem) -> None:
        self._pool, self._problem = pool, problem
        self._unsent: Iterator[Subproblem] = iter(())
        self._sent: list[Future[Outcome]] = []
        self._next_wave: float | None = None
        self._most = 0

    @contextmanager
    def offering(self, subproblems: Iterable[Subproblem]) -> Iterator[None]:
        self._unsent, self._next_wave = iter(subproblems), None
        try:
            yield
        finally:
            self._unsent = iter(())
            for future in self._under_way():
                self._end_soon(future)

    def send(self, idle: int, options: Options) -> None:
        """To so many workers, less those that have a scout. Under `auto`, to no more than were idle at first."""
        if self._next_wave is None:
            self._next_wave = time.monotonic() + _LONG_WAIT_SECONDS
            # A scout is ended by ending its worker, and the others would lose the trees and cuts of their own solves.
            self._most = idle if options.solver == "auto" else self._pool.size
        elif time.monotonic() < self._next_wave:
            return
        for subproblem in islice(self._unsent, max(min(idle, self._most) - len(self._under_way()), 0)):
            self._sent.append(self._pool.submit(self._problem, subproblem, options))

    def collect(self) -> list[Outcome]:
        done = [future for future in self._sent if future.done()]
        self._sent = [future for future in self._sent if future not in done]
        return [future.result() for future in done]

    def _under_way(self) -> list[Future[Outcome]]:
        return [future for future in self._sent if not future.done()]

    def _end_soon(self, future: Future[Outcome]) -> None:
        timer = threading.Timer(_GRACE_SECONDS, self._pool.cancel, [future])
        timer.daemon = True
        timer.start()
        future.add_done_callback(lambda _: timer.cancel())
