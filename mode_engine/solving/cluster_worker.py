"""What runs in a Dask worker. It solves in processes of its own, since a thread can be neither killed nor silenced."""

import hashlib
import multiprocessing
import os
import sys
import threading
from collections import OrderedDict
from concurrent.futures import Future
from importlib.metadata import version
from pathlib import Path

from ..core.problem import Problem
from .local_pool import LocalPool
from .subproblem import Outcome, Question, Status

_MOST_PROBLEMS = 16
_MOST_CANCELLED = 10_000

_guard = threading.Lock()
_pools: list[LocalPool] = []
_problems: OrderedDict[str, Problem] = OrderedDict()
_running: dict[str, list[Future[Outcome]]] = {}
_cancelled: dict[str, None] = {}


def signature() -> str:
    """Equal on machines that would give the same answers to the same messages."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)).hexdigest()
    return f"MODE {version('mode-engine')} (code {digest[:8]}) on Python {sys.version_info[0]}.{sys.version_info[1]}"


def solve(key: str, fingerprint: str, problem: Problem | None, questions: list[Question]) -> list[Outcome] | None:
    """None if it needs the Problem."""
    from distributed import get_worker

    with _guard:
        if not (problem := problem or _problems.get(fingerprint)):
            return None
        _problems[fingerprint] = problem
        _problems.move_to_end(fingerprint)
        if len(_problems) > _MOST_PROBLEMS:
            _problems.popitem(last=False)
        if key in _cancelled:
            return [Outcome(Status.UNKNOWN)] * len(questions)
        if not _pools:
            # Dask marks its workers as daemons, which may have no children. Ours end with their parent all the same.
            multiprocessing.current_process().daemon = False
            # Dask sets this for itself. Our processes would give back all freed memory, and page it in anew.
            os.environ.pop("MALLOC_TRIM_THRESHOLD_", None)
            _pools.append(LocalPool(get_worker().state.nthreads))
        futures = _running[key] = [_pools[0].submit(problem, *question) for question in questions]
    try:
        return [future.result() for future in futures]
    finally:
        _running.pop(key, None)


def cancel(keys: list[str]) -> None:
    with _guard:
        if len(_cancelled) > _MOST_CANCELLED:
            _cancelled.clear()
        _cancelled.update(dict.fromkeys(keys))
        for key in keys:
            # The latest first, so that no freed process starts one that is still waiting.
            for future in reversed(_running.get(key, [])):
                _pools[0].cancel(future)
