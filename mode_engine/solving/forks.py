"""A command's first workers on Linux, which import nothing themselves.

One copy of the command loads the solvers while the command builds its Problem. It is then copied for each worker, and
ends, which leaves the workers to the command as its own children.
"""

import contextlib
import ctypes
import gc
import mmap
import multiprocessing
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from multiprocessing.connection import Connection

from . import worker

# From linux/prctl.h.
_SET_CHILD_SUBREAPER = 36


def prepare() -> bool:
    """Lets this process adopt its children's orphans. False where it cannot, or cannot safely be copied."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    return not ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


class Forks:
    """A worker for each pipe. Where one does not come about, its pipe is closed, as if it had died."""

    def __init__(self, pipes: Sequence[Connection]) -> None:
        import_module("..core.problem", __package__)
        # Or each worker's first collection would copy every page.
        gc.freeze()
        self._pids = memoryview(mmap.mmap(-1, len(pipes) * ctypes.sizeof(ctypes.c_int))).cast("i")
        loader = multiprocessing.get_context("fork").Process(target=self._multiply, args=(pipes, os.getpid()))
        loader.start()
        self._loading = threading.Thread(target=loader.join, daemon=True)
        self._loading.start()

    def pid_of(self, position: int) -> int:
        """0 for a worker that has not come about."""
        self._loading.join()
        return self._pids[position]

    def _multiply(self, pipes: Sequence[Connection], command: int) -> None:
        worker.load()
        gc.freeze()
        parents = (os.getpid(), command)
        for position, pipe in enumerate(pipes):
            if not (pid := os.fork()):
                # A pipe tells of its worker's death only if no other holds that end.
                for other in pipes[position + 1 :]:
                    other.close()
                worker.serve(pipe, parents)
            self._pids[position] = pid
            pipe.close()


class Fork:
    """What a pool needs of a multiprocessing.Process."""

    def __init__(self, forks: Forks, position: int) -> None:
        self._forks, self._position, self._is_joined = forks, position, False

    @property
    def pid(self) -> int:
        return self._forks.pid_of(self._position)

    def is_alive(self) -> bool:
        """Also once it has ended: until it is joined, no other process can have its pid."""
        return bool(self.pid) and not self._is_joined

    def join(self) -> None:
        if self.is_alive():
            with contextlib.suppress(ChildProcessError):
                os.waitpid(self.pid, 0)
        self._is_joined = True
