"""What runs inside a worker process."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Collection
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING

from ..core.errors import ModeError

if TYPE_CHECKING:
    from ..core.problem import Problem
    from .solver import Solver
    from .subproblem import Outcome, Question

_PARENT_CHECK_SECONDS = 0.3
# From malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES = 32_000_000

_solvers: "dict[str, Solver]" = {}


def serve(pipe: Connection, parents: Collection[int]) -> None:
    """Answers each batch with Outcomes, or with the exception to raise, until it is killed or its parents are gone."""
    threading.Thread(target=_end_with_parent, args=(parents,), daemon=True).start()
    load()
    while True:
        batch = pipe.recv_bytes()
        try:
            answer: list[Outcome] | Exception = _solve(*pickle.loads(batch))
        except ModeError as error:
            answer = error
        except Exception:
            answer = RuntimeError(f"a worker met a bug:\n{traceback.format_exc()}")
        pipe.send_bytes(pickle.dumps(answer))


def load() -> None:
    # Ctrl-C reaches the whole process group; the parent decides what becomes of the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # CBC prints from C whatever its verbosity, which would spoil the screen and the JSON.
    silence = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        os.dup2(silence, descriptor)
    _keep_freed_memory()
    # The solvers load while the parent is still building its Problem.
    from . import solver  # noqa: F401


def _keep_freed_memory() -> None:
    """Paging it in anew takes a fifth of a quick search, and up to two thirds under the setting that Dask passes on."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        mallopt(_M_MMAP_THRESHOLD, _KEPT_BYTES // 2)


def _solve(held: list[str], problem: "Problem | None", questions: "list[Question]") -> "list[Outcome]":
    """It keeps the Problems with the fingerprints `held`, and solves the last. That comes along if it is new."""
    from .solver import Solver

    for fingerprint in _solvers.keys() - held:
        del _solvers[fingerprint]
    if problem is not None:
        _solvers[held[-1]] = Solver(problem)
    return _solvers[held[-1]].solve_some(questions)


def _end_with_parent(parents: Collection[int]) -> None:
    while os.getppid() in parents:
        time.sleep(_PARENT_CHECK_SECONDS)
    os._exit(1)
