"""The screen on dairy, in a real pseudo-terminal on two workers, beside a plain loop over the same weights.

The loop builds a Python-MIP model for each weight, and solves it with default HiGHS.
"""

import asyncio
import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

import mip
import numpy as np
from mip_copy import as_mip

from mode_engine.core.solution import Solution
from mode_engine.files.study.study import Study
from mode_tui.app import ModeApp
from mode_tui.commands.options import Common
from mode_tui.session.opening import Opening

RUNS = 3
THINKING_SECONDS = 3
LONG_FRONT = 2500


class Terminal:
    def __init__(self, *arguments: str) -> None:
        self._own, its = pty.openpty()
        fcntl.ioctl(its, termios.TIOCSWINSZ, struct.pack("HHHH", 36, 120, 0, 0))
        self.since = time.time()
        command = [Path(sys.executable).with_name("mode-engine"), *arguments]
        self.process = subprocess.Popen(command, stdin=its, stdout=its, stderr=its, env=os.environ | {"TERM": "xterm"})

    def press(self, keys: str) -> None:
        self.since = time.time()
        os.write(self._own, keys.encode())

    def wait_for(self, words: str, patience: float = 120) -> float:
        """The seconds from the last key until they are drawn."""
        seen, end = b"", time.time() + patience
        while words.encode() not in seen and select.select([self._own], [], [], max(end - time.time(), 0))[0]:
            seen += os.read(self._own, 1 << 16)
        return time.time() - self.since


def played(study: Path) -> dict[str, float]:
    terminal = Terminal("explore", "dairy", "--workers", "2", "--study", str(study))
    times = {
        "first screen": terminal.wait_for("Reading the data"),
        "the search's screen": terminal.wait_for("Which of these"),
        "round 1 drafted": terminal.wait_for("round 1 · drafts"),
        "round 1 proven": terminal.wait_for("round 1 · saved"),
    }
    for number in (2, 3):
        terminal.press("23")
        terminal.wait_for("\0", THINKING_SECONDS)
        terminal.press("n")
        times[f"round {number} drafted"] = terminal.wait_for(f"round {number} · drafts")
        times[f"round {number} proven"] = terminal.wait_for(f"round {number} · saved")
    terminal.press("q")
    terminal.wait_for("Saved.")
    terminal.process.wait()
    return times


def plain_loop(path: Path) -> float:
    """For the second round."""
    study, started = Study.read(path), time.time()
    second = study.searches.latest.search.rounds[1]
    ideal = np.min([plan.point for plan in second.found], axis=0)
    for weights in second.weights:
        model, costs = as_mip(study.case.problem)
        distance, ranges = model.add_var(lb=-mip.INF), second.limits - ideal
        for cost, weight, best, limit, span in zip(costs, weights, ideal, second.limits, ranges, strict=True):
            model += cost <= limit
            model += weight * (cost - best) <= span * distance
        model.objective = distance + mip.xsum(1e-4 / span * cost for cost, span in zip(costs, ranges, strict=True))
        assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    return time.time() - started


async def key_on_a_long_front(folder: Path) -> float:
    """The work that a key makes, from moving the cursor to drawing the table and the plot."""
    rows = f"Subject To\n r: x + y >= {LONG_FRONT - 1}\nGeneral\n x y\nEnd\n"
    (folder / "line.lp").write_text(f"Minimize\n f: x\n g: y\n{rows}")
    app = ModeApp(Opening(str(folder / "line.lp"), Common(workers=1, study=folder / "line.mode")))
    async with app.run_test(size=(160, 48)) as pilot:
        while not (app.workspace and app.workspace.session.now) or app.workspace.session.tasks.running:
            await pilot.pause(0.1)
        points = (np.array([step, LONG_FRONT - 1.0 - step]) for step in range(LONG_FRONT))
        app.workspace.session.known.add(Solution(point, point, proven=True, gap=0.0) for point in points)
        await pilot.press("f")
        started = time.thread_time()
        await pilot.press(*["pagedown"] * 30)
        seconds = (time.thread_time() - started) / 30
    app.close_case()
    return seconds


def main() -> None:
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_DATA_HOME"] = folder
        for number in range(RUNS):
            study = Path(folder) / f"{number}.mode"
            runs.append(played(study) | {"plain loop, round 2": plain_loop(study)})
            runs[-1]["round 2 proven / plain loop"] = runs[-1]["round 2 proven"] / runs[-1]["plain loop, round 2"]
        key = asyncio.run(key_on_a_long_front(Path(folder)))
    for name in runs[0]:
        print(f"| {name} | {statistics.median(run[name] for run in runs):.2f} |")
    print(f"| a key on a front of {LONG_FRONT:,} points | {key:.3f} |")


if __name__ == "__main__":
    main()
