"""A command's first workers, when one of the processes involved is killed."""

import json
import subprocess
import sys

import psutil
import pytest
from helpers import has_ended, wait_until
from tiny_dairy import ALL_DIESEL, ALL_ELECTRIC

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")

# The command, with a patch. Each fork leaves a file named after its pid. The loader is the first fork.
_PATCHED = """
import os, signal
from pathlib import Path
from mode_engine.solving import worker
from mode_tui.commands.main import main

command, load, solve, forks = os.getpid(), worker.load, worker._solve, []
os.register_at_fork(before=lambda: forks.append(1), after_in_child=lambda: Path(f"{os.getpid()}.pid").touch())

def kill(pid=None):
    Path("killed").touch()
    os.kill(pid or os.getpid(), signal.SIGKILL)

%s
main()
"""
_PATCHES = {
    "the last worker": "worker._solve = lambda *batch: kill() if len(forks) == 3 else solve(*batch)",
    "every worker": "worker._solve = lambda *batch: kill()",
    "the loader": "worker.load = kill",
}


def payoff_with(patch, case, folder):
    command = [sys.executable, "-c", _PATCHED % patch, "payoff", case, "--workers", "2", "--json"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60, check=False)


def noted(folder):
    return [int(path.stem) for path in folder.glob("*.pid")]


@pytest.mark.parametrize("victim", _PATCHES)
def test_the_answer_outlives_a_death(tiny, tmp_path, victim):
    done = payoff_with(_PATCHES[victim], tiny, tmp_path)
    assert (done.returncode, done.stderr, (tmp_path / "killed").exists()) == (0, "", True)
    rows = [(*row["values"].values(), row["proven"]) for row in json.loads(done.stdout)["solutions"]]
    assert rows == [pytest.approx((*plan, True)) for plan in (ALL_DIESEL, ALL_ELECTRIC)]
    assert {psutil.pid_exists(pid) for pid in noted(tmp_path)} == {False}


def test_workers_end_if_the_command_is_killed_before_they_begin(tiny, tmp_path):
    patch = "worker.load = lambda: kill(command) if len(forks) == 1 else load()"
    assert payoff_with(patch, tiny, tmp_path).returncode < 0
    wait_until(lambda: len(noted(tmp_path)) == 3)
    wait_until(lambda: all(map(has_ended, noted(tmp_path))))


def test_a_caller_may_leave_the_reaping_of_children_to_the_system(tiny, tmp_path):
    done = payoff_with("signal.signal(signal.SIGCHLD, signal.SIG_IGN)", tiny, tmp_path)
    assert (done.returncode, done.stderr, len(noted(tmp_path))) == (0, "", 3)
