"""How a front scales: measured on one and two workers, and estimated for more from the times of real solves.

Also the share of a long run that the workers spend outside the solvers, and the time of `--help`.
"""

import argparse
import heapq
import itertools
import os
import tempfile
import time
from concurrent.futures import Future
from pathlib import Path

import numpy as np
from against_peer import MODE, POINTS, front_command, instance, problem_of
from binary_lp import terms, write_lp
from timing import Timed, timed

from mode_engine import init
from mode_engine.methods.augmecon import augmecon
from mode_engine.methods.evolution import Evolution
from mode_engine.methods.evolution.nsga2 import nsga2
from mode_engine.methods.exact import exact
from mode_engine.solving.run import Run
from mode_engine.solving.solver import Solver
from mode_engine.solving.subproblem import Options

RUNS, LONG_RUNS = 21, 3
SCALED = {
    "2kp100, complete": ("2kp100", exact),
    "3kp40, complete": ("3kp40", exact),
    "dairy, 20 points": ("dairy", lambda run: augmecon(run, POINTS)),
    "dairy, NSGA-II, 10 generations": ("dairy", lambda run: nsga2(run, Evolution(generations=10))),
    "facility, NSGA-II": ("facility", lambda run: nsga2(run, Evolution())),
}
FINE = {
    "planning": ["planning", "--points=2500"],
    "facility": ["facility", "--points=2500"],
    "facility on HiGHS": ["facility", "--points=2500", "--solver=highs"],
    "dairy": ["dairy", "--points=2500"],
    "robust dairy": ["dairy", "--set=variant=robust", "--points=2500"],
    "dairy, exact": ["dairy", "--method=exact", "--tolerance=0.0003"],
    "dairy, NSGA-II": ["dairy", "--method=nsga2"],
    "disruption": ["disruption", "--points=50"],
}


class ImaginedPool:
    """Solves each subproblem at once, and hands the outcomes back in the order of a clock that `size` workers keep."""

    def __init__(self, problem, size):
        self.size, self.now, self._solver = size, 0.0, Solver(problem)
        self._free_at, self.under_way, self._order = [0.0] * size, [], itertools.count()

    def submit(self, problem, subproblem, options, priority=0):
        started, future = time.perf_counter(), Future()
        outcome = self._solver.solve(subproblem, options)
        done = max(heapq.heappop(self._free_at), self.now) + time.perf_counter() - started
        heapq.heappush(self._free_at, done)
        heapq.heappush(self.under_way, (done, next(self._order), future, outcome))
        self.solving += time.perf_counter() - started
        return future

    solving = 0.0


class ImaginedRun(Run):
    """The method's own thinking counts too, since one process does it."""

    _resumed = None

    def next_outcomes(self):
        pool = self._pool
        if self._resumed:
            pool.now += time.perf_counter() - self._resumed - pool.solving
        done, _, future, outcome = heapq.heappop(pool.under_way)
        pool.now, pool.solving, self._resumed = max(pool.now, done), 0.0, time.perf_counter()
        future.set_result(outcome)
        return super().next_outcomes()


def imagined_seconds(front: str, size: int, solver: str) -> float:
    name, method = SCALED[front]
    problem = problem_of(name)
    run = ImaginedRun(problem, pool := ImaginedPool(problem, size), Options(solver))
    # Scouts keep to the real clock, so they are left out.
    run.shares_pool = True
    method(run)
    return pool.now


def median_runs(commands: list[list[object]], runs: int) -> list[Timed]:
    """The commands take turns, so that the machine's load falls on all alike."""
    rounds = [[timed(command, watched=False) for command in commands] for _ in range(runs)]
    return [sorted(each, key=lambda run: run.seconds)[runs // 2] for each in zip(*rounds, strict=True)]


def outside(run: Timed, workers: int) -> str:
    return f"{1 - run.result['stats']['solver_seconds'] / workers / run.seconds:.1%}"


def long_fronts(folder: Path) -> dict[str, list[object]]:
    *complete, endless, six, four, five = long_knapsacks(folder)
    three = complete[-1]

    def generated(model: str, size: int) -> Path:
        init(model, case := folder / f"{model}-{size}", size=size)
        return case

    return {
        **FINE,
        "planning, size 2": [generated("planning", 2), "--points=2500"],
        "planning, size 3": [generated("planning", 3), "--points=2500"],
        "recovery, size 5": [generated("recovery", 5), "--points=2500"],
        "dairy, size 3, NSGA-II for a minute": [generated("dairy", 3), "--method=nsga2", "--time-limit=60"],
        "uflp3_6, grid": [instance("uflp3_6"), "--points=2500"],
        **{path.stem: [path, "--method=exact"] for path in (instance("2kp250"), *complete)},
        f"{three.stem}, thinned": [three, "--method=exact", "--tolerance=0.005"],
        f"{three.stem}, grid": [three, "--points=2500"],
        **{
            f"{path.stem}, for a minute": [path, "--method=exact", "--time-limit=60"]
            for path in (endless, four, five, six)
        },
        f"{six.stem}, thinned": [six, "--method=exact", "--tolerance=0.1"],
    }


def long_knapsacks(folder: Path) -> list[Path]:
    """With two profits that pull against each other, and with two to six that are unrelated."""
    generator = np.random.default_rng(0)

    def unrelated(items: int, profits: int, capacities: int = 1) -> list[np.ndarray]:
        return np.split(generator.integers(1, 1000, (capacities + profits, items)), [capacities])

    def opposed(items: int) -> list[np.ndarray]:
        weights, [first] = unrelated(items, 1)
        return [weights, np.array([first, np.maximum(1000 - first + generator.integers(-400, 400, items), 1)])]

    return [
        knapsack(folder / "300-opposed.lp", *opposed(300)),
        knapsack(folder / "80-three-profits.lp", *unrelated(80, 3)),
        knapsack(folder / "600-unrelated.lp", *unrelated(600, 2)),
        knapsack(folder / "460-two-capacities.lp", *unrelated(460, 2, capacities=2)),
        knapsack(folder / "600-opposed.lp", *opposed(600)),
        knapsack(folder / "120-three-profits.lp", *unrelated(120, 3)),
        knapsack(folder / "200-three-profits.lp", *unrelated(200, 3)),
        knapsack(folder / "30-six-profits.lp", *unrelated(30, 6)),
        knapsack(folder / "60-four-profits.lp", *unrelated(60, 4)),
        knapsack(folder / "40-five-profits.lp", *unrelated(40, 5)),
    ]


def knapsack(path: Path, weights: np.ndarray, profits: np.ndarray) -> Path:
    width = weights.shape[1]
    objectives = {f"profit{number}": row for number, row in enumerate(profits, start=1)}
    loads = (f"{terms(range(width), row)} <= {row.sum() // 2}" for row in weights)
    return write_lp(path, "Maximize", width, objectives, loads)


def compare_options(folder: Path) -> None:
    """The scheduler and its worker share this machine with the command."""
    from distributed import LocalCluster

    two, three = long_knapsacks(folder)[:2]
    fronts = {
        "dairy": FINE["dairy"],
        two.stem: [two, "--method=exact"],
        three.stem: [three, "--method=exact"],
        "facility, NSGA-II": ["facility", "--method=nsga2"],
    }
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        # Dask has set this here too, and every command would inherit it.
        os.environ.pop("MALLOC_TRIM_THRESHOLD_", None)
        for name, front in fronts.items():
            local = ([], ["--out", folder / name], ["--study", folder / f"{name}.mode"])
            options = [*(["--workers=2", *each] for each in local), ["--cluster", cluster.scheduler_address]]
            runs = median_runs([[MODE, "front", *front, *each, "--json"] for each in options], 1)
            print(f"| {name} | {' | '.join(f'{run.seconds:.1f} ({outside(run, 2)})' for run in runs)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["two", "long", "options", "many"])
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--runs", type=int, help="of each command; the median counts")
    arguments = parser.parse_args()
    parts, solver = arguments.parts, arguments.solver
    for name in ("3kp40", "robust-dairy") if "two" in parts else ():
        commands = [[*front_command(name, workers), "--solver", solver] for workers in (1, 2)]
        one, two = median_runs(commands, arguments.runs or RUNS)
        times = f"{one.seconds:.1f} | {two.seconds:.1f} | {one.seconds / two.seconds:.2f}"
        print(f"| {name} | {times} | {outside(one, 1)}, {outside(two, 2)} |", flush=True)
    if "long" in parts:
        with tempfile.TemporaryDirectory() as folder:
            for name, front in long_fronts(Path(folder)).items():
                command = [MODE, "front", "--solver", solver, *front, "--workers=2", "--json"]
                [run] = median_runs([command], arguments.runs or LONG_RUNS)
                points = len(run.result["solutions"])
                print(f"| {name} | {points:,} | {run.seconds:.1f} | {outside(run, 2)} |", flush=True)
        print(f"--help: {min(timed(['sh', '-c', f'{MODE} --help; exit 1']).seconds for _ in range(3)):.2f} s")
    if "options" in parts:
        with tempfile.TemporaryDirectory() as folder:
            compare_options(Path(folder))
    for name in SCALED if "many" in parts else ():
        rounds = [[imagined_seconds(name, size, solver) for size in (1, 4, 16, 64)] for _ in range(3)]
        one, *more = np.median(rounds, axis=0)
        print(f"| {name} | {' | '.join(f'{one / each:.1f}' for each in more)} |", flush=True)


if __name__ == "__main__":
    main()
