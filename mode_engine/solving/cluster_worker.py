"""What runs in a Dask worker. It solves in processes of its own, since a thread can be neither killed nor silenced."""

import hashlib
import multiprocessing
import sys
import threading
from collections import OrderedDict
from importlib.metadata import version
from pathlib import Path

from ..core.problem import Problem
from .processes import Process, WorkerDiedError, new_process
from .subproblem import Outcome, Question

_MOST_PROBLEMS = 16
_MOST_CANCELLED = 10_000

_guard = threading.Lock()
_problems: OrderedDict[str, Problem] = OrderedDict()
_idle: list[Process] = []
_running: list[tuple[str, Process]] = []
_cancelled: dict[str, None] = {}


def signature() -> str:
    """Equal on machines that would give the same answers to the same messages."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)).hexdigest()
    return f"MODE {version('mode-engine')} (code {digest[:8]}) on Python {sys.version_info[0]}.{sys.version_info[1]}"


def solve(key: str, fingerprint: str, problem: Problem | None, questions: list[Question]) -> list[Outcome] | None:
    """Answers as many as take little time, and none if its process dies. None if it needs the Problem."""
    with _guard:
        if not (problem := _kept(fingerprint, problem)):
            return None
        if key in _cancelled:
            return []
        if not _idle and not _running:
            _start_processes()
        _running.append((key, process := _idle.pop() if _idle else new_process()))
    try:
        return process.solve(problem, questions)
    except WorkerDiedError:
        return []
    finally:
        with _guard:
            _running.remove((key, process))
            if process.killed:
                process.reap()
            _idle.append(new_process() if process.killed else process)


def cancel(keys: list[str]) -> None:
    with _guard:
        if len(_cancelled) > _MOST_CANCELLED:
            _cancelled.clear()
        _cancelled.update(dict.fromkeys(keys))
        for key, process in _running:
            if key in _cancelled:
                process.kill()


def _kept(fingerprint: str, sent: Problem | None) -> Problem | None:
    if problem := sent or _problems.get(fingerprint):
        _problems[fingerprint] = problem
        _problems.move_to_end(fingerprint)
        if len(_problems) > _MOST_PROBLEMS:
            _problems.popitem(last=False)
    return problem


def _start_processes() -> None:
    """One for each thread."""
    from distributed import get_worker

    # Dask marks its workers as daemons, which may have no children. Ours end with their parent all the same.
    multiprocessing.current_process().daemon = False
    _idle.extend(new_process() for _ in range(get_worker().state.nthreads))
